// Guest speed beside qemu-aarch64: whole commands, start-up and translation included.
import { commandsFor } from './support/guests.js';
import { formatRatio, formatSeconds, interleavedMedians, printTable } from './support/measure.js';

const WORKLOADS = ['sort', 'recursion', 'bytecode', 'hash', 'matrix', 'chase', 'strings', 'malloc'];
/** Seven of its eight loads miss the TLB. */
const BEYOND_TLB = 'chase-far';
const ROUNDS = 3;

async function measure(workload) {
  const { qemu, corewalk } = commandsFor('compute.c', workload);
  const tasks = {
    qemu,
    parallel: () => corewalk('--cpus=1'),
    checked: () => corewalk('--cpus=1', '--engine=deterministic', '--check'),
  };
  return interleavedMedians(tasks, ROUNDS);
}

function geometricMeans(results) {
  const meanOf = (task) =>
    results.reduce((product, result) => product * result[task] ** (1 / results.length), 1);
  return { qemu: meanOf('qemu'), parallel: meanOf('parallel'), checked: meanOf('checked') };
}

function rowOf(name, { qemu, parallel, checked }) {
  const ratios = [qemu / parallel, parallel / checked];
  return [name, ...[qemu, parallel, checked].map(formatSeconds), ...ratios.map(formatRatio)];
}

const results = [];
for (const workload of WORKLOADS) results.push(await measure(workload));
const far = await measure(BEYOND_TLB);
printTable(
  [
    'workload',
    'qemu-aarch64',
    'parallel',
    'deterministic',
    'parallel beside QEMU',
    'deterministic beside parallel',
  ],
  [
    ...WORKLOADS.map((workload, index) => rowOf(workload, results[index])),
    rowOf('geometric mean', geometricMeans(results)),
    rowOf(BEYOND_TLB, far),
    rowOf('geometric mean of all', geometricMeans([...results, far])),
  ],
);
