// Calls `run()` many times in one process. Memory and threads must stay level, and it must exit by itself.
//   --runs N
import { parseArgs } from 'node:util';
import { printTable } from '../bench/support/measure.js';
import { validate, wholeNumber } from '../src/input/validate.js';
import { watchCaller } from './many-runs/watch.js';

const MIB = 2 ** 20;
/** The most that the peak of the second half may be, as a multiple of the first half's. */
const LEVEL = 1.2;
const MEASURES = [
  { key: 'rss', heading: 'resident MiB', unit: MIB },
  { key: 'heapUsed', heading: 'main heap MiB', unit: MIB },
  { key: 'threads', heading: 'worker threads', unit: 1 },
];

const { values } = parseArgs({ options: { runs: { type: 'string' } } });
const samples = await watchCaller(validate(wholeNumber(100, 1e5), values.runs ?? 1000, '--runs'));

const halves = [samples.slice(0, samples.length / 2), samples.slice(samples.length / 2)];
const ratios = MEASURES.map(({ key }) => {
  const [first, second] = halves.map((half) => Math.max(...half.map((sample) => sample[key])));
  return second / first;
});
const rows = samples.map((sample) => [
  sample.runs,
  ...MEASURES.map(({ key, unit }) => Math.round(sample[key] / unit)),
]);
printTable(
  ['runs', ...MEASURES.map(({ heading }) => heading)],
  [...rows, ['second half / first', ...ratios.map((ratio) => ratio.toFixed(2))]],
);
const isLevel = ratios.every((ratio) => ratio <= LEVEL);
console.log(
  `  The process exited by itself. ${isLevel ? 'All is level.' : `FAILED: a ratio is over ${LEVEL}.`}`,
);
if (!isLevel) process.exitCode = 1;
