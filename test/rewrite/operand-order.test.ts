import { expect, it } from 'vitest';
import { openSession } from '../../src/index.js';

it("calls a user's own nullif even when its first argument is NULL", () => {
  const session = openSession();
  session.registerFunction({ name: 'nullif', parameters: ['INT', 'INT'], returns: 'INT', evaluate: (a, b) => a ?? b });
  const sql = "SELECT nullif(n, CAST(s AS INT)) FROM VALUES (CAST(NULL AS INT), '5') AS t(n, s)";
  expect(session.sql(sql).lines()).toEqual(['5']);
  session.close();
});

it.each(['typescript', 'none'] as const)('adds up 150 quotients with udfs %s', (udfs) => {
  const session = openSession({ udfs });
  const sql = `SELECT ${Array(150).fill('x / y').join(' + ')} AS total FROM VALUES (6, 3) AS t(x, y)`;
  expect(session.sql(sql).lines()).toEqual(['300.0']);
  session.close();
});
