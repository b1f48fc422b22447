// Keeps the parallel engine busy with seeded cases, and fails on a hang, a lost message or a wrong result.
import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { printTable } from '../bench/support/measure.js';
import { MAX_WORKERS } from '../src/engine/parallel/run.js';
import { describeCase, soakCase } from './soak/cases.js';
import { tryCase } from './soak/trial.js';

const MINUTE = 60_000;
const CORES = availableParallelism();

/** What the summary counts, to show that the soak reached it. */
const TRAITS = {
  'race-free output to compare': ({ isRaceFree }) => isRaceFree,
  'more workers than cores': ({ workers }) => workers > CORES,
  'rings of one record': ({ ringRecords }) => ringRecords === 1,
  '128 CPUs': ({ plan }) => plan.machine.cpus === 128,
  swap: ({ plan }) => plan.machine.swap > 0,
};

function traitsOf(given) {
  const { kernel, machine, shootdown } = given.plan;
  const traits = Object.keys(TRAITS).filter((name) => TRAITS[name](given));
  return [
    `kernel ${kernel} on ${machine.mmu}`,
    `shootdown ${shootdown}`,
    ...traits.map((name) => `with ${name}`),
  ];
}

function numberThat(isValid, what) {
  return (text) => {
    if (text.trim() === '' || !isValid(Number(text))) throw new InvalidArgumentError(`Give ${what}.`);
    return Number(text);
  };
}

const whole = (least, most) =>
  numberThat(
    (n) => Number.isInteger(n) && n >= least && n <= most,
    `a whole number from ${least} to ${most}`,
  );
const positive = numberThat((n) => n > 0, 'a number above 0');
const manyWorkers = Math.min(Math.max(8, 2 * CORES), MAX_WORKERS);

const options = new Command('npm run load -- soak')
  .option('--minutes <number>', 'how long to go on', positive, 20)
  .option('--seed <number>', 'decides every case', whole(0, Number.MAX_SAFE_INTEGER), 1)
  .option('--workers <count>', 'the most that a case has', whole(2, MAX_WORKERS), manyWorkers)
  .option('--case <number>', 'repeat this case alone, until it fails', whole(1, Number.MAX_SAFE_INTEGER))
  .parse()
  .opts();
const { minutes, seed, workers: maxWorkers } = options;

const start = performance.now();
const minutesGone = () => (performance.now() - start) / MINUTE;
const counts = new Map();
let [runs, failures, minutesTold] = [0, 0, 0];
let longest = { seconds: 0 };

while (minutesGone() < minutes && !(options.case && failures > 0)) {
  runs++;
  const number = options.case ?? runs;
  const given = soakCase({ seed, number, maxWorkers });
  const title = `case ${number}: ${describeCase(given)}`;
  const began = performance.now();
  const problems = await tryCase(given);
  const seconds = (performance.now() - began) / 1000;
  if (seconds > longest.seconds) longest = { seconds, title };
  for (const trait of traitsOf(given)) counts.set(trait, (counts.get(trait) ?? 0) + 1);
  if (problems.length > 0) {
    failures++;
    const again = `Again: npm run load -- soak --seed ${seed} --workers ${maxWorkers} --case ${number}`;
    console.log([`  FAILED ${title}`, ...problems, again].join('\n    '));
  }
  if (minutesGone() >= minutesTold + 1) {
    minutesTold = Math.floor(minutesGone());
    console.log(`  ${minutesTold} min: ${runs} runs, ${failures} failed`);
  }
}

printTable(['cases', 'runs'], [...[...counts].sort(), ['all', runs], ['failed', failures]]);
console.log(`  The longest took ${longest.seconds.toFixed(1)} s: ${longest.title}`);
if (failures > 0) process.exitCode = 1;
