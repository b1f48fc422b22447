// The soak's cases. A seed and a number decide everything about one, but for the host's timing.
import { Random } from '../../src/actors/random.js';
import { planOf } from '../../src/engine/scenario/plan.js';
import { shootdownsFor } from '../../src/engine/scenario/shootdown.js';
import { KERNELS } from '../../src/kernels/kernels.js';
import { FUTURE_WORK } from '../../src/kernels/roadrunner/settings.js';
import { scenarioOf } from '../../src/scenarios/built-in.js';
import { SCENARIOS } from '../../src/scenarios/catalogue.js';
import { WORKLOADS } from '../../src/scenarios/workloads/workloads.js';

const KIB = 1024;
const CPUS = [2, 2, 3, 3, 4, 4, 5, 8, 16, 33, 64, 128];
const RING_RECORDS = [1, 1, 2, 4, 256];
/** In cycles. The shortest preempts a thread after a few instructions. */
const TIME_SLICES = [2000, 20_000, 1_000_000];
/** A racy program that swaps fills this much, and a machine with so little evicts all the time. */
const SWAPPING_MEMORY = 288 * KIB;

const coin = (random) => random.below(2) === 0;
const oneIn = (count, random) => random.below(count) === 0;
const programSeed = (random) => random.below(2 ** 31);

/** For each kernel, a choice of the settings that change how it works but not what a program sees. */
const SETTINGS = {
  unix: (random) => ({ locks: random.pick(['space', 'region']) }),
  roadrunner: (random) => Object.fromEntries(FUTURE_WORK.map(({ name }) => [name, coin(random)])),
};

/** Few ASIDs and small TLBs, so that short programs reach rollover and eviction. */
function crampedMachine(random) {
  return { asidBits: random.pick([2, 3, 6]), tlbEntries: 16, timeSlice: random.pick(TIME_SLICES) };
}

function raceFree(random) {
  const program = { random: { seed: programSeed(random), raceFree: true } };
  const memory = coin(random) ? {} : { memory: SWAPPING_MEMORY, swap: '1MiB' };
  return { name: 'race-free', machine: { ...crampedMachine(random), ...memory }, program };
}

function racy(random) {
  const count = random.pick([1, 2, 4, 12]);
  const swaps = oneIn(3, random);
  const programs = Array.from({ length: count }, () => ({ random: { seed: programSeed(random), swaps } }));
  const replacement = random.pick(['lru', 'random']);
  const memory = swaps ? { memory: count * SWAPPING_MEMORY, swap: '16MiB', replacement } : {};
  return { name: 'racy', machine: { ...crampedMachine(random), ...memory }, programs };
}

const workload = (random) => scenarioOf(random.pick(WORKLOADS));

function builtInFor(kernel) {
  const scenarios = SCENARIOS.filter((scenario) => scenario.kernel === kernel.name);
  return (random) => scenarioOf(random.pick(scenarios));
}

/** They take turns, so that even a short soak meets every kernel. */
const SOURCES = [raceFree, racy, workload, ...KERNELS.map(builtInFor), raceFree, racy];

/** Chooses what the scenario leaves open. What it states may be what its expectations count on. */
function varied(scenario, random) {
  const kernel = KERNELS.find(({ name }) => name === (scenario.kernel ?? 'unix'));
  const machine = { cpus: random.pick(CPUS), mmu: random.pick(kernel.mmus), ...scenario.machine };
  const settings = { ...SETTINGS[kernel.name]?.(random), ...scenario.settings };
  const chosen = { ...scenario, machine, settings };
  return { shootdown: random.pick(shootdownsFor(planOf(chosen).machine)), ...chosen };
}

export function soakCase({ seed, number, maxWorkers }) {
  const random = new Random(seed, number);
  const source = SOURCES[number % SOURCES.length];
  const plan = planOf(varied(source(random), random));
  const workers = coin(random) ? 2 : 2 + random.below(maxWorkers - 1);
  return {
    plan,
    seed: programSeed(random),
    workers: Math.min(workers, plan.machine.cpus),
    ringRecords: random.pick(RING_RECORDS),
    check: !oneIn(4, random),
    /** A reader of events holds the workers back, which gives other timings. */
    isTapped: plan.machine.cpus <= 8 && oneIn(12, random),
    isRaceFree: source === raceFree,
  };
}

export function describeCase({ plan, workers, ringRecords, check, isTapped }) {
  const { kernel, machine, shootdown, settings } = plan;
  return [
    `${plan.name} on ${kernel}`,
    machine.mmu,
    `${machine.cpus} CPUs`,
    `${workers} workers`,
    `rings of ${ringRecords}`,
    `shootdown ${shootdown}`,
    ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
    ...Object.entries({ swap: machine.swap > 0, checked: check, tapped: isTapped })
      .filter(([, isOn]) => isOn)
      .map(([word]) => word),
  ].join(', ');
}
