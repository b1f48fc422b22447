import type { EventObject } from 'xstate';
import type { ChartLibrary } from '../../actors/chart-library.js';
import { Digest } from '../../actors/digest.js';
import type { Address } from '../../actors/host.js';
import type { Cpu } from '../../hardware/processor/cpu.js';
import type { Notice } from '../../services/notice.js';
import { Dispatcher } from '../dispatcher.js';
import { Machine, ramSize } from '../machine.js';
import { createArena, releaseMemory, takeMemory } from '../memories.js';
import { Collector, type End, type Listeners, type RunResult } from '../result.js';
import type { Plan } from '../scenario/plan.js';
import { Checking } from './checking.js';
import { ExclusiveMonitor } from './exclusive-monitor.js';
import type { Arrival, Policy, Turn } from './policy.js';

export interface SimulationParts extends Listeners {
  readonly plan: Plan;
  readonly charts: ChartLibrary;
  readonly policy: Policy;
  readonly seed: number;
  readonly plainCharts?: boolean;
  /** True by default. */
  readonly check?: boolean;
}

/** A whole machine on this thread, under a simulated clock. Its policy makes every choice. */
export class Simulation extends Dispatcher {
  readonly machine: Machine;
  readonly collector: Collector;
  readonly checking: Checking | undefined;
  readonly digest = new Digest();
  /** Set when the run is over. */
  end: End | undefined = undefined;
  /** The bytes that the console has asked for and not been given. */
  inputWanted = 0;
  private readonly policy: Policy;
  private readonly monitor: ExclusiveMonitor;
  private readonly turns: Turn[];
  private readonly isOffered: boolean[];
  /** The CPU whose turn it is, or else the time of the arrival being handled. */
  private running: Cpu | undefined = undefined;
  private arrivalTime = 0;

  constructor({
    plan,
    charts,
    policy,
    seed,
    plainCharts = false,
    check = true,
    ...listeners
  }: SimulationParts) {
    super({ charts, plainCharts, worker: 0, workers: 1 });
    this.policy = policy;
    this.collector = new Collector(plan, listeners);
    this.onTransition = (actor): void => this.digest.add(actor.interpreter.state.hash);
    const arena = createArena(takeMemory(ramSize(plan)));
    const doorbell = arena.reserve(Int32Array.BYTES_PER_ELEMENT);
    const notify = (notice: Notice): void => this.notice(notice);
    this.machine = new Machine({ plan, host: this, arena, doorbell, seed, notify });
    this.checking = check
      ? new Checking(plan, this.machine, this.collector, () => (this.end ??= 'violation'))
      : undefined;
    this.monitor = new ExclusiveMonitor(this.machine.board);
    this.turns = this.machine.board.cpus.map((cpu) => ({ cpu, time: 0, budget: 0 }));
    this.isOffered = this.turns.map(() => false);
  }

  powerOn(): void {
    this.machine.powerOn();
    this.drain();
  }

  /** Makes one move. Returns false if none is possible. */
  step(): boolean {
    const move = this.policy.next();
    if (!move) return false;
    if (move.cpu) this.takeTurn(move);
    else this.arrive(move);
    return true;
  }

  giveInput(bytes: Uint8Array | undefined): void {
    this.inputWanted = 0;
    this.machine.giveInput(bytes);
    this.drain();
  }

  /** Ends the run. The simulation must not be used afterwards. */
  finish(end: End): RunResult {
    const { board } = this.machine;
    if (end === 'halted' || end === 'stalled') this.checking?.checker.ended(end);
    const engine = { digest: this.digest.toString(), workers: 0 };
    const result = this.collector.finish(end, board.counters.perCpu(), this.machine.remains(), engine);
    releaseMemory(board.arena.memory, this.machine.footprint());
    return result;
  }

  now(): number {
    return this.running ? this.running.cycles : this.arrivalTime;
  }

  choose(count: number): number {
    return count > 1 ? this.policy.choose(count) : 0;
  }

  transmit(to: Address, event: EventObject, latency: number): void {
    this.schedule(latency, to, event, false);
  }

  postAfter(cycles: number, to: Address, event: EventObject): () => void {
    const arrival = this.schedule(cycles, to, event, true);
    return () => (arrival.isCancelled = true);
  }

  protected reconsider(cpu: Cpu): void {
    if (this.isOffered[cpu.index] || cpu === this.running || !cpu.isRunnable()) return;
    cpu.advanceTo(this.now());
    this.offer(cpu);
  }

  private takeTurn({ cpu, budget }: Turn): void {
    this.isOffered[cpu.index] = false;
    this.running = cpu;
    cpu.turn(budget);
    this.drain();
    this.monitor.afterTurn(cpu);
    this.checking?.afterTurn(cpu);
    this.digest.add(cpu.index);
    this.digest.add(cpu.cycles);
    if (cpu.isRunnable()) this.offer(cpu);
    this.arrivalTime = cpu.cycles;
    this.running = undefined;
  }

  private arrive({ time, to, event }: Arrival): void {
    this.arrivalTime = time;
    this.post(to, event);
    this.drain();
  }

  private offer(cpu: Cpu): void {
    const turn = this.turns[cpu.index];
    turn.time = cpu.cycles;
    this.isOffered[cpu.index] = true;
    this.policy.offer(turn);
  }

  private schedule(delay: number, to: Address, event: EventObject, isTimer: boolean): Arrival {
    const arrival = { cpu: undefined, time: this.now() + delay, to, event, isTimer, isCancelled: false };
    this.policy.offer(arrival);
    return arrival;
  }

  private notice(notice: Notice): void {
    if (notice.type === 'halt') this.end ??= 'halted';
    if (notice.type === 'inputWanted') this.inputWanted = notice.bytes;
    if (notice.type === 'output') this.digest.addBytes(notice.bytes);
    if (notice.type === 'processEnded')
      this.digest.addText(`${notice.result.exitCode} ${notice.result.signal}`);
    this.collector.take(notice);
  }
}
