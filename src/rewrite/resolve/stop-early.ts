/**
 * Spark stops at a NULL operand, so with ANSI on `a + 1 / b` cannot fail where `a` is NULL. SQLite computes every
 * operand. These functions respell a call so that it stops too, where the test is cheap.
 */
import type { Settings } from '../../types/settings.js';
import { type Apply, type Expr, findAll, hasBody, isConstant, isVolatile } from '../expr.js';
import { dividesOrNarrows, operandOrder, stopsAtNull } from '../operand-order.js';

/** The list is written out twice. */
const LONGEST_LIST = 20;

function mayFail(expr: Expr, isRisky: (call: Apply) => boolean): boolean {
  return expr.kind === 'apply' && !isConstant(expr) && findAll('apply', expr).some(isRisky);
}

/** A column or a NULL, cast or not. */
function isCheap(expr: Expr): boolean {
  if (expr.kind === 'apply') return expr.recipe?.kind === 'cast' && isCheap(expr.args[0]);
  return expr.kind === 'constant' ? expr.value === null : expr.kind !== 'subquery';
}

function withExits(call: Apply, exits: string): Apply {
  return { ...call, scalar: { ...call.scalar, exits } };
}

function stoppingAtNull(call: Apply, fails: (operand: Expr) => boolean): Expr {
  const order = operandOrder(call);
  const { args } = call;
  const lastRisky = order.findLastIndex((place) => fails(args[place]));
  if (lastRisky <= 0) return call;
  const earlier = order.slice(0, lastRisky);
  // An exit must not hide the failure of an operand that comes before its own.
  const barrier = earlier.findIndex((place) => !isCheap(args[place]) && mayFail(args[place], hasBody));
  const tested = earlier.slice(0, barrier < 0 ? undefined : barrier).filter((place) => isCheap(args[place]));
  if (tested.length === 0) return call;
  return withExits(call, tested.map((place) => `WHEN $${place + 1} IS NULL THEN NULL`).join(' '));
}

export function arithmeticStoppingEarly(call: Expr, { ansi }: Settings): Expr {
  if (!ansi || call.kind !== 'apply') return call;
  return stoppingAtNull(call, (operand) => mayFail(operand, hasBody));
}

/** Not for the comparisons of WHERE or ON, which must stay in plain sight of the query planner. */
export function callStoppingEarly(call: Expr, { ansi }: Settings): Expr {
  if (!ansi || call.kind !== 'apply' || call.scalar.exits || !stopsAtNull(call)) return call;
  return stoppingAtNull(call, (operand) => mayFail(operand, dividesOrNarrows));
}

/** For a call with an operand that is known to fail. */
export function stoppingBefore(call: Apply, fails: (operand: Expr) => boolean): Expr {
  return call.scalar.exits || !stopsAtNull(call) ? call : stoppingAtNull(call, fails);
}

/** IN also stops at the first item that matches. */
export function listStoppingEarly(call: Apply): Expr {
  const [operand, ...items] = call.args;
  if (!call.scalar.sqlite || items.length > LONGEST_LIST || !isCheap(operand) || isVolatile(call)) return call;
  if (!items.some((item) => mayFail(item, dividesOrNarrows))) return call;
  const matches = items.map((_, index) => `$1 = $${index + 2}`).join(' OR ');
  return withExits(call, `WHEN $1 IS NULL THEN NULL WHEN ${matches} THEN 1`);
}
