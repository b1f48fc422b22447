// A user's program that calls `run()` many times, and prints a line of JSON after each tenth of them.
// It never calls `process.exit`. Its argument is the number of runs.
import assert from 'node:assert/strict';
import { program, programFor, run } from 'corewalk';

const BATCHES = 10;
const RUNS_AT_ONCE = [1, 1, 2, 5];
const MEMORIES = ['4MiB', '64MiB', '1GiB'];
const ENGINES = [{ workers: 2 }, { engine: 'deterministic' }, { workers: 1 }, { workers: 3 }];
/** In milliseconds. The first is before the run starts. */
const ABORT_DELAYS = [undefined, 0, 3, 30, 100];
const ABORT_EVERY = 7;
const PAGE = 4096;

const inTurn = (choices, number) => choices[number % choices.length];

/** Each run has a program of its own, so that whatever is cached by content keeps growing. */
function printing(number) {
  if (number % 5 === 0) return { kernel: 'lukos', program: programFor('lukos', (p) => p.print(number)) };
  const body = (p) => {
    const page = p.mmap({ length: PAGE });
    p.join(p.thread(() => p.store(page, number)));
    p.wait(p.fork(() => p.store(page, 0)));
    p.print(p.load(page));
  };
  return { program: program(body) };
}

const endless = program((p) => {
  const churn = () => p.repeat(2 ** 40, () => p.munmap(p.mmap({ length: PAGE, populate: true }), PAGE));
  p.thread(churn);
  churn();
});

async function runOne(number) {
  const machine = { cpus: 3, memory: inTurn(MEMORIES, number) };
  const options = inTurn(ENGINES, number);
  if (number % ABORT_EVERY !== 0) {
    const { ok, stdout } = await run({ ...printing(number), machine }, options);
    return assert.deepEqual({ ok, stdout }, { ok: true, stdout: String(number) });
  }
  const delay = inTurn(ABORT_DELAYS, number);
  const signal = delay === undefined ? AbortSignal.abort() : AbortSignal.timeout(delay);
  const { stopped } = await run({ program: endless, machine }, { ...options, signal });
  assert.equal(stopped, 'signal');
}

function sample(runs) {
  globalThis.gc?.();
  const { rss, heapUsed } = process.memoryUsage();
  return { runs, rss, heapUsed, threads: process.report.getReport().workers.length };
}

const total = Number(process.argv[2]);
let [started, groups] = [0, 0];
for (let batch = 1; batch <= BATCHES; batch++) {
  const end = Math.ceil((total * batch) / BATCHES);
  while (started < end) {
    const length = Math.min(inTurn(RUNS_AT_ONCE, groups++), end - started);
    await Promise.all(Array.from({ length }, () => runOne(++started)));
  }
  console.log(JSON.stringify(sample(started)));
}
