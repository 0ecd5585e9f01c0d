/**
 * Queries composed of queries. Every answer is determined: nothing can fail, DOUBLE sums are exact, and whatever depends
 * on the order of rows sorts by all the columns, so that only identical rows tie.
 */
import type { Family } from '../pack.js';
import { type Random, times } from '../random.js';
import type { Scene } from '../scene.js';
import type { Table } from '../table.js';

const VALUES = {
  INT: ['0', '1', '2', '3'],
  'DECIMAL(5,2)': ['1.00', '2.00', '-0.50', '10.25'],
  DOUBLE: ['1D', '2D', '0.5D', '-10.25D'],
  DATE: ["DATE '2024-01-31'", "DATE '2024-02-01'", "DATE '2023-12-31'"],
  STRING: ["'a'", "'A'", "'1'", "'01'", "'10'", "''"],
} as const;
type Type = keyof typeof VALUES;
const TYPES = Object.keys(VALUES) as Type[];
const NUMBERS: readonly Type[] = ['INT', 'DECIMAL(5,2)', 'DOUBLE'];

/** Few, so that aliases meet columns, and some that the generated SQL uses itself. */
const NAMES = ['id', 'a', 'b', 'c', 'd', 'key', 'value', 'column1', 'q'];
const JOINS = '[JOIN|JOIN|LEFT JOIN|LEFT JOIN|RIGHT JOIN|FULL JOIN]';

interface Term {
  readonly sql: string;
  readonly type: Type;
}

/** A query, or what stands after FROM, with the SQL that names each of its columns. */
interface Relation {
  readonly sql: string;
  readonly columns: readonly Term[];
}

const STORED: readonly Term[] = TYPES.map((type, index) => ({ sql: NAMES[index], type }));
const list = (terms: readonly Term[]): string => terms.map(({ sql }) => sql).join(', ');

class Composer {
  private readonly random: Random;
  private tables: Relation[] = ['t', 't', 't', 't', 'u', 'u', 'u', 'u', 'v'].map((sql) => ({ sql, columns: STORED }));
  private aliases = 0;

  constructor(private readonly scene: Scene) {
    this.random = scene.random;
  }

  query(depth: number): Relation {
    const { plain, grouped, windowed, combined, common, pivoted } = this;
    const forms = [plain, plain, plain, grouped, grouped, windowed, windowed, combined, common, pivoted];
    const query = this.random.pick(depth > 0 ? forms : forms.slice(0, 7)).call(this, depth);
    if (query.sql.startsWith('WITH') || !this.random.chance(0.25)) return query;
    const limit = '[|| LIMIT [0|1|1]| LIMIT 2| LIMIT 3| LIMIT 4| LIMIT 5| LIMIT 3 OFFSET 1| OFFSET 2]';
    const keys = query.columns.map((column, i) => (this.random.chance(0.3) ? { ...column, sql: `${i + 1}` } : column));
    return { ...query, sql: `${query.sql} ORDER BY ${this.order(keys)}${this.fill(limit)}` };
  }

  private fill(template: string): string {
    return this.scene.fill(template);
  }

  private some<T>(items: readonly T[], count: number): T[] {
    const left = [...items];
    return times(Math.min(count, left.length), () => left.splice(this.random.between(0, left.length - 1), 1)[0]);
  }

  private order(columns: readonly Term[]): string {
    const keys = this.some(columns, columns.length);
    return keys.map(({ sql }) => sql + this.fill('[|| DESC][||| NULLS FIRST| NULLS LAST]')).join(', ');
  }

  private constant(type: Type): string {
    return this.random.chance(0.1) ? `CAST(NULL AS ${type})` : this.random.pick(VALUES[type]);
  }

  private leaf(columns: readonly Term[], type: Type): string {
    const fitting = columns.filter((column) => column.type === type);
    return fitting.length > 0 && this.random.chance(0.9) ? this.random.pick(fitting).sql : this.constant(type);
  }

  private term(columns: readonly Term[], type = this.random.pick(columns).type): Term {
    const [x, y] = [this.leaf(columns, type), this.leaf(columns, type)];
    if (this.random.chance(0.65)) return { sql: x, type };
    const number = this.leaf(columns, 'INT');
    const own = { DATE: `date_add(${x}, 1)`, STRING: `[${x}|concat(${x}, ${y})|CAST(${number} AS STRING)]` };
    const computed = type === 'DATE' || type === 'STRING' ? own[type] : `[(${x} + ${y})|CAST(${number} AS ${type})]`;
    const constant = this.constant(type);
    const forms = `[${constant}|coalesce(${x}, ${constant})|if(${this.test(columns)}, ${x}, ${y})|${computed}]`;
    return { sql: this.fill(forms), type };
  }

  private test(columns: readonly Term[]): string {
    const { sql, type } = this.random.pick(columns);
    const [other, constant] = [this.leaf(columns, type), this.constant(type)];
    return this.fill(`${sql} [IS [|NOT |NOT |NOT ]NULL|[=|<>|<>|<>|<=|>=|<=>] ${constant}|[=|<=|<=>] ${other}]`);
  }

  /** A condition between two relations, mostly an equality, at times of two types. */
  private link(left: readonly Term[], right: readonly Term[]): string {
    const mixes = this.random.chance(0.3);
    const meets = (a: Type, b: Type): boolean => a === b || (mixes && NUMBERS.includes(a) && NUMBERS.includes(b));
    const pairs = left.flatMap((a) => right.filter((b) => meets(a.type, b.type)).map((b) => [a, b]));
    if (pairs.length === 0) return this.test(right);
    const compare = (): string => {
      const [a, b] = this.some(this.random.pick(pairs), 2);
      return `${a.sql} [=|=|=|=|=|<=>|<] ${b.sql}`;
    };
    return this.fill(`${compare()}[||| AND ${compare()}| AND ${this.test(right)}| [AND|OR] ${this.test(left)}]`);
  }

  private named(query: Relation, alias = `r${++this.aliases}`): Relation {
    const columns = query.columns.map(({ sql, type }) => ({ sql: `${alias}.${sql}`, type }));
    return { sql: `${query.sql} ${alias}`, columns };
  }

  private derived(depth: number): Relation {
    if (depth <= 0 || this.random.chance(0.1)) return this.named(this.random.pick(this.tables));
    const query = this.query(depth - 1);
    return this.named({ ...query, sql: `(${query.sql})` });
  }

  /** The FROM and WHERE of a subquery that reads `outer`. */
  private correlated(depth: number, outer: readonly Term[]): Relation {
    const inner = this.derived(depth - 1);
    return { ...inner, sql: `FROM ${inner.sql} WHERE ${this.link(outer, inner.columns)}` };
  }

  private joined(left: Relation, depth: number): Relation {
    const form = this.random.between(0, 9);
    if (form === 0) {
      const inner = this.correlated(depth, left.columns);
      const query = this.select(this.terms(inner.columns), inner.sql);
      const right = this.named({ ...query, sql: `(${query.sql})` });
      const sql = `${left.sql} ${this.fill('[|LEFT ]')}JOIN LATERAL ${right.sql}`;
      return { sql, columns: [...left.columns, ...right.columns] };
    }
    const right = this.derived(depth - this.random.between(0, 2));
    const on = `${right.sql} ON ${this.link(left.columns, right.columns)}`;
    if (form <= 2) return { ...left, sql: `${left.sql} ${this.fill('LEFT [SEMI|ANTI] JOIN')} ${on}` };
    const sql = form === 3 ? `CROSS JOIN ${right.sql}` : `${this.fill(JOINS)} ${on}`;
    return { sql: `${left.sql} ${sql}`, columns: [...left.columns, ...right.columns] };
  }

  private exploded(input: Relation): Relation {
    const { sql, type } = this.term(input.columns);
    const alias = `r${++this.aliases}`;
    const array = `if(${this.test(input.columns)}, array(${sql}, ${this.leaf(input.columns, type)}), NULL)`;
    return {
      sql: `${input.sql} LATERAL VIEW ${this.fill('[|OUTER ]')}posexplode(${array}) ${alias} AS key, value`,
      columns: [...input.columns, { sql: `${alias}.key`, type: 'INT' }, { sql: `${alias}.value`, type }],
    };
  }

  private scalar(depth: number, outer: readonly Term[]): Term {
    const inner = this.derived(depth - 1);
    const { sql, type } = this.aggregate(inner.columns);
    const key = this.random.pick(outer);
    const match = inner.columns.find((column) => column.type === key.type);
    const where = match && this.random.chance(0.7) ? ` WHERE ${match.sql} = ${key.sql}` : '';
    return { sql: `(SELECT ${sql} FROM ${inner.sql}${where})`, type };
  }

  private condition(depth: number, columns: readonly Term[]): string {
    const form = this.random.between(0, 7);
    const not = this.fill('[|NOT ]');
    if (form > 2) return this.fill(`${this.test(columns)}[|| [AND|OR] ${this.test(columns)}]`);
    if (form === 0) return `${not}EXISTS (SELECT 1 ${this.correlated(depth, columns).sql})`;
    if (form === 1) {
      const { sql, type } = this.scalar(depth, columns);
      return `${this.leaf(columns, type)} ${this.fill('[=|<=|>]')} ${sql}`;
    }
    const inner = this.derived(depth - 1);
    const { sql, type } = this.random.pick(columns);
    const where = this.random.chance(0.4) ? ` WHERE ${this.link(columns, inner.columns)}` : '';
    return `${sql} ${not}IN (SELECT ${this.term(inner.columns, type).sql} FROM ${inner.sql}${where})`;
  }

  /** FROM and WHERE. */
  private input(depth: number): Relation {
    let from = this.derived(depth);
    for (let joins = 0; joins < 2 && this.random.chance(0.3); joins++) from = this.joined(from, depth);
    if (this.random.chance(0.08)) from = this.exploded(from);
    const where = this.random.chance(0.35) ? ` WHERE ${this.condition(depth, from.columns)}` : '';
    return { ...from, sql: `FROM ${from.sql}${where}` };
  }

  private terms(columns: readonly Term[]): Term[] {
    return times(this.random.between(1, 4), () => this.term(columns));
  }

  private select(terms: readonly Term[], rest: string, distinct = this.random.chance(0.12)): Relation {
    const columns = this.some(NAMES, terms.length).map((sql, index) => ({ sql, type: terms[index].type }));
    const items = terms.map(({ sql }, index) => `${sql} AS ${columns[index].sql}`);
    return { sql: `SELECT ${distinct ? 'DISTINCT ' : ''}${items.join(', ')} ${rest}`, columns };
  }

  private plain(depth: number): Relation {
    const { sql, columns } = this.input(depth);
    const terms = this.terms(columns);
    if (this.random.chance(0.15)) terms.push(this.scalar(depth, columns));
    else if (this.random.chance(0.1))
      terms.push({ sql: `CAST(${this.condition(depth, columns)} AS INT)`, type: 'INT' });
    if (!this.random.chance(0.15)) return this.select(terms, sql);
    const first = { sql: `earlier${++this.aliases}`, type: terms[0].type };
    const query = this.select([...terms.slice(1), this.term([first])], sql, false);
    return {
      sql: query.sql.replace('SELECT ', `SELECT ${terms[0].sql} AS ${first.sql}, `),
      columns: [first, ...query.columns],
    };
  }

  private aggregate(columns: readonly Term[], distinct = '[||DISTINCT ]'): Term {
    const { sql, type } = this.random.pick(columns);
    if (this.random.chance(0.35)) return { sql: this.fill(`count([*|${distinct}${sql}])`), type: 'INT' };
    return { sql: this.fill(`[min|max${NUMBERS.includes(type) ? '|sum' : ''}](${sql})`), type };
  }

  private grouped(depth: number): Relation {
    const { sql, columns } = this.input(depth);
    const keys = this.some(columns, this.random.between(0, 2));
    const aggregates = times(this.random.between(1, 2), () => this.aggregate(columns));
    const all = list(keys);
    const form = `[${all}|${all}|${all}|ROLLUP(${all})|CUBE(${all})|GROUPING SETS ((${all}), (${keys[0]?.sql}))]`;
    const groupBy = keys.length > 0 ? ` GROUP BY ${this.fill(form)}` : '';
    const hasSets = groupBy.includes('(');
    const having = !hasSets && this.random.chance(0.3) ? ` HAVING ${this.test([...keys, ...aggregates])}` : '';
    const reachable = [...keys, ...aggregates];
    const terms = this.random.chance(0.6) ? reachable : [...this.terms(reachable), aggregates[0]];
    if (hasSets && this.random.chance(0.4)) terms.push({ sql: 'grouping_id()', type: 'INT' });
    else if (!having && !hasSets && this.random.chance(0.15)) terms.push(this.window(reachable, this.over(reachable)));
    return this.select(terms, sql + groupBy + having);
  }

  private over(columns: readonly Term[]): string {
    return `${this.fill(`[|PARTITION BY ${this.random.pick(columns).sql} ]`)}ORDER BY ${this.order(columns)}`;
  }

  private window(columns: readonly Term[], over: string): Term {
    const { sql, type } = this.random.pick(columns);
    const form = this.random.between(0, 4);
    if (form === 0) return { sql: `${this.fill('[row_number|rank|dense_rank]')}() OVER (${over})`, type: 'INT' };
    if (form === 1) {
      const call = this.aggregate(columns, '');
      return { ...call, sql: `${call.sql} OVER (${over}${this.fill('[| ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING]')})` };
    }
    const call = `[lead|lag](${sql}[|, 2|, 1, ${type === 'DECIMAL(5,2)' ? '-0.50' : this.constant(type)}])`;
    return { sql: `${this.fill(`${form === 2 ? `last(${sql})` : call}[| IGNORE NULLS]`)} OVER (${over})`, type };
  }

  private windowed(depth: number): Relation {
    const { sql, columns } = this.input(depth);
    const read = this.some(columns, this.random.between(1, 4));
    const over = this.over(read);
    const calls = times(this.random.between(1, 2), () => this.window(read, over));
    const whole = this.aggregate(read, '');
    const partition = this.fill(`[|PARTITION BY ${this.random.pick(read).sql}]`);
    if (this.random.chance(0.3)) calls.push({ ...whole, sql: `${whole.sql} OVER (${partition})` });
    return this.select([...this.terms(read), ...calls], sql);
  }

  private combined(depth: number): Relation {
    const first = this.query(depth - 1);
    const arms = times(this.random.between(1, 2), () => {
      const { sql, columns } = this.input(depth - 1);
      const terms = first.columns.map(({ type }) => this.term(columns, type));
      const operator = this.fill('[UNION|UNION ALL|UNION ALL|UNION|INTERSECT[| ALL]|EXCEPT|EXCEPT ALL]');
      return `${operator} ${this.select(terms, sql).sql}`;
    });
    return { ...first, sql: `(${first.sql}) ${arms.join(' ')}` };
  }

  private common(depth: number): Relation {
    const { tables } = this;
    const { sql, columns } = this.query(depth - 1);
    const table = { sql: `w${++this.aliases}`, columns };
    this.tables = [...tables, ...times(20, () => table)];
    const body = this.query(depth - 1);
    this.tables = tables;
    const reader = body.sql.startsWith('WITH') ? `SELECT * FROM (${body.sql})` : body.sql;
    return { ...body, sql: `WITH ${table.sql} AS (${sql}) ${reader}` };
  }

  private pivoted(depth: number): Relation {
    const { sql, columns } = this.input(depth);
    const source = this.select(
      times(3, () => this.term(columns)),
      sql,
    );
    const [kept, pivot, measured] = source.columns;
    // A computed DECIMAL may be too narrow for the larger values.
    const [one, two] = pivot.type === 'DECIMAL(5,2)' ? ['-0.50', 'NULL'] : this.some(VALUES[pivot.type], 2);
    const measure = this.aggregate([measured], '');
    const call = measure.sql.replace('*', measured.sql);
    return {
      sql: `SELECT * FROM (${source.sql}) PIVOT (${call} FOR ${pivot.sql} IN (${one} AS p1, ${two} AS p2))`,
      columns: [kept, { ...measure, sql: 'p1' }, { ...measure, sql: 'p2' }],
    };
  }
}

function tableOf(name: string, size: number, random: Random): Table {
  const row = (): string[] => TYPES.map((type) => (random.chance(0.15) ? 'NULL' : random.pick(VALUES[type])));
  const rows = times(size, row);
  return {
    name,
    columns: STORED.map(({ sql, type }) => ({ name: sql, type })),
    rows: [...rows, ...rows.slice(2, 3)],
  };
}

export const nestedQueries: Family = (scene) => {
  const { random } = scene;
  const probes = times(20, () => ({ label: 'nested query', sql: new Composer(scene).query(random.between(1, 3)).sql }));
  const tables = [tableOf('t', 6, random), tableOf('u', 5, random), tableOf('v', random.between(0, 2), random)];
  return { probes, tables };
};
