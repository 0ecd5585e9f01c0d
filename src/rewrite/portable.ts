import type { Compilation } from './compilation.js';
import { hasBody, type Parameter } from './expr.js';
import { dropOverflowChecks } from './passes/drop-overflow-checks.js';
import { withEarlySubqueries } from './passes/early-subqueries.js';
import { foldConstants } from './passes/fold-constants.js';
import { spellEmptyFrames } from './passes/frames.js';
import { guardScalarSubqueries } from './passes/guard-scalar-subqueries.js';
import { LOOKUP_PASSES } from './passes/lookups/index.js';
import { numberDuplicates } from './passes/number-duplicates.js';
import { dropZeroOffsets, spellPlainOffsets } from './passes/offsets.js';
import { nameRepeatedOperands } from './passes/name-repeated-operands.js';
import type { Pass } from './passes/pass.js';
import { measureRangesInNumbers } from './passes/portable/range-frames.js';
import { countNonNulls } from './passes/portable/skip-nulls.js';
import { runPasses } from './passes/run.js';
import { shortCircuit } from './passes/short-circuit.js';
import { skipOperands } from './passes/skip-operands.js';
import { useGroupKeys, useOrderKeys } from './passes/use-keys.js';
import type { Plan } from './plan.js';
import { printPlan } from './print/plan-printer.js';
import { portableTarget } from './print/portable-target.js';
import { inMain } from './print/sqlite-target.js';
import type { Target } from './print/target.js';
import { type Difference, fieldsOf, type StandaloneProgram } from './program.js';

/** From a resolved plan to one that stock SQLite can run, in order. */
const portablePasses = (checked: boolean): Pass[] => [
  foldConstants,
  dropOverflowChecks,
  nameRepeatedOperands,
  ...(checked ? [skipOperands(hasBody)] : []),
  shortCircuit,
  numberDuplicates,
  guardScalarSubqueries,
  dropZeroOffsets,
  spellPlainOffsets,
  measureRangesInNumbers,
  useOrderKeys,
  useGroupKeys,
  countNonNulls,
  spellEmptyFrames,
];

/** SQL for SQLite with no extension. When `checked`, it fails on the values where plain SQL differs from Spark. */
export function toPortable(
  plan: Plan,
  compilation: Compilation,
  checked: boolean,
  own: Partial<Target> = {},
): StandaloneProgram {
  const parameters: Parameter[] = [];
  const differences: Difference[] = [];
  const target = { ...portableTarget(checked, parameters, differences), ...own };
  const rewritten = runPasses(plan, portablePasses(checked), compilation);
  const ready = checked ? withEarlySubqueries(rewritten) : { plan: rewritten, first: [] };
  const sql = printPlan(ready.plan, target, ready.first);
  return { sql, columns: fieldsOf(plan), parameters, routines: [], differences };
}

/** A session has nowhere to report a difference, so its SQL is checked. */
export function toPortableSession(plan: Plan, compilation: Compilation): StandaloneProgram {
  return toPortable(runPasses(plan, LOOKUP_PASSES, compilation), compilation, true, {
    table: inMain,
    omitsQualifiers: false,
  });
}
