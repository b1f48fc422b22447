import type { Measure } from '../engine/scenario/scenario.js';
import type { Board } from '../hardware/board.js';
import { Counter, type Stats, totalOf } from '../hardware/counters.js';
import type { Observation } from '../hardware/observation.js';
import { type Part, PARTS, percentile, type Sample, type Split } from './figures.js';

const MICROSECONDS_PER_SECOND = 1e6;

/** A CPU's counters, or the sum of several. */
type Row = Float64Array;

/** The machine at one moment. */
interface Reading {
  readonly time: number;
  readonly counters: Row;
}

/** Times one kind of operation on a machine that is all on this thread. It changes nothing in the run. */
export class Meter {
  private readonly rows: Row[];
  /** By CPU, the outermost operation being timed. */
  private readonly open = new Map<number, { depth: number; before: Row }>();
  private latencies: number[] = [];
  private inOperations: Row;
  private start: Reading;
  private end: Reading | undefined = undefined;
  hasSeenMarker = false;

  constructor(
    private readonly board: Board,
    private readonly measure: Measure,
  ) {
    this.rows = board.cpus.map(({ index }) => board.counters.rowOf(index));
    this.inOperations = new Float64Array(this.rows[0].length);
    this.start = this.read(0);
    board.addObserver((event) => this.observe(event));
  }

  /** For a run that has ended. */
  sample(): Sample {
    const { frequency } = this.board.settings;
    const stats: Stats = totalOf(this.board.counters.perCpu());
    const end = this.end ?? this.read(stats.cycles);
    const spent = end.counters.map((value, index) => value - this.start.counters[index]);
    const operations = this.latencies.length;
    const simulatedSeconds = (end.time - this.start.time) / frequency;
    const figures = { operations, simulatedSeconds, ...sharesOf('machine', spent) };
    if (operations === 0) return { stats, figures };

    const sorted = this.latencies.toSorted((a, b) => a - b);
    const microseconds = (fraction: number): number =>
      (percentile(sorted, fraction) * MICROSECONDS_PER_SECOND) / frequency;
    const ofOperations = {
      operationsPerSecond: operations / simulatedSeconds,
      medianMicroseconds: microseconds(0.5),
      p99Microseconds: microseconds(0.99),
      interruptsPerOperation: spent[Counter.ipis] / operations,
      ...sharesOf('operation', this.inOperations),
    };
    return { stats, figures: { ...figures, ...ofOperations } };
  }

  private observe(event: Observation): void {
    if (this.end) return;
    if (event.type === 'callBegan' && event.name === this.measure.between) this.mark(event.cpu);
    if (
      event.type === 'operationBegan' &&
      event.name === this.measure.operation &&
      !this.open.has(event.cpu)
    ) {
      this.open.set(event.cpu, { depth: event.depth, before: this.rows[event.cpu].slice() });
    }
    if (event.type === 'operationEnded') this.ended(event.cpu, event.depth);
  }

  private mark(cpu: number): void {
    const now = this.read(this.rows[cpu][Counter.cycles]);
    if (this.hasSeenMarker) {
      this.end = now;
      return;
    }
    this.hasSeenMarker = true;
    this.start = now;
    this.latencies = [];
    this.inOperations.fill(0);
  }

  /** A program also waits for the way into the kernel and back, so each operation is charged one of those. */
  private ended(cpu: number, depth: number): void {
    const timed = this.open.get(cpu);
    if (timed?.depth !== depth) return;
    this.open.delete(cpu);
    const { exceptionEntry, exceptionReturn } = this.board.settings.prices;
    const spent = this.rows[cpu].map((value, index) => value - timed.before[index]);
    spent[Counter.cycles] += exceptionEntry + exceptionReturn;
    this.latencies.push(spent[Counter.cycles]);
    spent.forEach((value, index) => (this.inOperations[index] += value));
  }

  private read(time: number): Reading {
    const counters = new Float64Array(this.rows[0].length);
    for (const row of this.rows) row.forEach((value, index) => (counters[index] += value));
    return { time, counters };
  }
}

function sharesOf(split: Split, spent: Row): Sample['figures'] {
  const busy = spent[Counter.cycles] - spent[Counter.idleCycles];
  const accounts = {
    lockWait: spent[Counter.lockWaitCycles],
    shootdownWait: spent[Counter.shootdownCycles],
    handlers: spent[Counter.handlerCycles],
    refills: spent[Counter.refillCycles],
  };
  const work = Object.values(accounts).reduce((rest, cycles) => rest - cycles, busy);
  const cycles: Record<Part, number> = { work, ...accounts };
  return Object.fromEntries(PARTS.map((part) => [`${split}.${part}`, cycles[part] / busy]));
}
