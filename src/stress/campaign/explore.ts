import { basename } from 'node:path';
import { chartsFor } from '../../engine/scenario/charts.js';
import type { Plan } from '../../engine/scenario/plan.js';
import { writeNew } from '../../input/output-folder.js';
import { coverageOf } from '../coverage.js';
import type { Findings, Settings } from './options.js';
import { Pool } from './pool.js';
import type { RecordedFailure } from './report.js';
import { enumerate, sample, type Search } from './search.js';
import { ENUMERATED_PROGRAM } from './searcher.js';
import { addTally, emptyTally } from './tally.js';
import type { Sighting } from './tasks.js';

/** A campaign on the deterministic engine: search, then shrink and store the first failure of each group. */
export async function exploreSchedules(plan: Plan, settings: Settings): Promise<Findings> {
  const { seed, runs, shard, strategy, preemptions: bound, signal, time } = settings;
  const charts = await chartsFor(plan);
  const pool = new Pool(plan, seed, Math.min(settings.workers, runs));
  let stopped: Findings['stopped'] = null;
  const interrupt = (): void => {
    stopped ??= 'signal';
    pool.stop('shrinking');
  };
  const timeUp = (): void => {
    stopped ??= 'time';
    pool.stop('searching');
  };
  const timer = time === undefined ? undefined : setTimeout(timeUp, time);
  signal?.addEventListener('abort', interrupt);
  if (signal?.aborted) interrupt();

  const tally = emptyTally();
  const taken = new Set<string>();
  const search: Search = {
    pool,
    runs,
    shard,
    onResult(result) {
      addTally(tally, result.tally);
      for (const transition of result.taken) taken.add(transition);
      settings.onProgress?.({ runs: tally.runs, failures: tally.sightings.length, isShrinking: false });
    },
  };
  try {
    const hasRunAll =
      strategy === 'exhaustive' ? await enumerate(search, bound) : await sample(search, strategy);
    clearTimeout(timer);
    if (tally.sightings.length > 0)
      settings.onProgress?.({ runs: tally.runs, failures: tally.sightings.length, isShrinking: true });
    const failures = await Promise.all(
      tally.sightings.map((sighting) => shrinkAndStore(pool, sighting, settings)),
    );
    const complete = hasRunAll === true && tally.partlyExplored === 0;
    return {
      runs: tally.runs,
      unfinished: tally.unfinished,
      stopped,
      exhaustive: strategy === 'exhaustive' ? { preemptions: bound, complete } : null,
      failures,
      memoryCalls: tally.memoryCalls,
      coverage: coverageOf(charts, taken),
    };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', interrupt);
    await pool.close();
  }
}

async function shrinkAndStore(
  pool: Pool,
  sighting: Sighting,
  { strategy, out }: Settings,
): Promise<RecordedFailure> {
  const { signature, kind, run, count } = sighting;
  const programRun = strategy === 'exhaustive' ? ENUMERATED_PROGRAM : run;
  const { replay, ...told } = await pool.shrink({ type: 'shrink', sighting, programRun });
  return { signature, kind, run, count, file: basename(writeNew(out, kind, replay)), ...told };
}
