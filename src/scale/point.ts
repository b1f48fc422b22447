/** Running one point of a sweep, once for each seed. */
import { Simulation } from '../engine/deterministic/simulation.js';
import { TimeOrder } from '../engine/deterministic/time-order.js';
import { endIdleThreads } from '../engine/parallel/threads.js';
import type { End, RunResult } from '../engine/result.js';
import { runPlan } from '../engine/run.js';
import { chartsFor } from '../engine/scenario/charts.js';
import type { Plan } from '../engine/scenario/plan.js';
import type { Measure } from '../engine/scenario/scenario.js';
import type { Sample } from './figures.js';
import { Meter } from './meter.js';

const MOVES_BETWEEN_LOOKS_AT_THE_CLOCK = 1024;
const MILLISECONDS_PER_SECOND = 1000;

export interface PointTask {
  readonly plan: Plan;
  readonly measure: Measure;
  readonly seeds: readonly number[];
  readonly check: boolean;
  /** The host's milliseconds that one run may take. */
  readonly time: number | undefined;
}

/** In simulated time. Throws for a run that fails. */
export async function simulatePoint({ plan, measure, seeds, check, time }: PointTask): Promise<Sample[]> {
  const charts = await chartsFor(plan);
  return seeds.map((seed) => {
    const policy = new TimeOrder(seed, plan.machine.prices.interconnect);
    const simulation = new Simulation({ plan, charts, policy, seed, check });
    const meter = new Meter(simulation.machine.board, measure);
    const end = drive(simulation, performance.now() + (time ?? Infinity));
    const sample = meter.sample();
    requireSuccess(simulation.finish(end), seed);
    if (measure.between !== undefined && !meter.hasSeenMarker) {
      throw new Error(`with seed ${seed}, no system call was named "${measure.between}". Check --between.`);
    }
    return sample;
  });
}

/** In the host's time, on the parallel engine. Throws for a run that fails. */
export async function timePoint(task: PointTask, workers: number, signal?: AbortSignal): Promise<Sample[]> {
  const { plan, seeds, check } = task;
  const time = task.time === undefined ? undefined : task.time / MILLISECONDS_PER_SECOND;
  const samples: Sample[] = [];
  for (const seed of seeds) {
    // Otherwise a point would gain from the threads that the one before it started.
    await endIdleThreads();
    const start = performance.now();
    const result = await runPlan(plan, { engine: 'parallel', workers, seed, check, time, signal });
    const hostSeconds = (performance.now() - start) / MILLISECONDS_PER_SECOND;
    requireSuccess(result, seed);
    const { stats } = result;
    const instructionsPerHostSecond = stats.instructions / hostSeconds;
    const kernelEntriesPerHostSecond = (stats.systemCalls + stats.pageFaults) / hostSeconds;
    samples.push({ stats, figures: { hostSeconds, instructionsPerHostSecond, kernelEntriesPerHostSecond } });
  }
  return samples;
}

function drive(simulation: Simulation, deadline: number): End {
  simulation.powerOn();
  for (let moves = 1; !simulation.end; moves++) {
    if (simulation.inputWanted > 0) simulation.giveInput(undefined);
    if (!simulation.step()) return 'stalled';
    if (moves % MOVES_BETWEEN_LOOKS_AT_THE_CLOCK === 0 && performance.now() >= deadline) return 'time';
  }
  return simulation.end;
}

function requireSuccess(result: RunResult, seed: number): void {
  if (!result.ok) throw new Error(`with seed ${seed}, ${failureOf(result)}`);
}

function failureOf({ violations: [violation], processes: [first], stopped }: RunResult): string {
  if (violation) return `${violation.kind}: ${violation.message}`;
  if (stopped) return 'the run did not end in time';
  return `the first process ${first.signal ? `was killed by ${first.signal}` : `exited with ${first.exitCode}`}`;
}
