import type { Compilation } from './compilation.js';
import { hasBody, type Parameter } from './expr.js';
import { dropOverflowChecks } from './passes/drop-overflow-checks.js';
import { withEarlySubqueries } from './passes/early-subqueries.js';
import { foldConstants } from './passes/fold-constants.js';
import { spellEmptyFrames, walkRangeFrames } from './passes/frames.js';
import { guardScalarSubqueries } from './passes/guard-scalar-subqueries.js';
import { LOOKUP_PASSES } from './passes/lookups/index.js';
import { numberDuplicates } from './passes/number-duplicates.js';
import { dropZeroOffsets, shareOffsetFrames, spellPlainOffsets } from './passes/offsets.js';
import { nameRepeatedOperands } from './passes/name-repeated-operands.js';
import type { Pass } from './passes/pass.js';
import { runPasses } from './passes/run.js';
import { shortCircuit } from './passes/short-circuit.js';
import { skipOperands } from './passes/skip-operands.js';
import { useGroupKeys, useOrderKeys } from './passes/use-keys.js';
import type { Plan } from './plan.js';
import { printPlan } from './print/plan-printer.js';
import { sessionTarget } from './print/sqlite-target.js';
import { standaloneTarget } from './print/standalone-target.js';
import { type Difference, fieldsOf, type Program, type Routine, type StandaloneProgram } from './program.js';

/** From a resolved plan to one that SQLite with the UDFs can run, in order. */
const SQLITE_PASSES: readonly Pass[] = [
  foldConstants,
  dropOverflowChecks,
  nameRepeatedOperands,
  skipOperands(hasBody),
  shortCircuit,
  numberDuplicates,
  guardScalarSubqueries,
  dropZeroOffsets,
  spellPlainOffsets,
  shareOffsetFrames,
  walkRangeFrames,
  spellEmptyFrames,
  useOrderKeys,
  useGroupKeys,
];

export function toSqlite(plan: Plan, compilation: Compilation): Program {
  const parameters: Parameter[] = [];
  const routines: Routine[] = [];
  const ready = withEarlySubqueries(runPasses(plan, [...LOOKUP_PASSES, ...SQLITE_PASSES], compilation));
  const sql = printPlan(ready.plan, sessionTarget(parameters, routines), ready.first);
  return { sql, columns: fieldsOf(plan), parameters, routines };
}

/** SQL for any connection that has had `registerFunctions`. */
export function toStandaloneSqlite(plan: Plan, compilation: Compilation): StandaloneProgram {
  const parameters: Parameter[] = [];
  const differences: Difference[] = [];
  const ready = withEarlySubqueries(runPasses(plan, SQLITE_PASSES, compilation));
  const sql = printPlan(ready.plan, standaloneTarget(parameters, differences), ready.first);
  return { sql, columns: fieldsOf(plan), parameters, routines: [], differences };
}
