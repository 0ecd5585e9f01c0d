import { probeFrom, scalarPack, type Family } from '../pack.js';
import type { Scene } from '../scene.js';
import { FUNCTION_SHAPES } from './function-shapes.js';

const OPERAND = /\{[a-z]+\}/g;

/** A size stays small, or `space(2147483647)` would exhaust memory. */
const OTHER_SIZE = '[CAST({small} AS [TINYINT|BIGINT|DOUBLE|DECIMAL(3,1)|STRING])|{boolean}|{date}|{ints}]';

/** The shape with one of its operands of any type. */
function mistyped({ random }: Scene, shape: string): string {
  const operands = [...shape.matchAll(OPERAND)];
  if (operands.length === 0) return shape;
  const { 0: operand, index } = random.pick(operands);
  return shape.slice(0, index) + (operand === '{small}' ? OTHER_SIZE : '{any}') + shape.slice(index + operand.length);
}

export const functions: Family = (scene) =>
  scalarPack(scene, () => {
    const shape = scene.random.pick(FUNCTION_SHAPES);
    return probeFrom(scene, scene.random.chance(0.25) ? mistyped(scene, shape) : shape);
  });
