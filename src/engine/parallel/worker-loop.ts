import { availableParallelism } from 'node:os';
import { receiveMessageOnPort } from 'node:worker_threads';
import TinyQueue from 'tinyqueue';
import type { EventObject } from 'xstate';
import type { ChartLibrary } from '../../actors/chart-library.js';
import { type Address, NOBODY } from '../../actors/host.js';
import { Random } from '../../actors/random.js';
import type { SharedMemory } from '../../actors/shared-memory.js';
import type { Cpu } from '../../hardware/processor/cpu.js';
import type { Notice } from '../../services/notice.js';
import { Dispatcher } from '../dispatcher.js';
import { Machine } from '../machine.js';
import { createArena } from '../memories.js';
import { Tap } from '../tap/tap.js';
import { FeedWriter } from './event-feed.js';
import { checkLocally } from './local-checks.js';
import { type InputMessage, weightOf, type WorkerSetup } from './protocol.js';
import { Inbox, Outbox } from './ring.js';
import { Switchboard } from './switchboard.js';

/** The cycles that a CPU runs before the next on its worker has a go. */
const QUANTUM = 20_000;
/** The same for a CPU that has the worker to itself, between looks at the timers. */
const LONG_QUANTUM = 200_000;
/** An answer usually comes sooner than parking and waking would take. */
const SPINS_BEFORE_PARKING = 4000;
/** In milliseconds: how long a worker that is held back waits before it looks again. */
const BACK_OFF = 0.1;
const MAX_UNREAD_BYTES = 2 ** 20;

interface Timer {
  readonly time: number;
  readonly to: Address;
  readonly event: EventObject;
  isCancelled: boolean;
}

/** One worker thread's share of a machine: its CPUs in turn, and their mail. */
export class WorkerLoop extends Dispatcher {
  readonly machine: Machine;
  private readonly switchboard: Switchboard;
  private readonly outboxes: Outbox[];
  private readonly inboxes: Inbox[];
  /** The workers for which an outbox holds something. */
  private readonly backlog = new Set<number>();
  /** A queue, as a set keeps its order. */
  private readonly runnable = new Set<Cpu>();
  /** Those of them that have had a message since their last go. */
  private readonly woken = new Set<Cpu>();
  private readonly timers = new TinyQueue<Timer>([], (a, b) => a.time - b.time);
  private readonly random: Random;
  private readonly cyclesPerMillisecond: number;
  /** `performance.now()` at the start of the run. */
  private readonly origin: number;
  private readonly spins: number;
  private readonly feed: FeedWriter | undefined;
  /** The CPU whose go it is, and the count of its cycles at which that ends. */
  private current: Cpu | undefined = undefined;
  private goEnd = 0;
  private isInTurn = false;
  private awaitsInput = false;
  private isAheadOfReader = false;

  constructor(
    private readonly setup: WorkerSetup,
    memory: SharedMemory,
    charts: ChartLibrary,
  ) {
    const { plan, worker, workers, seed, plainCharts } = setup;
    super({ charts, plainCharts, worker, workers });
    const arena = createArena(memory);
    const switchboard = new Switchboard(arena, workers, setup.ringRecords);
    this.switchboard = switchboard;
    this.outboxes = Array.from(
      { length: workers },
      (_, to) => new Outbox(switchboard.ringBetween(worker, to)),
    );
    this.inboxes = Array.from(
      { length: workers },
      (_, from) => new Inbox(switchboard.ringBetween(from, worker)),
    );
    this.random = new Random(seed, worker);
    this.cyclesPerMillisecond = plan.machine.frequency / 1000;
    this.origin = performance.now() - Number(process.hrtime.bigint() - setup.origin) / 1e6;
    this.spins = workers > 1 && workers <= availableParallelism() ? SPINS_BEFORE_PARKING : 0;
    const doorbell = switchboard.doorbellOf(worker);
    this.machine = new Machine({
      plan,
      host: this,
      arena,
      doorbell,
      seed,
      notify: (notice) => this.notice(notice),
    });
    if (setup.check) checkLocally(plan, this.machine);
    const feed = (this.feed = setup.feed && new FeedWriter(setup.feed, setup.port));
    if (feed) new Tap(this, this.machine.board, (event) => feed.put(event), setup.feed?.wantsDetails);
    if (worker === 0) this.machine.powerOn();
  }

  run(): void {
    const { switchboard, worker } = this;
    for (;;) {
      if (switchboard.isCalled(worker)) {
        switchboard.answerCall(worker);
        if (switchboard.isHeld) return this.feed?.flush();
        this.collectMail();
      }
      if (this.timers.length > 0) this.fireTimers();
      this.deliverAndSend();
      this.feed?.flush();
      if (this.isHeldBack()) switchboard.park(worker, BACK_OFF);
      else if (this.feed?.isAhead) switchboard.park(worker, Infinity);
      else if (this.runnable.size > 0) this.runNextCpu();
      else if (this.backlog.size > 0) switchboard.park(worker, BACK_OFF);
      else this.idle();
    }
  }

  override post(to: Address, event: EventObject, from: Address = NOBODY): void {
    const worker = to % this.workers;
    if (worker === this.worker) return super.post(to, event, from);
    this.outboxes[worker].put(to, event, from);
    // CPUs wait for their own messages alone. Other workers could keep a service answering for ever.
    if (this.isInTurn) this.outboxes[worker].awaitContents();
    this.backlog.add(worker);
  }

  transmit(to: Address, event: EventObject): void {
    this.post(to, event);
  }

  postAfter(cycles: number, to: Address, event: EventObject): () => void {
    const timer = { time: this.now() + cycles, to, event, isCancelled: false };
    this.timers.push(timer);
    return () => (timer.isCancelled = true);
  }

  now(): number {
    return Math.floor((performance.now() - this.origin) * this.cyclesPerMillisecond);
  }

  choose(count: number): number {
    return this.random.below(count);
  }

  protected reconsider(cpu: Cpu): void {
    if (!cpu.isRunnable()) return;
    this.runnable.add(cpu);
    if (cpu !== this.current) this.woken.add(cpu);
  }

  /** Mail interrupts a CPU's go, but does not end it: the CPU may hold a lock that others want. */
  private runNextCpu(): void {
    const { runnable } = this;
    const cpu = this.current ?? this.beginGo();
    let goesOn = cpu.isRunnable();
    this.isInTurn = true;
    while (goesOn) {
      cpu.turn(this.goEnd - cpu.cycles);
      this.deliverAndSend();
      goesOn = cpu.isRunnable() && !this.mustGiveWay(cpu);
      if (this.mustLookUp()) break;
    }
    this.isInTurn = false;
    if (goesOn) return;
    this.current = undefined;
    runnable.delete(cpu);
    if (cpu.isRunnable()) runnable.add(cpu);
  }

  private beginGo(): Cpu {
    const [cpu] = this.runnable;
    this.woken.delete(cpu);
    this.goEnd = cpu.cycles + (this.runnable.size > 1 ? QUANTUM : LONG_QUANTUM);
    return (this.current = cpu);
  }

  /**
   * Others may be waiting for a CPU that has been given a lock or an interrupt. If this one went on from
   * user code to its next fault, it would queue behind that CPU, and the queue would never drain.
   */
  private mustGiveWay(cpu: Cpu): boolean {
    return cpu.cycles >= this.goEnd || cpu.isSpinning || (cpu.exceptionLevel === 0 && this.woken.size > 0);
  }

  private mustLookUp(): boolean {
    return this.switchboard.isCalled(this.worker) || this.feed?.isAhead === true;
  }

  private deliverAndSend(): void {
    this.drain();
    if (this.backlog.size === 0) return;
    for (const worker of this.backlog) {
      const outbox = this.outboxes[worker];
      if (outbox.flush()) this.switchboard.call(worker);
      if (outbox.isEmpty) this.backlog.delete(worker);
    }
  }

  private collectMail(): void {
    const deliver = (to: Address, event: EventObject, from: Address): void => super.post(to, event, from);
    for (let from = 0; from < this.workers; from++) {
      if (this.inboxes[from].collect(deliver)) this.switchboard.call(from);
    }
    const input = this.awaitsInput && receiveMessageOnPort(this.setup.port);
    if (!input) return;
    this.awaitsInput = false;
    this.machine.giveInput((input.message as InputMessage).bytes);
  }

  /** One at a time, since handling a timer may cancel the next. */
  private fireTimers(): void {
    const now = this.now();
    this.drain();
    for (
      let timer = this.timers.peek();
      timer && (timer.isCancelled || timer.time <= now);
      timer = this.timers.peek()
    ) {
      this.timers.pop();
      if (!timer.isCancelled) this.post(timer.to, timer.event);
      this.drain();
    }
  }

  /** A CPU has met a full ring, or the main thread has not kept up with the guest's output. */
  private isHeldBack(): boolean {
    if (this.isAheadOfReader) this.isAheadOfReader = this.switchboard.addUnread(0) > MAX_UNREAD_BYTES;
    if (this.isAheadOfReader) return true;
    return this.backlog.size > 0 && this.outboxes.some((outbox) => outbox.isAwaited);
  }

  private idle(): void {
    const { switchboard, worker } = this;
    for (let spin = 0; spin < this.spins; spin++) if (switchboard.isCalled(worker)) return;
    const timer = this.timers.peek();
    if (timer?.isCancelled) return;
    if (timer) switchboard.park(worker, (timer.time - this.now()) / this.cyclesPerMillisecond);
    else switchboard.park(worker, this.awaitsInput ? Infinity : undefined);
  }

  private notice(notice: Notice): void {
    if (notice.type === 'inputWanted') this.awaitsInput = true;
    this.isAheadOfReader = this.switchboard.addUnread(weightOf(notice)) > MAX_UNREAD_BYTES;
    this.setup.port.postMessage(notice);
    if (notice.type === 'halt') this.switchboard.hold(true);
  }
}
