// Runs one of the soak's cases, and judges it.
import { InputSource } from '../../src/engine/input-source.js';
import { runInParallel } from '../../src/engine/parallel/run.js';
import { runPlan } from '../../src/engine/run.js';

/** In milliseconds. The longest case takes a few seconds. */
const TIME_LIMIT = 120_000;
const EVENTS_AHEAD = 64;

function runOnThreads({ plan, seed, workers, ringRecords, check, isTapped }) {
  const session = {
    plan,
    seed,
    check,
    plainCharts: false,
    input: new InputSource(),
    deadline: performance.now() + TIME_LIMIT,
    consumer: isTapped ? { lead: EVENTS_AHEAD, take() {} } : undefined,
  };
  return runInParallel(session, workers, ringRecords);
}

function problemsOf({ ok, stopped, violations, processes, stdout, stderr }) {
  if (ok) return [];
  if (stopped) return [`it had not ended after ${TIME_LIMIT / 1000} s`];
  if (violations.length > 0) return violations.map(({ kind, message }) => `${kind}: ${message}`);
  return [`the first process failed: ${JSON.stringify({ ...processes[0], stdout, stderr })}`];
}

async function differencesFromDeterministic({ plan, seed }, { stdout }) {
  const reference = await runPlan(plan, { engine: 'deterministic', seed, time: TIME_LIMIT / 1000 });
  if (!reference.ok) return problemsOf(reference).map((problem) => `on the deterministic engine, ${problem}`);
  const [got, wanted] = [stdout, reference.stdout].map((text) => JSON.stringify(text));
  return got === wanted ? [] : [`the output is ${got}, but on the deterministic engine ${wanted}`];
}

/** Returns what went wrong, as a list of texts. */
export async function tryCase(soakCase) {
  try {
    const result = await runOnThreads(soakCase);
    const mustCompare = result.ok && soakCase.isRaceFree;
    return mustCompare ? await differencesFromDeterministic(soakCase, result) : problemsOf(result);
  } catch (error) {
    return [error.stack];
  }
}
