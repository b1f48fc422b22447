// What the commands do with a file that a reader has accepted, for a short while.
import { planOf } from '../../src/engine/scenario/plan.js';
import { runPlan } from '../../src/engine/run.js';
import { loadTarget } from '../../src/cli/target.js';
import { formatSummary } from '../../src/report/summary.js';

/** A damaged program may loop for ever. */
export const RUN_MILLISECONDS = 150;

/** As `corewalk run TARGET --engine deterministic` does. Returns what it would print. */
export async function runBriefly(target, flags = {}) {
  const plan = planOf(await loadTarget(target, flags));
  const result = await runPlan(plan, { engine: 'deterministic', time: `${RUN_MILLISECONDS}ms` });
  JSON.stringify(result);
  return formatSummary(plan, result);
}
