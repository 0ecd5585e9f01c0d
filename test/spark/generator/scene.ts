import type { Profile } from '../answer.js';
import { times, type Random } from './random.js';
import type { Table } from './table.js';
import { GROUPS, POOLS } from './values.js';

type NullPattern = (row: number, count: number, random: Random) => boolean;

const NULL_PATTERNS: readonly NullPattern[] = [
  () => false,
  () => false,
  (_row, _count, random) => random.chance(0.15),
  (_row, _count, random) => random.chance(0.15),
  (_row, _count, random) => random.chance(0.5),
  (row, count) => row < Math.floor(count / 2),
  (row, count) => row > count / 2,
  (row) => row % 2 === 1,
];

const CHOICE = /\[([^[\]]*\|[^[\]]*)\]/;
const OPERAND = /\{([=@]?)(\w+)(?::(\w+))?\}/g;

/**
 * Writes SQL from templates, and then tables that have every column the SQL named. In a template:
 *
 * - `[a|b|]` is one of the alternatives;
 * - `{date}` is a column or a constant from that pool or group of values.ts, `{@date}` a column, `{=date}` a constant;
 * - `{T:numeric}` is the same, and binds `T` to the pool drawn, so that a later `{T}` has that type too.
 */
export class Scene {
  private readonly columns = new Map<string, string>();
  private readonly edginess: number;

  constructor(
    readonly random: Random,
    readonly profile: Profile,
    readonly ansi = true,
  ) {
    this.edginess = random.pick([0, 0.2, 0.5, 0.9]);
  }

  /** One of the pools that a name stands for. */
  pool(name: string): string {
    if (name in POOLS) return name;
    if (name in GROUPS) return this.random.pick(GROUPS[name]);
    throw new Error(`There is no pool or group of values named "${name}".`);
  }

  fill(template: string): string {
    let text = template;
    while (CHOICE.test(text)) text = text.replace(CHOICE, (_, choices: string) => this.random.pick(choices.split('|')));
    const bound = new Map<string, string>();
    return text.replace(OPERAND, (_, form: string, name: string, source?: string) => {
      if (source) bound.set(name, this.pool(source));
      const pool = bound.get(name) ?? this.pool(name);
      return form === '@' || (form === '' && this.random.chance(0.7)) ? this.column(pool) : this.constant(pool);
    });
  }

  /** A table with a unique `id` and the columns named so far. */
  table(name: string, rowCount: number): Table {
    const cells = [...this.columns.values()].map((pool) => this.cells(pool, rowCount));
    const columns = [...this.columns].map(([column, pool]) => ({ name: column, type: POOLS[pool].type }));
    return {
      name,
      columns: [{ name: 'id', type: 'INT' }, ...columns],
      rows: times(rowCount, (row) => [String(row + 1), ...cells.map((values) => values[row])]),
    };
  }

  private column(pool: string): string {
    const name = `${pool}_${this.random.between(1, 2)}`;
    this.columns.set(name, pool);
    return name;
  }

  private constant(pool: string): string {
    if (this.random.chance(0.06)) return this.random.pick(['NULL', `CAST(NULL AS ${POOLS[pool].type})`]);
    return this.value(pool);
  }

  private value(pool: string): string {
    return this.random.pick(POOLS[pool][this.random.chance(this.edginess) ? 'edge' : 'plain']);
  }

  private cells(pool: string, count: number): string[] {
    const isNull = this.random.chance(0.03) ? () => true : this.random.pick(NULL_PATTERNS);
    return times(count, (row) => (isNull(row, count, this.random) ? 'NULL' : this.value(pool)));
  }
}
