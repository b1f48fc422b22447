import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { type Remote, transfer, wrap } from 'comlink';
import { InputError } from '../../input/input-error.js';
import { endpointOf } from './endpoint.js';
import type { InputMessage, Layout, WorkerControl, WorkerReport, WorkerSetup } from './protocol.js';
import { releaseThread, takeThread } from './threads.js';

interface Member {
  readonly thread: Worker;
  readonly control: Remote<WorkerControl>;
  readonly ports: { readonly port1: MessagePort; readonly port2: MessagePort };
  readonly stopListening: () => void;
}

/** One for a thread's whole life: when a proxy is collected, Comlink tells the thread to stop answering. */
const controls = new WeakMap<Worker, Remote<WorkerControl>>();
/** The memory of each thread's last run, for which it has translated code. */
const memories = new WeakMap<Worker, WebAssembly.Memory>();

/** A run's worker threads. Every call rejects as soon as any of them throws or dies. */
export class Crew {
  private readonly members: Member[];
  private readonly death: Promise<never>;
  private reject: (error: unknown) => void = () => {};
  private hasFailed = false;

  constructor(
    count: number,
    private readonly memory: WebAssembly.Memory,
    private readonly onReport: (report: WorkerReport) => void,
  ) {
    this.death = new Promise<never>((_, reject) => (this.reject = reject));
    this.death.catch(() => {});
    this.members = Array.from({ length: count }, (_, index) => this.hire(index));
  }

  async start(setup: Omit<WorkerSetup, 'worker' | 'port'>): Promise<Layout> {
    const starts = this.members.map(({ thread, control, ports: { port2: port } }, worker) => {
      const memory = memories.get(thread) === this.memory ? undefined : this.memory;
      memories.set(thread, this.memory);
      return control.start(transfer({ ...setup, worker, port }, [port as unknown as Transferable]), memory);
    });
    const [layout] = await this.guard(Promise.all(starts));
    return layout;
  }

  /** Resolves when the workers are held, and all that they said has been heard. */
  async run(): Promise<void> {
    await this.guard(Promise.all(this.members.map(({ control }) => control.run())));
    for (const { ports } of this.members) {
      for (let next; (next = receiveMessageOnPort(ports.port1));) this.onReport(next.message as WorkerReport);
    }
  }

  query(): Promise<ReturnType<WorkerControl['query']>> {
    return this.guard(this.members[0].control.query());
  }

  giveInput(message: InputMessage): void {
    this.members[0].ports.port1.postMessage(message);
  }

  /** Makes the call in progress reject. */
  fail(error: unknown): void {
    this.hasFailed = true;
    this.reject(error);
  }

  /** Runs a listener from a timer or a port. If it throws, the run fails, not the process. */
  attempt(listener: () => void): void {
    try {
      listener();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Threads are kept for later runs if they may be, unless this one failed: they could be doing anything. */
  async dismiss(mayBeKept: boolean): Promise<void> {
    for (const { stopListening } of this.members) stopListening();
    const threads = this.members.map(({ thread }) => thread);
    // In reverse, so that each is likely to have the same CPUs next time.
    if (mayBeKept && !this.hasFailed) threads.reverse().forEach(releaseThread);
    else await Promise.all(threads.map((thread) => thread.terminate()));
  }

  private hire(index: number): Member {
    const thread = takeThread((idle) => memories.get(idle) === this.memory);
    const control = controls.get(thread) ?? wrap<WorkerControl>(endpointOf(thread));
    controls.set(thread, control);
    const died = (reason: string): void => this.fail(new Error(`Worker thread ${index} died: ${reason}`));
    const onError = (error: Error): void => died(error.message);
    const onExit = (code: number): void => died(`it exited with status ${code}`);
    const onMessage = (report: WorkerReport): void => this.attempt(() => this.onReport(report));
    const ports = new MessageChannel();
    thread.on('error', onError).on('exit', onExit);
    ports.port1.on('message', onMessage);
    const stopListening = (): void => {
      thread.off('error', onError).off('exit', onExit);
      ports.port1.off('message', onMessage).close();
    };
    return { thread, control, ports, stopListening };
  }

  private async guard<Value>(call: Promise<Value>): Promise<Value> {
    try {
      return await Promise.race([call, this.death]);
    } catch (error) {
      this.hasFailed = true;
      // An error's class does not cross threads.
      throw error instanceof Error && error.name === 'InputError' ? new InputError(error.message) : error;
    }
  }
}
