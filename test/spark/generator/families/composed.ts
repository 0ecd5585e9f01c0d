/** Functions and operators whose operands are expressions themselves, window calls among them. */
import { probeFrom, scalarPack, type Family } from '../pack.js';
import type { Scene } from '../scene.js';
import { FUNCTION_SHAPES } from './function-shapes.js';

const OVER = 'OVER (ORDER BY id[| DESC])';

/** Forms that keep the type of `$`. */
const KEEPERS = [
  'coalesce($, $)',
  'if({boolean}, $, $)',
  'CASE WHEN {boolean} THEN $ END',
  'nullif($, $)',
  '[greatest|least]($, $)',
  `[lead|lag]($)[| IGNORE NULLS] ${OVER}`,
  `[last|first]($)[| IGNORE NULLS] ${OVER}`,
  `[min|max]($) ${OVER}`,
];

/** Expressions of each type. None can fail, since Spark leaves open which of two failures it reports. */
const MAKERS: Readonly<Record<string, readonly string[]>> = {
  boolean: [
    '({int} [=|<|<=>] {double})',
    '({string} [=|>] {=needle})',
    '({boolean} [AND|OR] {boolean})',
    '({date} IS NULL)',
  ],
  int: [
    'length({string})',
    '[year|dayofweek]({date})',
    'datediff({date}, {date})',
    '({int} [&|^] {int})',
    `row_number() ${OVER}`,
  ],
  double: [
    '({double} [+|-|*] [{double}|{int}|{money}])',
    'CAST({numeric} AS DOUBLE)',
    'abs({double})',
    'try_divide({int}, {int})',
  ],
  string: [
    'concat({string}, {string})',
    '[upper|trim|reverse]({string})',
    'substr({string}, {small})',
    'CAST([{int}|{double}|{money}|{date}|{timestamp}|{boolean}] AS STRING)',
  ],
  date: ['date_add({date}, {small})', 'last_day({date})', 'CAST({timestamp} AS DATE)', 'TRY_CAST({moment} AS DATE)'],
  timestamp: [
    "date_trunc(['hour'|'day'], {timestamp})",
    'CAST([{date}|{ntz}] AS TIMESTAMP)',
    '({timestamp} + INTERVAL 36 HOURS)',
  ],
  money: [],
  bigint: ['CAST({int} AS BIGINT)', `[sum|count]({int}) ${OVER}`],
};

const TYPES = Object.keys(MAKERS);

/** The types that may stand for each operand of a shape. */
const STAND_INS: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(TYPES.map((type) => [type, [type]])),
  number: ['int', 'double', 'money', 'bigint'],
  numeric: ['int', 'double', 'money', 'bigint'],
  integral: ['int', 'bigint'],
  time: ['date', 'timestamp'],
  atomic: TYPES,
  any: TYPES,
};

const OPERATORS = [
  '({number} [+|-|*|/|%] {number})',
  '({number} [=|<|>=] {number})',
  '({time} [-|<|=] {time})',
  '({int} [|NOT ]IN ({int}, {int}))',
];

function deepened(scene: Scene, template: string, depth: number): string {
  const { random } = scene;
  return template.replace(/\{([a-z]+)\}/g, (operand, name: string) => {
    if (depth === 0 || !(name in STAND_INS) || random.chance(0.3)) return operand;
    const type = random.pick(STAND_INS[name]);
    const form = random.pick([...KEEPERS, ...MAKERS[type], ...MAKERS[type]]).replaceAll('$', `{${type}}`);
    return deepened(scene, form, form.includes('OVER') ? 0 : depth - 1);
  });
}

export const composed: Family = (scene) =>
  scalarPack(scene, () => {
    const shape = scene.random.pick(scene.random.chance(0.2) ? OPERATORS : FUNCTION_SHAPES);
    return probeFrom(scene, deepened(scene, shape, 2));
  });
