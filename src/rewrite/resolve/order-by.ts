import type { Expression, SortItem } from '../../syntax/expression.js';
import { SparkSqlError } from '../../types/error.js';
import type { Expr, SortKey } from '../expr.js';
import { rejectAggregates, rejectSubqueries, rejectWindows, requireOrderable } from './checks.js';
import type { Context } from './context.js';
import { resolveExpression } from './expression.js';
import type { Scope } from './scope.js';

/** Resolves ORDER BY, where a number or ALL stands for columns of `outputs`. */
export function resolveSortKeys(items: readonly SortItem[], outputs: readonly Expr[], context: Context): SortKey[] {
  return items.flatMap(({ expression, descending, nullsFirst, span }) => {
    const exprs =
      items.length === 1 && meansAll(expression, context.scope) && !outputs.some(isNamedAll)
        ? outputs
        : [outputAt(expression, outputs, 'ORDER') ?? resolveExpression(expression, context)];
    for (const expr of exprs) rejectSubqueries(expr, 'ORDER BY');
    return exprs.map((expr) => ({ expr: requireOrderable(expr, span), descending, nullsFirst }));
  });
}

/** With one partition the keys change nothing, but Spark still checks them. */
export function checkDistribution(keys: readonly Expression[], context: Context): void {
  for (const key of keys) {
    const expr = resolveExpression(key, context);
    rejectWindows(expr, 'DISTRIBUTE BY');
    rejectAggregates(expr, 'DISTRIBUTE BY');
    rejectSubqueries(expr, 'DISTRIBUTE BY');
  }
}

function isNamedAll(output: Expr): boolean {
  return output.kind === 'column' && output.name.toLowerCase() === 'all';
}

/** Whether the expression is the keyword ALL, and no column of that name. */
export function meansAll(node: Expression, scope: Scope): boolean {
  return node.kind === 'reference' && node.parts.join('.').toLowerCase() === 'all' && !scope.find(node.parts);
}

/** The output that an integer literal counts to. Undefined for any other expression. */
export function outputAt<T>(node: Expression, outputs: readonly T[], clause: 'ORDER' | 'GROUP'): T | undefined {
  if (node.kind !== 'literal' || node.type.kind !== 'int') return undefined;
  const output = outputs[Number(node.value) - 1];
  if (output) return output;
  const reason = `${clause} BY ${node.value} counts columns of the select list, which has ${outputs.length}.`;
  throw new SparkSqlError(`${clause}_BY_POS_OUT_OF_RANGE`, reason, node.span);
}
