import {
  type Dispatch,
  type Results,
  schedulerChart,
  type SchedulerEvent,
  type Sleep,
} from '../../../machines/services/scheduler.js';
import type { EventOf, Runs } from '../../actors/actor.js';
import { Service } from '../../actors/service.js';
import type { Board } from '../../hardware/board.js';
import type { ThreadTable } from './thread.js';

type On<Type extends SchedulerEvent['type']> = EventOf<SchedulerEvent, Type>;

/** The vector that asks a CPU to call the scheduler. */
export const RESCHEDULE = 'reschedule';

interface Task {
  readonly thread: number;
  readonly firstTid: number;
  cpu?: number;
  /** The channel that it has joined and not been woken from. */
  channel?: string;
  bits?: number;
  /** The CPUs that may run it, unless all may. */
  cpus?: readonly number[];
  /** It was woken between joining a channel and going to sleep. */
  isWoken: boolean;
  asleep?: Sleep & { readonly cancelTimer?: () => void };
  resume?: Dispatch['resume'];
}

const ALL_BITS = -1;

function mayRunOn({ cpus }: Pick<Task, 'cpus'>, cpu: number): boolean {
  return cpus === undefined || cpus.includes(cpu);
}

export class Scheduler extends Service<SchedulerEvent> implements Runs<typeof schedulerChart> {
  static readonly chart = schedulerChart;
  private readonly tasks = new Map<number, Task>();
  private readonly tasksByFirstTid = new Map<number, Task>();
  /** Sets keep their order of insertion, so these are queues. */
  private readonly runnable = new Set<Task>();
  private readonly channels = new Map<string, Set<Task>>();
  private readonly running: (Task | undefined)[];
  /** The next to be woken is last. */
  private readonly idle: number[];
  /** CPUs that have been woken and have not yet asked for a thread. */
  private readonly kicked = new Set<number>();
  private picking: On<'yield' | 'sleep' | 'exit'> = { type: 'yield', cpu: 0 };
  /** The CPU whose request is being handled. */
  private cause = 0;
  private hasPinned = false;

  /** CPU 0 boots the machine, and the others start idle. */
  constructor(
    private readonly board: Board,
    private readonly threads: ThreadTable,
  ) {
    super(board.host);
    const { cpus } = board.settings;
    this.running = new Array<Task | undefined>(cpus).fill(undefined);
    this.idle = Array.from({ length: cpus - 1 }, (_, index) => cpus - 1 - index);
    this.kicked.add(0);
  }

  /** Whether a thread waits for a CPU, and no idle one is on its way. */
  get isOversubscribed(): boolean {
    return this.runnable.size > this.kicked.size;
  }

  hasRunnable(): boolean {
    return this.runnable.size > 0;
  }

  /** Who sleeps, and on what. */
  describeSleepers(): string[] {
    const sleepers = [...this.tasks.values()].filter((task) => task.asleep);
    return sleepers.map(
      ({ thread, channel }) =>
        `thread ${this.threads.at(thread).tid.value} waits for ${channel ?? 'the end of time'}`,
    );
  }

  wasWoken({ cpu }: On<'sleep'>): boolean {
    return this.taskOn(cpu).isWoken;
  }

  needsAttention({ cpu, sleep }: On<'sleep'>): boolean {
    return !sleep.isUninterruptible && this.threads.at(this.taskOn(cpu).thread).attention.value !== 0;
  }

  hasWorkForIdleCpu(): boolean {
    return this.idleCpuWithWork() >= 0;
  }

  hasThreadForCpu(): boolean {
    return this.nextFor(this.picking.cpu) !== undefined;
  }

  isUnknown({ tid }: On<'pin'>): boolean {
    return this.taskWithId(tid) === undefined;
  }

  mustMove(request: On<'pin'>): boolean {
    const { cpu } = this.taskWithId(request.tid) as Task;
    return cpu !== undefined && !mayRunOn(request, cpu);
  }

  /** It has been seen to already, or will be when a CPU next takes it. */
  isSettled({ thread }: On<'interrupt'>): boolean {
    const task = this.tasks.get(thread);
    if (task?.asleep?.isUninterruptible) return true;
    return !task || this.runnable.has(task) || this.threads.at(thread).attention.value === 0;
  }

  isAsleep({ thread }: On<'interrupt'>): boolean {
    return this.taskOf(thread).asleep !== undefined;
  }

  admit({ thread, cpu }: On<'start'>): void {
    const firstTid = this.threads.at(thread).tid.value;
    const task = { thread, firstTid, isWoken: false, cpus: this.running[cpu]?.cpus };
    this.cause = cpu;
    this.tasks.set(thread, task);
    this.tasksByFirstTid.set(firstTid, task);
    this.runnable.add(task);
  }

  requeue(request: On<'yield'>): void {
    const task = this.vacate(request);
    if (task) this.runnable.add(task);
  }

  putToSleep(request: On<'sleep'>): void {
    const task = this.vacate(request) as Task;
    const { timeout } = request.sleep;
    const expiry = { type: 'timeout', thread: task.thread } as const;
    const cancelTimer =
      timeout === undefined ? undefined : this.host.postAfter(timeout, this.address, expiry);
    task.asleep = { ...request.sleep, cancelTimer };
  }

  resumeWoken(request: On<'sleep'>): void {
    this.makeRunnable(this.vacate(request) as Task, request.sleep.results.woken);
  }

  resumeInterrupted(request: On<'sleep'>): void {
    this.makeRunnable(this.vacate(request) as Task, request.sleep.results.interrupted);
  }

  /** The row is freed here, so that it cannot be reused while it still names a task. */
  forget(request: On<'exit'>): void {
    const { thread, firstTid } = this.vacate(request) as Task;
    this.tasks.delete(thread);
    this.tasksByFirstTid.delete(firstTid);
    this.threads.free(this.threads.at(thread));
  }

  dispatch(): void {
    const task = this.nextFor(this.picking.cpu) as Task;
    this.runnable.delete(task);
    task.cpu = this.picking.cpu;
    this.running[task.cpu] = task;
    this.answer(this.picking, { thread: task.thread, resume: task.resume });
    task.resume = undefined;
  }

  goIdle(): void {
    this.idle.push(this.picking.cpu);
    this.answer(this.picking, undefined);
  }

  joinChannel(request: On<'prepareWait'>): void {
    const task = this.taskOn(request.cpu);
    task.bits = request.bits;
    this.list(task, request.channel);
    this.answer(request, undefined);
  }

  leaveChannel(request: On<'cancelWait'>): void {
    const task = this.taskOn(request.cpu);
    this.answer(request, task.isWoken);
    task.isWoken = false;
    this.unlist(task);
  }

  wakeChannel(request: On<'wake'>): void {
    let woken = 0;
    this.cause = request.cpu;
    for (const task of this.channels.get(request.channel) ?? []) {
      if (woken === request.count) break;
      if (((task.bits ?? ALL_BITS) & (request.bits ?? ALL_BITS)) === 0) continue;
      woken++;
      this.unlist(task);
      if (task.asleep) this.makeRunnable(task, task.asleep.results.woken);
      else task.isWoken = true;
    }
    this.answer(request, woken);
  }

  moveWaiters(request: On<'move'>): void {
    const moved: Task[] = [];
    for (const task of this.channels.get(request.channel) ?? []) {
      if (moved.length === request.count) break;
      moved.push(task);
    }
    for (const task of moved) {
      this.unlist(task);
      this.list(task, request.to);
    }
    this.answer(request, moved.length);
  }

  pin(request: On<'pin'>): void {
    const task = this.taskWithId(request.tid) as Task;
    this.cause = request.cpu;
    this.hasPinned ||= request.cpus !== undefined;
    task.cpus = request.cpus ?? task.cpus;
    this.answer(request, task.cpus ?? [...this.running.keys()]);
  }

  refusePin(request: On<'pin'>): void {
    this.answer(request, undefined);
  }

  moveOffItsCpu({ tid, cpu }: On<'pin'>): void {
    this.board.interrupt(cpu, this.taskWithId(tid)?.cpu as number, RESCHEDULE);
  }

  wakeTimedOut({ thread }: On<'timeout'>): void {
    const task = this.taskOf(thread);
    this.cause = 0;
    this.makeRunnable(task, task.asleep?.results.timedOut);
  }

  wakeInterrupted({ thread, cpu }: On<'interrupt'>): void {
    const task = this.taskOf(thread);
    this.cause = cpu;
    this.makeRunnable(task, task.asleep?.results.interrupted);
  }

  kickItsCpu({ thread, cpu }: On<'interrupt'>): void {
    this.board.interrupt(cpu, this.taskOf(thread).cpu as number, RESCHEDULE);
  }

  kickIdleCpu(): void {
    const [cpu] = this.idle.splice(this.idleCpuWithWork(), 1);
    this.kicked.add(cpu);
    this.board.interrupt(this.cause, cpu, RESCHEDULE);
  }

  /** Takes the asking CPU's task off it. A late interrupt can make an idle CPU ask, too. */
  private vacate(request: On<'yield' | 'sleep' | 'exit'>): Task | undefined {
    const { cpu } = request;
    const task = this.running[cpu];
    this.picking = request;
    this.cause = cpu;
    this.running[cpu] = undefined;
    if (task) task.cpu = undefined;
    else if (!this.kicked.delete(cpu)) this.idle.splice(this.idle.indexOf(cpu), 1);
    return task;
  }

  private makeRunnable(task: Task, result: Results['woken']): void {
    task.asleep?.cancelTimer?.();
    task.asleep = undefined;
    task.isWoken = false;
    task.resume = result ?? 'restart';
    this.unlist(task);
    this.runnable.add(task);
  }

  private nextFor(cpu: number): Task | undefined {
    for (const task of this.runnable) if (mayRunOn(task, cpu)) return task;
    return undefined;
  }

  /** The index in `idle` of a CPU that could run a thread which no kicked CPU will take, or -1. */
  private idleCpuWithWork(): number {
    const { idle, runnable, kicked } = this;
    if (!this.hasPinned || idle.length === 0) return this.isOversubscribed ? idle.length - 1 : -1;
    const coming = [...kicked];
    for (const task of runnable) {
      const taker = coming.findIndex((cpu) => mayRunOn(task, cpu));
      const index = idle.findLastIndex((cpu) => mayRunOn(task, cpu));
      if (taker >= 0) coming.splice(taker, 1);
      else if (index >= 0) return index;
    }
    return -1;
  }

  private list(task: Task, channel: string): void {
    task.channel = channel;
    this.channels.set(channel, (this.channels.get(channel) ?? new Set<Task>()).add(task));
  }

  private unlist(task: Task): void {
    if (task.channel === undefined) return;
    const waiters = this.channels.get(task.channel) as Set<Task>;
    waiters.delete(task);
    if (waiters.size === 0) this.channels.delete(task.channel);
    task.channel = undefined;
  }

  private taskOn(cpu: number): Task {
    return this.running[cpu] as Task;
  }

  /** A thread's id changes if it replaces its program, and only then must it be searched for. */
  private taskWithId(tid: number): Task | undefined {
    const hasId = ({ thread }: Task): boolean => this.threads.at(thread).tid.value === tid;
    const likely = this.tasksByFirstTid.get(tid);
    return likely && hasId(likely) ? likely : [...this.tasks.values()].find(hasId);
  }

  private taskOf(thread: number): Task {
    return this.tasks.get(thread) as Task;
  }
}
