// What benchmarks share. They run in the repository's root folder.
import { spawnSync } from 'node:child_process';
import { formatTable } from '../../src/report/table.js';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median seconds of each task, by name. The tasks take turns, so that a change in the host's
 * load falls on all alike.
 */
export async function interleavedMedians(tasks, rounds = 5) {
  const samples = Object.entries(tasks).map(([name, task]) => ({ name, task, seconds: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const { task, seconds } of samples) {
      const start = performance.now();
      await task();
      seconds.push((performance.now() - start) / 1000);
    }
  }
  return Object.fromEntries(samples.map(({ name, seconds }) => [name, median(seconds)]));
}

/** Runs a command and returns its output. One that fails has measured nothing, so it throws. */
export function command(file, ...args) {
  const { status, stdout, stderr, error } = spawnSync(file, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error?.code === 'ENOENT') throw new Error(`This benchmark needs ${file}. .ci/run names its package.`);
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} failed:\n${stderr}`, { cause: error });
  return stdout;
}

export function corewalk(...args) {
  return command(process.execPath, 'dist/cli.js', ...args);
}

/** Prints rows under headings, the first column to the left and the rest to the right. */
export function printTable(headings, rows) {
  const cells = [headings, ...rows].map((row) => row.map(String));
  for (const line of formatTable(cells, 'lr')) console.log(`  ${line}`);
}

export const formatSeconds = (seconds) => `${seconds.toFixed(2)} s`;
export const formatRatio = (ratio) => `${ratio.toFixed(2)}×`;
