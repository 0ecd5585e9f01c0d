import { formatAnswer, isFailure, type Answer, type Failure, type Rows } from './answer.js';
import { isOrdered } from './sql-text.js';

/** From best to worst. Only the generator's judge lays a difference at Spark's door. */
export const VERDICTS = [
  'agreed',
  'agreed failure',
  'refused',
  'Spark misplans',
  'Spark crashes',
  'other error class',
  'mismatched',
] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Question {
  readonly sql: string;
  /** Floating-point cells may differ in their last digits, as those of `exp` or `stddev` may between machines. */
  readonly approximate?: boolean;
}

export interface Comparison {
  readonly verdict: Verdict;
  /** What differs; empty where nothing does. */
  readonly detail: string;
}

const TOLERANCE = 1e-9;
const SHOWN_ROWS = 6;

export function agrees(verdict: Verdict): boolean {
  return verdict === 'agreed' || verdict === 'agreed failure';
}

export function isFault(verdict: Verdict): boolean {
  return verdict === 'other error class' || verdict === 'mismatched';
}

export function compare(question: Question, spark: Answer, product: Answer): Comparison {
  if (isFailure(spark) || isFailure(product)) {
    const verdict = isFailure(product) ? judgeFailure(spark, product) : 'mismatched';
    return { verdict, detail: agrees(verdict) ? '' : sideBySide(brief(spark), brief(product)) };
  }
  const detail = columnDifference(spark, product) || rowDifference(question, spark, product);
  return { verdict: detail ? 'mismatched' : 'agreed', detail };
}

function judgeFailure(spark: Answer, { errorClass }: Failure): Verdict {
  if (errorClass === null) return 'mismatched';
  if (isFailure(spark) && (spark.errorClass === errorClass || hasNoStableClass(spark))) return 'agreed failure';
  if (errorClass.startsWith('UNSUPPORTED_FEATURE')) return 'refused';
  return isFailure(spark) ? 'other error class' : 'mismatched';
}

export function isRefusal(answer: Answer): boolean {
  return isFailure(answer) && (answer.errorClass?.startsWith('UNSUPPORTED_FEATURE') ?? false);
}

function hasNoStableClass({ errorClass }: Failure): boolean {
  return errorClass === null || errorClass.startsWith('_LEGACY_ERROR') || errorClass === 'INTERNAL_ERROR';
}

function brief(answer: Answer): string {
  return formatAnswer(answer).split('\n').slice(0, SHOWN_ROWS).join('\n');
}

function sideBySide(spark: string, product: string): string {
  const indent = (text: string): string => text.trimEnd().replaceAll('\n', `\n${' '.repeat(11)}`);
  return `  Spark:   ${indent(spark)}\n  product: ${indent(product)}`;
}

function columnDifference(spark: Rows, product: Rows): string {
  const [wanted, found] = [spark, product].map(({ columns }) => columns.map(({ name, type }) => `\`${name}\` ${type}`));
  if (wanted.length !== found.length) return sideBySide(`columns ${wanted.join(', ')}`, `columns ${found.join(', ')}`);
  const differences = wanted.map((column, i) => (column === found[i] ? '' : sideBySide(column, found[i])));
  return differences.filter(Boolean).join('\n');
}

function rowDifference({ sql, approximate }: Question, spark: Rows, product: Rows): string {
  const ordered = isOrdered(sql);
  const [wanted, found] = [spark, product].map(({ lines }) => (ordered ? lines : lines.toSorted()));
  if (wanted.length !== found.length) {
    return sideBySide(`${wanted.length} rows\n${brief(spark)}`, `${found.length} rows\n${brief(product)}`);
  }
  const differences = wanted.flatMap((line, row) => {
    if (line === found[row]) return [];
    const [left, right] = [line.split('\t'), found[row].split('\t')];
    // A tab inside a value leaves no way to tell the cells apart.
    if (left.length !== spark.columns.length || right.length !== left.length) return [sideBySide(line, found[row])];
    return spark.columns.flatMap(({ name, type }, i) =>
      left[i] === right[i] || (approximate && isClose(type, left[i], right[i]))
        ? []
        : [`  row ${row + 1}, ${name}\n${sideBySide(left[i], right[i])}`],
    );
  });
  return differences.slice(0, SHOWN_ROWS).join('\n');
}

function isClose(type: string, left: string, right: string): boolean {
  const [a, b] = [Number(left), Number(right)];
  if (type !== 'double' || !Number.isFinite(a) || !Number.isFinite(b)) return false;
  return Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(a), Math.abs(b));
}
