import { isFatal } from '../../check/finding.js';
import { Counters, totalOf } from '../../hardware/counters.js';
import type { Notice } from '../../services/notice.js';
import { ramSize } from '../machine.js';
import { createArena, releaseMemory, takeMemory } from '../memories.js';
import { Collector, type End, type RunResult } from '../result.js';
import { hasUsersCode } from '../scenario/charts.js';
import { POLL_INTERVAL, type Session, stopOf } from '../session.js';
import { Crew } from './crew.js';
import { FeedReader } from './event-feed.js';
import { type Layout, weightOf, type WorkerReport } from './protocol.js';
import { Switchboard } from './switchboard.js';

export const MAX_WORKERS = 64;
const RING_RECORDS = 256;
/** In milliseconds: how long workers have to stop, before they are taken to be stuck in users' code. */
const GRACE = 5000;
/** What each worker adds to that while they load, as they may all share one core. */
const START_UP = 2000;

/** `ringRecords` is a power of two. */
export async function runInParallel(
  session: Session,
  workers: number,
  ringRecords = RING_RECORDS,
): Promise<RunResult> {
  const { plan, seed, plainCharts, check } = session;
  const memory = takeMemory(ramSize(plan));
  const switchboard = new Switchboard(createArena(memory), workers, ringRecords);
  const crew = new Crew(workers, memory.wasm, receive);
  const feed =
    session.consumer &&
    new FeedReader(session.consumer, {
      onRoom: () => switchboard.callAll(),
      onError: (error) => crew.fail(error),
    });
  const collector = new Collector(plan, session);
  let layout: Layout | undefined;
  let end: End | undefined;
  let counters: Counters | undefined;
  let isOver = false;
  let pollsSinceEnd = 0;

  function receive(report: WorkerReport): void {
    if (report.type === 'events') feed?.receive(report);
    else hear(report);
  }

  function hear(notice: Notice): void {
    if (notice.type === 'halt') end ??= 'halted';
    if (notice.type === 'violation' && isFatal(notice.violation.kind)) end ??= 'violation';
    if (notice.type === 'inputWanted') void session.input.some().then(giveInput);
    collector.take(notice);
    switchboard.addUnread(-weightOf(notice));
  }

  function giveInput(bytes: Uint8Array | undefined): void {
    // By now the memory may be another run's.
    if (isOver) return;
    crew.giveInput({ bytes });
    switchboard.call(0);
  }

  function holdIfEnded(): void {
    end ??= stopOf(session) ?? (switchboard.isQuiescent() ? 'stalled' : undefined);
    if (end) switchboard.hold(true);
  }

  function watch(): void {
    holdIfEnded();
    const grace = counters ? GRACE : GRACE + workers * START_UP;
    if (end && ++pollsSinceEnd * POLL_INTERVAL > grace) crew.fail(new Error('A worker thread did not stop.'));
    crew.attempt(() => counters && session.onProgress?.(totalOf(counters.perCpu())));
  }

  // Workers import users' code as they start, so the watch begins first.
  const poll = setInterval(watch, POLL_INTERVAL);
  try {
    const origin = process.hrtime.bigint();
    const setup = { plan, workers, ringRecords, seed, plainCharts, check, origin, feed: feed?.setup };
    layout = await crew.start(setup);
    counters = new Counters(memory, layout.counters, plan.machine.cpus);
    pollsSinceEnd = 0;
    // A short run could be over before the next poll.
    holdIfEnded();
    await crew.run();
    clearInterval(poll);
    await feed?.drained();
    const { cpus, remains } = await crew.query();
    return collector.finish(end as End, cpus, remains, { workers });
  } finally {
    isOver = true;
    clearInterval(poll);
    // A thread never forgets a module, though its file may change, and the module may keep state.
    await crew.dismiss(!hasUsersCode(plan));
    // Even after a failure, the consumer gets nothing once the run has returned.
    await Promise.allSettled([feed?.drained()]);
    if (layout) releaseMemory(memory, layout.footprint);
  }
}
