import { expect, it } from 'vitest';
import { openSession } from '../../src/index.js';

it('takes parameters of equal value for the same key, on each run anew', () => {
  const session = openSession();
  const sql = 'SELECT id % ? AS k, count(*) FROM range(5) GROUP BY id % ? ORDER BY k';
  expect(session.sql(sql, [2, 2]).lines()).toEqual(['0\t3', '1\t2']);
  expect(session.sql(sql, [3, 3]).lines()).toEqual(['0\t2', '1\t2', '2\t1']);
  expect(() => session.sql(sql, [2, 3])).toThrow('MISSING_AGGREGATION');
  expect(session.sql('SELECT id % ? AS k FROM range(5) GROUP BY id % 2 ORDER BY k', [2]).lines()).toEqual(['0', '1']);
  session.close();
});

it('points at the key of a ROLLUP that is ambiguous', () => {
  const session = openSession();
  const sql = 'SELECT count(*) FROM range(1) a, range(1) b GROUP BY ROLLUP(id)';
  expect(() => session.sql(sql)).toThrow(`line 1:${sql.lastIndexOf('id') + 1}\n`);
  session.close();
});
