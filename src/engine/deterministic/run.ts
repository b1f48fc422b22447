import { setImmediate, setTimeout } from 'node:timers/promises';
import { totalOf } from '../../hardware/counters.js';
import type { End, RunResult } from '../result.js';
import { chartsFor } from '../scenario/charts.js';
import { POLL_INTERVAL, type Session, stopOf } from '../session.js';
import { EventQueue } from './event-queue.js';
import { Simulation } from './simulation.js';
import { TimeOrder } from './time-order.js';

const STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 64;

/** `attach` is called before power-on, to listen. */
export async function runDeterministically(
  session: Session,
  attach?: (simulation: Simulation) => void,
): Promise<RunResult> {
  const { plan, seed, plainCharts, check, onOutput, onMessage, onScreen } = session;
  const policy = new TimeOrder(seed, plan.machine.prices.interconnect);
  const simulation = new Simulation({
    plan,
    charts: await chartsFor(plan),
    policy,
    seed,
    plainCharts,
    check,
    onOutput,
    onMessage,
    onScreen,
  });
  const events = session.consumer && new EventQueue(simulation, session.consumer);
  attach?.(simulation);
  simulation.powerOn();
  const result = simulation.finish(stopOf(session) ?? (await drive(simulation, session, events)));
  await events?.deliver();
  return result;
}

/** Runs in bursts, and lets the host's event loop turn between them. */
async function drive(simulation: Simulation, session: Session, events: EventQueue | undefined): Promise<End> {
  const { input } = session;
  let reading: Promise<void> | undefined;
  let isOver = false;
  const deliver = (bytes: Uint8Array | undefined): void => {
    reading = undefined;
    if (!isOver) simulation.giveInput(bytes);
  };
  // The clock stands still while a file or pipe is read, so its speed cannot change the run.
  const isHeld = (): boolean => simulation.inputWanted > 0 && (!input.isInteractive || reading === undefined);
  const mustPause = events ? (): boolean => events.isFull || isHeld() : isHeld;

  let nextPoll = performance.now() + POLL_INTERVAL;
  try {
    for (;;) {
      if (events) await events.deliver();
      const canMove = burst(simulation, nextPoll, mustPause);
      const end = simulation.end ?? stopOf(session);
      if (end) return end;
      if (simulation.inputWanted > 0) {
        reading ??= (input.isInteractive ? input.some() : input.exactly(simulation.inputWanted)).then(
          deliver,
        );
        if (!canMove || isHeld()) await raceWithPoll(reading);
      } else if (!canMove) {
        return 'stalled';
      }
      if (performance.now() < nextPoll) continue;
      session.onProgress?.(totalOf(simulation.machine.board.counters.perCpu()));
      await setImmediate();
      nextPoll = performance.now() + POLL_INTERVAL;
    }
  } finally {
    isOver = true;
  }
}

/** Returns false if it stopped because nothing could move. */
function burst(simulation: Simulation, until: number, isHeld: () => boolean): boolean {
  do {
    for (let steps = 0; steps < STEPS_BETWEEN_LOOKS_AT_THE_CLOCK; steps++) {
      if (simulation.end || isHeld()) return true;
      if (!simulation.step()) return false;
    }
  } while (performance.now() < until);
  return true;
}

async function raceWithPoll(promise: Promise<void>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([
    promise,
    setTimeout(POLL_INTERVAL, undefined, { signal: timer.signal }).catch(() => {}),
  ]);
  timer.abort();
}
