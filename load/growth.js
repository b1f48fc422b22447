// Ten times the pages, regions, threads or processes must cost at most 15 times the CPU time.
//   --only TEXT (the workloads whose names hold it)   --engine NAME
import { parseArgs } from 'node:util';
import { printTable } from '../bench/support/measure.js';
import { program, programFor, run } from '../src/index.js';
import { chooseName } from '../src/input/names.js';
import { WORKLOADS } from './growth/workloads.js';

const FACTOR = 10;
const MAX_RATIO = 15;
/** A run of this count is all start-up. */
const TINY = 2;
const ENGINES = { deterministic: { check: true }, parallel: { workers: 2 } };

function scenarioOf({ kernel, body, rounds = 1, settings }, count) {
  const repeated = (p) => p.repeat(rounds, () => body(p, count));
  const image = kernel === 'unix' ? program(repeated) : programFor(kernel, repeated);
  return { kernel, settings, program: image, machine: { cpus: 2, memory: '1GiB' } };
}

/** Of all threads, for running the scenarios in turn. */
async function cpuSeconds(scenarios, engine) {
  const start = process.cpuUsage();
  for (const scenario of scenarios) {
    const { ok, violations, processes } = await run(scenario, { engine, ...ENGINES[engine], time: '5m' });
    if (!ok) throw new Error(`The run failed: ${JSON.stringify(violations[0] ?? processes[0])}`);
  }
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/**
 * Ten small runs are set against one large one, so both sides do the same work and meet the same noise.
 * A cold JIT or start-up would weigh most on the small side, and so flatter the ratio: neither is counted.
 */
async function measure(workload, engine) {
  const { name, size } = workload;
  const [tiny, small, large] = [TINY, size, FACTOR * size].map((count) => scenarioOf(workload, count));
  await cpuSeconds([large, tiny], engine);
  const startUp = (await cpuSeconds(Array(FACTOR).fill(tiny), engine)) / FACTOR;
  // A run clears the memory that the one before it wrote, so a tiny one ends each side.
  const secondsOfOne = async (scenario, times) => {
    const total = await cpuSeconds([...Array(times).fill(scenario), tiny], engine);
    return (total - (times + 1) * startUp) / times;
  };
  const atSmall = await secondsOfOne(small, FACTOR);
  const atLarge = await secondsOfOne(large, 1);
  const hasPassed = atLarge <= MAX_RATIO * atSmall;
  if (!hasPassed) process.exitCode = 1;
  const seconds = [startUp, atSmall, atLarge].map((time) => time.toFixed(2));
  return [name, size, ...seconds, (atLarge / atSmall).toFixed(1), hasPassed ? '' : 'FAILED'];
}

const { values } = parseArgs({ options: { only: { type: 'string' }, engine: { type: 'string' } } });
const names = Object.keys(ENGINES);
const engines = values.engine ? [chooseName('engine', values.engine, names)] : names;
const chosen = WORKLOADS.filter(({ name }) => name.includes(values.only ?? ''));
if (chosen.length === 0) throw new Error(`No workload's name holds "${values.only}".`);

for (const engine of engines) {
  const rows = [];
  for (const workload of chosen) rows.push(await measure(workload, engine));
  printTable([`${engine}, CPU seconds`, 'n', 'start-up', 'at n', `at ${FACTOR} n`, 'ratio', ''], rows);
}
