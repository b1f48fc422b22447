/** Worker threads. This module imports next to nothing, so that threads can start before the rest loads. */
import { availableParallelism } from 'node:os';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { distUrl } from '../../input/dist-url.js';
import { IdlePool } from '../idle-pool.js';

export const MAX_IDLE_THREADS = Math.max(16, availableParallelism());

/** A thread takes some tenths of a second to load the simulator, and longer to optimise it. */
const idle = new IdlePool<Worker>(MAX_IDLE_THREADS, (thread) => void thread.terminate());

function startThread(): Worker {
  // Flags such as --input-type and --inspect are for the main thread alone.
  const thread = new Worker(distUrl('workers/host.js'), { execArgv: [], env: SHARE_ENV });
  // If it dies while idle, a run that starts another in its place meets the same error, and reports it.
  const forget = (): void => void idle.take((other) => other === thread);
  return thread.on('error', forget).on('exit', forget);
}

/** Lets threads load the simulator while this one does. */
export function startSpareThreads(count: number): void {
  for (let missing = count - idle.size; missing > 0; missing--) releaseThread(startThread());
}

export function takeThread(isPreferred: (thread: Worker) => boolean): Worker {
  const thread = idle.take(isPreferred) ?? idle.take() ?? startThread();
  thread.ref();
  return thread;
}

/** Keeps a thread for a later run. It does not delay the exit. */
export function releaseThread(thread: Worker): void {
  thread.unref();
  idle.put(thread);
}

export async function endIdleThreads(): Promise<void> {
  for (let thread; (thread = idle.take());) await thread.terminate();
}
