import { scalarPack, type Family, type Probe } from '../pack.js';
import type { Scene } from '../scene.js';

const ARITHMETIC = ['+', '-', '*', '/', '%', 'div'];
const COMPARISONS = ['=', '==', '<>', '!=', '<', '<=', '>', '>=', '<=>', 'IS DISTINCT FROM'];

/** Operators, and the operands to put on their left and right. */
const SHAPES: readonly (readonly [readonly string[], string, string])[] = [
  [ARITHMETIC, '{number}', '{number}'],
  [ARITHMETIC, '{numeric}', '{numeric}'],
  [ARITHMETIC, '{T:numeric}', '{T}'],
  [ARITHMETIC, '{decimal}', '[{decimal}|{integral}|0.5|100]'],
  [ARITHMETIC, '{any}', '{any}'],
  [['+', '-'], '{time}', '[{interval}|INTERVAL 1 MONTH|INTERVAL 25 HOURS]'],
  [['+', '-'], '{date}', '{integral}'],
  [['-'], '{datetime}', '{time}'],
  [['+', '-', '/', 'div'], '{T:interval}', '{T}'],
  [['*', '/'], '{interval}', '{number}'],
  [COMPARISONS, '{T:any}', '{T}'],
  [COMPARISONS, '{number}', '{number}'],
  [COMPARISONS, '{numeric}', '{numeral}'],
  [COMPARISONS, '{time}', '{time}'],
  [COMPARISONS, '{any}', '[{any}|{text}]'],
  [['AND', 'OR'], '{boolean}', '[{boolean}|{boolean}|{truth}]'],
  [['&', '|', '^'], '{integral}', '{integral}'],
  [['||'], '{atomic}', '[{string}|{any}]'],
  [['-', '+'], '', '([{number}|{interval}])'],
  [['~'], '', '({integral})'],
  [['NOT'], '', '[{boolean}|{truth}]'],
  [['IS NULL', 'IS NOT NULL'], '{any}', ''],
  [['IS TRUE', 'IS NOT FALSE', 'IS UNKNOWN'], '{boolean}', ''],
];

function operatorProbe(scene: Scene): Probe {
  const [choices, left, right] = scene.random.pick(SHAPES);
  const operator = scene.random.pick(choices);
  const probe = {
    sql: `(${scene.fill(`${left} ${operator} ${right}`).trim()})`,
    label: `${left} ${operator} ${right}`.trim(),
  };
  if (choices !== ARITHMETIC || scene.random.chance(0.7)) return probe;
  const outer = scene.random.pick([...ARITHMETIC, '=', '<']);
  return { ...probe, sql: `(${probe.sql} ${outer} ${scene.fill('{numeric}')})`, simpler: [probe] };
}

export const operators: Family = (scene) => scalarPack(scene, () => operatorProbe(scene));
