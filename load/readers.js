// Gives every reader seeded mutations of good files. Each must end in a result or a clear refusal, within a cap
// on time and memory. The cases run on a worker thread, which this one watches and can stop.
//   --cases N (of each reader)   --seed N (the first)   --reader NAME   --keep FOLDER (for the last case's files)
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { printTable } from '../bench/support/measure.js';
import { chooseName } from '../src/input/names.js';
import { validate, wholeNumber } from '../src/input/validate.js';
import { casesOf, READERS } from './readers/cases.js';

const MAX_CPU_SECONDS = 5;
/** For a case that waits, and so uses no CPU. */
const MAX_ELAPSED_SECONDS = 60;
const MAX_RESIDENT_MIB = 1536;
/** As the command line has. A worker's own is four times that, and would hide overflows. */
const STACK_MIB = 1;
const WATCH_MILLISECONDS = 50;
const STACK_LINES = 4;

function serve() {
  const runCase = casesOf(workerData.reader, { folder: workerData.folder, mayCompile: true });
  parentPort.on('message', async (seed) => {
    const answer = await runCase(seed).then(
      (outcome) => ({ outcome }),
      (error) => ({ outcome: 'failure', cause: error.stack.split('\n', STACK_LINES).join('\n') }),
    );
    parentPort.postMessage(answer);
  });
  parentPort.postMessage('ready');
}

async function startWorker(reader, folder) {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { reader, folder },
    resourceLimits: { stackSizeMb: STACK_MIB },
  });
  await once(worker, 'message');
  return worker;
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** `isLost` says that the worker can do no other case. */
async function watchCase(worker, seed) {
  const [cpuBefore, start] = [cpuSeconds(), performance.now()];
  const cap = new AbortController();
  const watch = setInterval(() => {
    if (cpuSeconds() - cpuBefore > MAX_CPU_SECONDS)
      cap.abort(`It took over ${MAX_CPU_SECONDS} s of CPU time.`);
    if (performance.now() - start > MAX_ELAPSED_SECONDS * 1000) cap.abort('It waits for ever.');
    if (process.memoryUsage.rss() > MAX_RESIDENT_MIB * 2 ** 20)
      cap.abort(`It took over ${MAX_RESIDENT_MIB} MiB.`);
  }, WATCH_MILLISECONDS);
  worker.postMessage(seed);
  const [answer] = await once(worker, 'message', { signal: cap.signal }).catch((error) => [
    { outcome: 'failure', cause: cap.signal.reason ?? error.stack, isLost: true },
  ]);
  clearInterval(watch);
  return { ...answer, seconds: cpuSeconds() - cpuBefore };
}

/** Returns the reader's row of the table. */
async function check(reader, seeds, folder) {
  const counts = { result: 0, refusal: 0, failure: 0 };
  let slowest = 0;
  let worker;
  for (const seed of seeds) {
    worker ??= await startWorker(reader, folder);
    const { outcome, cause, isLost, seconds } = await watchCase(worker, seed);
    counts[outcome]++;
    slowest = Math.max(slowest, seconds);
    if (outcome !== 'failure') continue;
    console.log(`FAILED: npm run load -- readers --reader ${reader} --seed ${seed} --cases 1\n${cause}\n`);
    process.exitCode = 1;
    if (!isLost) continue;
    await worker.terminate();
    worker = undefined;
  }
  await worker?.terminate();
  return [reader, counts.result, counts.refusal, counts.failure, slowest.toFixed(2)];
}

async function main() {
  const text = { type: 'string' };
  const { values } = parseArgs({ options: { cases: text, seed: text, reader: text, keep: text } });
  const cases = validate(wholeNumber(1, 1e7), values.cases ?? 1000, '--cases');
  const first = validate(wholeNumber(0, 1e15), values.seed ?? 1, '--seed');
  const seeds = Array.from({ length: cases }, (_, index) => first + index);
  const names = Object.keys(READERS);
  const readers = values.reader ? [chooseName('reader', values.reader, names)] : names;

  const folder = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), 'corewalk-readers-'));
  mkdirSync(folder, { recursive: true });
  const rows = [];
  try {
    for (const reader of readers) rows.push(await check(reader, seeds, folder));
  } finally {
    if (!values.keep) rmSync(folder, { recursive: true });
  }
  printTable(['reader', 'results', 'refusals', 'failures', 'slowest, CPU s'], rows);
  console.log(`  At most ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB were resident.`);
}

if (isMainThread) await main();
else serve();
