import {
  lazyQueueChart,
  type LazyQueueEvent,
  type Pending,
} from '../../../../machines/shootdown/latr/queue.js';
import type { EventOf, Runs } from '../../../actors/actor.js';
import { Service } from '../../../actors/service.js';
import { overlaps } from '../../../hardware/memory/page.js';
import { TIMER } from '../../../hardware/processor/vectors.js';
import type { Services } from '../../services.js';

type On<Type extends LazyQueueEvent['type']> = EventOf<LazyQueueEvent, Type>;

const MAX_PENDING_PER_CPU = 64;
/** The part of memory that may wait here, of no use to anyone. */
const MAX_SHARE_OF_FRAMES = 1 / 16;
/** A tick is overdue after this many time slices. */
const SLICES_OF_PATIENCE = 2;

interface Entry {
  readonly pending: Pending;
  /** The CPUs that ran the space then, and have not flushed since. */
  readonly waiting: Set<number>;
  /** It was here when the timer was last set. */
  isOld: boolean;
}

export class LazyQueue extends Service<LazyQueueEvent> implements Runs<typeof lazyQueueChart> {
  static readonly chart = lazyQueueChart;
  /** By the space's row, and then by generation. A space settles all of its own before it ends. */
  private readonly spaces = new Map<number, Map<number, Entry>>();
  private readonly pendingByCpu: number[];
  private heldFrames = 0;
  private cancelTimer: (() => void) | undefined = undefined;

  constructor(private readonly services: Services) {
    super(services.board.host);
    this.pendingByCpu = new Array<number>(services.board.settings.cpus).fill(0);
  }

  isFull({ pending: { cpu, frames } }: On<'enqueue'>): boolean {
    const maxFrames = this.services.frames.freeList.capacity * MAX_SHARE_OF_FRAMES;
    return this.pendingByCpu[cpu] >= MAX_PENDING_PER_CPU || this.heldFrames + frames.length > maxFrames;
  }

  admit(request: On<'enqueue'>): void {
    const { space, pending } = request;
    const waiting = new Set(this.services.spaces.at(space).runningOn());
    waiting.delete(pending.cpu);
    const entries = this.spaces.get(space) ?? new Map<number, Entry>();
    this.spaces.set(space, entries.set(pending.generation, { pending, waiting, isOld: false }));
    this.account(space, pending, 1);
    this.answer(request, true);
  }

  turnAway(request: On<'enqueue'>): void {
    this.answer(request, false);
  }

  answerOwn(request: On<'listFor'>): void {
    const own = this.entriesOf(request.space).filter(({ waiting }) => waiting.has(request.cpu));
    this.answer(request, own.map(pendingOf));
  }

  answerOverlapping(request: On<'listOverlapping'>): void {
    const overlapping = this.entriesOf(request.space).filter(({ pending }) => overlaps(pending, request));
    this.answer(request, overlapping.map(pendingOf));
  }

  noteSwept({ space, cpu, generations }: On<'swept'>): void {
    for (const generation of generations) this.spaces.get(space)?.get(generation)?.waiting.delete(cpu);
  }

  noteFlushed({ space, generations }: On<'flushed'>): void {
    for (const generation of generations) this.spaces.get(space)?.get(generation)?.waiting.clear();
  }

  /** A CPU that has left the space need not be waited for: it catches up by generation if it returns. */
  answerFinished(request: On<'swept' | 'flushed'>): void {
    const { space } = request;
    const running = this.services.spaces.at(space).runningOn();
    const isFinished = ({ waiting }: Entry): boolean => !running.some((cpu) => waiting.has(cpu));
    const finished = this.entriesOf(space).filter(isFinished).map(pendingOf);
    for (const pending of finished) {
      this.spaces.get(space)?.delete(pending.generation);
      this.account(space, pending, -1);
    }
    if (this.spaces.get(space)?.size === 0) this.spaces.delete(space);
    this.answer(request, finished);
  }

  /** A slice is counted in the CPU's own cycles, which need not keep up with the machine's clock. */
  tickLateCpus(): void {
    this.cancelTimer = undefined;
    for (const space of this.spaces.keys()) {
      const old = this.entriesOf(space).filter(({ isOld }) => isOld);
      for (const cpu of this.services.spaces.at(space).runningOn()) {
        if (!old.some(({ waiting }) => waiting.has(cpu))) continue;
        this.host.post(this.services.board.cpuAddresses[cpu], {
          type: 'interrupt',
          vector: TIMER,
          from: cpu,
        });
      }
    }
  }

  /** It runs once for each entry, so that a machine in which nothing else can move does stop. */
  setTimer(): void {
    if (this.spaces.size === 0) {
      this.cancelTimer?.();
      this.cancelTimer = undefined;
    }
    if (this.cancelTimer) return;
    const fresh = [...this.spaces.keys()]
      .flatMap((space) => this.entriesOf(space))
      .filter(({ isOld }) => !isOld);
    if (fresh.length === 0) return;
    for (const entry of fresh) entry.isOld = true;
    const patience = SLICES_OF_PATIENCE * this.services.board.settings.timeSlice;
    this.cancelTimer = this.host.postAfter(patience, this.address, { type: 'overdue' });
  }

  private entriesOf(space: number): Entry[] {
    return [...(this.spaces.get(space)?.values() ?? [])];
  }

  private account(space: number, { cpu, frames }: Pending, change: 1 | -1): void {
    this.services.spaces.at(space).lazyFlushes.add(change);
    this.pendingByCpu[cpu] += change;
    this.heldFrames += change * frames.length;
  }
}

function pendingOf({ pending }: Entry): Pending {
  return pending;
}
