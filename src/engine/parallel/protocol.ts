/** What the main thread and the workers say to each other, apart from the rings. */
import type { MessagePort } from 'node:worker_threads';
import type { Stats } from '../../hardware/counters.js';
import type { Notice } from '../../services/notice.js';
import type { Remains } from '../machine.js';
import type { Footprint } from '../memories.js';
import type { Plan } from '../scenario/plan.js';
import type { EventBatch, FeedSetup } from './event-feed.js';

export interface WorkerSetup {
  readonly plan: Plan;
  readonly worker: number;
  readonly workers: number;
  readonly ringRecords: number;
  readonly seed: number;
  readonly plainCharts: boolean;
  readonly check: boolean;
  /** The host's monotonic clock at the start of the run, in nanoseconds. */
  readonly origin: bigint;
  /** Undefined while nobody looks. */
  readonly feed: FeedSetup | undefined;
  /** Carries reports out, and standard input in. A worker uses it without leaving its loop. */
  readonly port: MessagePort;
}

/** Where a machine has put things in its memory. */
export interface Layout {
  /** The offset of the counters. */
  readonly counters: number;
  readonly footprint: Footprint;
}

/** A worker's side of the control plane, which Comlink carries. */
export interface WorkerControl {
  /** Builds the worker's part of the machine. With no `memory`, it uses that of its last run. */
  start(setup: WorkerSetup, memory: WebAssembly.Memory | undefined): Promise<Layout>;
  /** Runs until the switchboard holds the workers. It can be called again after that. */
  run(): void;
  query(): { cpus: Stats[]; remains: Remains };
}

export type WorkerReport = Notice | EventBatch;

/** Undefined `bytes` is the end of standard input. */
export interface InputMessage {
  readonly bytes: Uint8Array | undefined;
}

const NOTICE_OVERHEAD = 256;

/** What a notice counts for against the limit on unread ones. */
export function weightOf(notice: Notice): number {
  return NOTICE_OVERHEAD + (notice.type === 'output' ? notice.bytes.length : 0);
}
