import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** In milliseconds: how long the caller may take for each run, and to exit after the last. */
const PATIENCE = { run: 5000, exit: 3000 };

/** Runs the caller, and returns its samples. Throws if it fails, hangs or does not exit by itself. */
export async function watchCaller(runs, patience = PATIENCE) {
  const child = spawn(process.execPath, ['--expose-gc', 'load/many-runs/caller.js', runs], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const samples = [];
  let watchdog = setTimeout(() => child.kill(), patience.run * runs);
  for await (const line of createInterface({ input: child.stdout })) {
    samples.push(JSON.parse(line));
    if (samples.at(-1).runs < runs) continue;
    clearTimeout(watchdog);
    watchdog = setTimeout(() => child.kill(), patience.exit);
  }
  const [status] = await closed;
  clearTimeout(watchdog);
  const done = samples.at(-1)?.runs ?? 0;
  if (done < runs) throw new Error(`The caller ${child.killed ? 'hung' : 'failed'} after ${done} runs.`);
  if (status !== 0) throw new Error('The caller did not exit by itself.');
  return samples;
}
