import type { Arrival, Move, Policy, Turn } from '../../engine/deterministic/policy.js';
import type { Machine } from '../../engine/machine.js';
import type { Cpu } from '../../hardware/processor/cpu.js';
import { AccessPoints } from './access-points.js';
import { type Decision, type Deviation, FIRE_TIMER, type Strategy, SWITCH_THREAD } from './decision.js';
import { SpinWatch } from './spin-watch.js';

/** Instructions in a turn: while others can run, and while none can. */
const BUDGET = 4096;
const SOLO_BUDGET = 2 ** 16;
/** Turns in a row after which a CPU must let the others have one. */
const MAX_STINT = 400;
/** Spins, while a thread waits for a CPU, after which the spinning thread loses its own. */
const CROWDED_SPINS = 5;
/** After this many moves the rest of a run follows the default schedule, at full speed. */
const MAX_EXPLORED_MOVES = 100_000;
/** The turns of its target for which an interrupt may be late. */
const DELAYS = [0, 1, 4, 16];
/** A timer may fire early by this many time slices, as if the other CPUs had been slow. */
const TIMER_HORIZON = 10;
const SITE_MULTIPLIER = 0x9e3779b1;
const Site = { turn: 0, delay: 1, evict: 2 } as const;

interface Late {
  readonly arrival: Arrival;
  readonly cpu: number;
  turnsLeft: number;
}

/**
 * The policy under which schedules are explored. By default a CPU runs until it blocks or spins,
 * and messages arrive at once; a strategy departs from that. A CPU that has spun waits until every
 * other has had a turn, so no schedule starves anyone (Musuvathi and Qadeer, PLDI 2008).
 * Moves are made one after another, so the clock only orders timers and is no measure of speed.
 */
export class Explorer implements Policy {
  readonly deviations: Deviation[] = [];
  preemptions = 0;
  /** Counts the `turn` decisions. */
  decisions = 0;
  moves = 0;
  /** Every thread spins, and nothing can ever change. */
  isStuck = false;
  onPreemption: ((decision: Decision, option: number) => void) | undefined = undefined;

  private machine!: Machine;
  private points!: AccessPoints;
  private readonly spins = new SpinWatch();
  /** These three are by CPU. Times are counts of moves. */
  private readonly turns: (Turn | undefined)[] = [];
  private readonly offeredAt: number[] = [];
  private readonly yieldedAt: number[] = [];
  private readonly arrivals: Arrival[] = [];
  private readonly late: Late[] = [];
  /** Earliest first. */
  private timers: Arrival[] = [];
  private readonly occurrences = new Map<number, number>();
  private current!: Cpu;
  private hasJustRun = false;
  private hasYielded = false;
  private calledYield = false;
  private hasAcknowledged = false;
  /** The spinning CPUs have had a tick since the last system call. */
  private hasTicked = false;
  private crowdedSpins = 0;
  private stint = 0;
  private writesSeen = 0;
  private now = 0;

  constructor(private readonly strategy: Strategy) {}

  attach(machine: Machine): void {
    this.machine = machine;
    this.current = machine.board.cpus[0];
    this.points = new AccessPoints(machine.board);
    machine.board.addObserver((event) => {
      if (event.type === 'callBegan') this.hasTicked = false;
      if (event.type === 'callBegan' && event.name.endsWith('yield')) this.calledYield = true;
      if (event.type === 'acknowledgementSent' && event.cpu === this.current.index)
        this.hasAcknowledged = true;
    });
  }

  /** Whether the run was short enough for every point in it to be a decision. */
  get isExploring(): boolean {
    return this.moves <= MAX_EXPLORED_MOVES;
  }

  offer(move: Move): void {
    if (move.cpu) {
      this.turns[move.cpu.index] = move;
      this.offeredAt[move.cpu.index] = this.moves;
    } else if (move.isTimer) {
      this.timers = [...this.timers.filter((timer) => !timer.isCancelled), move].sort(
        (a, b) => a.time - b.time,
      );
    } else {
      this.send(move);
    }
  }

  next(): Move | undefined {
    if (this.hasJustRun) this.afterTurn();
    this.moves++;
    const arrival = this.arrivals.shift() ?? this.takeLate();
    if (arrival) return Object.assign(arrival, { time: this.now });

    while (this.timers[0]?.isCancelled) this.timers.shift();
    const timer = this.timers.at(0);
    const options = this.eligibleCpus();
    if (timer && (options.length === 0 || timer.time <= this.now || this.spins.awaitsTimer))
      return this.fireTimer();
    if (this.spins.isStuck && !this.hasTicked) this.tick();
    this.isStuck = this.spins.isStuck;
    if (options.length === 0 || this.isStuck) return undefined;

    const option = this.decideTurn(options, timer);
    if (option === FIRE_TIMER) return this.fireTimer();
    if (option === SWITCH_THREAD) this.current.expireSlice();
    return this.beginTurn(option === SWITCH_THREAD ? this.current.index : option, timer);
  }

  choose(count: number): number {
    const first = this.moves % count;
    return this.decide(
      'evict',
      Array.from({ length: count }, (_, way) => (first + way) % count),
      count,
    );
  }

  private send(arrival: Arrival): void {
    const cpu = this.machine.board.cpuAddresses.findIndex((address) => address === arrival.to);
    // To hold back an acknowledgement, or a message to a CPU that waits, is only to preempt that CPU.
    const matters = arrival.event.type !== 'acknowledge' && this.turns[cpu] !== undefined;
    const turnsLeft = matters ? this.decide('delay', DELAYS, 1) : 0;
    if (turnsLeft === 0) this.arrivals.push(arrival);
    else this.late.push({ arrival, cpu, turnsLeft });
  }

  private takeLate(): Arrival | undefined {
    if (this.late.length === 0) return undefined;
    const index = this.late.findIndex(({ cpu, turnsLeft }) => turnsLeft <= 0 || !this.turns[cpu]);
    return index < 0 ? undefined : this.late.splice(index, 1)[0].arrival;
  }

  /** A slice would end sooner or later, and a kernel may have left work for then, such as a lazy flush. */
  private tick(): void {
    for (const turn of this.turns) turn?.cpu.expireSlice();
    this.hasTicked = true;
    this.spins.enteredKernel();
  }

  private fireTimer(): Arrival {
    const timer = this.timers.shift() as Arrival;
    this.now = timer.time = Math.max(this.now, timer.time);
    this.spins.changed();
    return timer;
  }

  /** In turn from the current CPU, which comes last if it has yielded. */
  private eligibleCpus(): number[] {
    const { turns, offeredAt, yieldedAt } = this;
    let longestWaiting = Infinity;
    for (let cpu = 0; cpu < turns.length; cpu++)
      if (turns[cpu]) longestWaiting = Math.min(longestWaiting, offeredAt[cpu]);
    const eligible: number[] = [];
    const first = this.current.index + Number(this.hasYielded);
    for (let step = 0; step < turns.length; step++) {
      const cpu = (first + step) % turns.length;
      if (turns[cpu] && (yieldedAt[cpu] ?? 0) <= longestWaiting) eligible.push(cpu);
    }
    return eligible;
  }

  private decideTurn(options: number[], timer: Arrival | undefined): number {
    const { current } = this;
    const goesOn = options[0] === current.index && !this.hasYielded;
    const free = goesOn ? 1 : options.length;
    if (goesOn && current.exceptionLevel === 0 && this.isOversubscribed) options.push(SWITCH_THREAD);
    if (timer && this.isNear(timer)) options.push(FIRE_TIMER);
    if (options.length === 1) return options[0];
    this.decisions++;
    return this.decide('turn', options, free);
  }

  private decide(kind: Decision['kind'], options: readonly number[], free: number): number {
    if (!this.isExploring) return options[0];
    const { current, hasYielded } = this;
    const thread = this.points.tids[current.index] || -1 - current.index;
    const place = current.paths.at(-1)?.state.hash ?? Number(BigInt.asIntN(32, current.core.registers.pc));
    const site = Math.imul(Math.imul(thread, SITE_MULTIPLIER) ^ (place + Site[kind]), SITE_MULTIPLIER) >>> 2;
    const occurrence = this.occurrences.get(site) ?? 0;
    this.occurrences.set(site, occurrence + 1);

    const decision = { kind, site, occurrence, options, free, cpu: current.index, hasYielded };
    const option = this.strategy.decide(decision);
    if (option !== options[0]) this.deviations.push([site, occurrence, option]);
    if (options.indexOf(option) >= free) {
      this.preemptions++;
      this.onPreemption?.(decision, option);
    }
    return option;
  }

  private beginTurn(index: number, timer: Arrival | undefined): Turn {
    const turn = this.turns[index] as Turn;
    this.turns[index] = undefined;
    if (turn.cpu !== this.current || this.hasYielded) {
      this.stint = 0;
      this.points.beginStint();
    }
    this.current = turn.cpu;
    this.hasJustRun = true;
    for (const late of this.late) if (late.cpu === index) late.turnsLeft--;

    const hasCompany =
      this.turns.some(Boolean) || this.isOversubscribed || (timer !== undefined && this.isNear(timer));
    const isWatched = hasCompany && this.isExploring;
    this.points.setOn(isWatched);
    turn.cpu.advanceTo(this.now);
    turn.budget = Math.min(isWatched ? BUDGET : SOLO_BUDGET, (timer?.time ?? Infinity) - this.now);
    return turn;
  }

  private afterTurn(): void {
    const { current, points, spins } = this;
    this.hasJustRun = false;
    this.now = Math.max(this.now, current.cycles);
    if (points.writes !== this.writesSeen) spins.changed();
    this.writesSeen = points.writes;

    const isInGuest = current.hasExecuted && current.exceptionLevel === 0;
    const isWaiting = this.calledYield || (isInGuest && (current.isSpinning || points.isRereading));
    const hasSpun = isWaiting || (isInGuest && current.stop === 'budget');
    this.calledYield = false;
    if (hasSpun) spins.spun(current, isWaiting);
    if (current.paths.length > 0 && !current.isMasked) spins.enteredKernel();
    const mustGiveWay = hasSpun || ++this.stint >= MAX_STINT;
    // A CPU that only came to acknowledge may be left where it was, at no cost.
    this.hasYielded = mustGiveWay || this.hasAcknowledged;
    this.hasAcknowledged = false;
    if (!mustGiveWay) return;
    this.yieldedAt[current.index] = this.moves;
    if (isInGuest) this.rotateThreads();
  }

  /** A thread that waits for a CPU gets the spinning one's, unless another is about to come free. */
  private rotateThreads(): void {
    this.crowdedSpins = this.isOversubscribed ? this.crowdedSpins + 1 : 0;
    if (this.crowdedSpins < CROWDED_SPINS) return;
    this.crowdedSpins = 0;
    this.current.expireSlice();
  }

  private isNear(timer: Arrival): boolean {
    return timer.time - this.now <= TIMER_HORIZON * this.machine.board.settings.timeSlice;
  }

  private get isOversubscribed(): boolean {
    return this.machine.services.localScheduler?.isOversubscribed === true;
  }
}
