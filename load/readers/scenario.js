// JSON scenarios, which are then run.
import { readFileSync } from 'node:fs';
import { planOf } from '../../src/engine/scenario/plan.js';
import { DEFAULT_PRICES } from '../../src/hardware/settings.js';
import { program } from '../../src/index.js';
import { scenarioOf } from '../../src/scenarios/built-in.js';
import { SCENARIOS } from '../../src/scenarios/catalogue.js';
import { SHOOTDOWN_STRATEGIES } from '../../src/services/shootdown/strategies.js';
import { storedScenarioOf } from '../../src/stress/replay/stored-scenario.js';
import { mutateText } from './mutate-bytes.js';
import { mutateJson } from './mutate-json.js';
import { runBriefly } from './use.js';

/** Short ones, of every kernel. */
const BUILT_IN = [
  'fork-cow',
  'shootdown',
  'script',
  'swap-in-twice',
  'osdi-raw-loader',
  'osdi-copy-on-write',
  'mobius-fork',
  'mobius-shared',
  'f9-map',
  'f9-kill',
  'lukos-threads',
  'lukos-copy',
  'roadrunner-exec',
];

const MACHINE_LIMITS = {
  cpus: [1, 33, 256],
  cpusPerSocket: [1, 256],
  memory: ['64KiB', '68KiB', '96KiB', '132KiB', '260KiB', '1028KiB', '4100KiB', '3GiB'],
  swap: ['4KiB', '3GiB'],
  tlbEntries: [1, 4, 8, 16, 16384],
  tlbWays: [1, 2],
  walkCacheEntries: [0, 1, 16384],
  asidBits: [0, 1, 2],
  addressBits: [31, 32, 39, 40, 48],
  frequency: [1e6, 1e10],
  timeSlice: [500, 1e9],
};
const PRICE_LIMITS = Object.fromEntries(Object.keys(DEFAULT_PRICES).map((name) => [name, [0, 0, 1e9]]));

/** Built-in scenarios as JSON, with every default spelled out. */
export function storedScenarios() {
  const chosen = BUILT_IN.map((name) => SCENARIOS.find((each) => each.name === name));
  return chosen.map((each) => storedScenarioOf(planOf(scenarioOf(each))));
}

/** The fields that a stored scenario never has. */
function handWritten(files) {
  files.save('echo', program((p) => p.print(p.read(p.buffer(8), 8))).image);
  files.save('variant.mjs', readFileSync('test/kernels/f9/fixtures/no-interrupts.js'));
  const random = { seed: 1, raceFree: true, swaps: false };
  return [
    JSON.parse(readFileSync('test/cli/fixtures/version-1.json', 'utf8')),
    { machine: { preset: 'server-16', cpusPerSocket: 2 }, program: 'echo', ignore: ['leak'] },
    { machine: { mmu: 'ppc32', replacement: 'clock' }, shootdown: 'latr', program: { random } },
    { machine: { mmu: 'r3000' }, shootdown: 'batched', programs: [{ random }, 'echo'] },
    { machine: { mmu: 'r4000' }, program: 'echo', expect: { stdout: ['0', '1'], signal: 'SIGSEGV' } },
    { program: 'echo', files: { '/a': 'echo', '/b/c': { text: 'c' } }, measure: { operation: 'fault' } },
    { program: 'echo', variants: [{ module: 'variant.mjs', export: 'default' }] },
    { program: 'echo', shootdown: { module: 'variant.mjs', export: 'default' } },
  ];
}

/** A machine with several fields at their limits, which changes of one field at a time seldom reach. */
function withExtremes(random, sample) {
  const extremeOf = (limits) => {
    const names = Array.from({ length: random.below(5) }, () => random.pick(Object.keys(limits)));
    return Object.fromEntries(names.map((name) => [name, random.pick(limits[name])]));
  };
  const prices = { ...sample.machine?.prices, ...extremeOf(PRICE_LIMITS) };
  const machine = { ...sample.machine, ...extremeOf(MACHINE_LIMITS), prices };
  return {
    ...sample,
    machine,
    shootdown: random.pick([sample.shootdown, random.pick(SHOOTDOWN_STRATEGIES).name]),
  };
}

export function scenario({ files }) {
  const samples = [...storedScenarios(), ...handWritten(files)];
  return (random) => {
    const sample = random.pick(samples);
    const inSyntax = () => mutateText(random, JSON.stringify(sample, null, 1));
    const inStructure = () => JSON.stringify(mutateJson(random, sample, samples));
    const inMachine = () => JSON.stringify(withExtremes(random, sample));
    const damage = random.pick([inSyntax, inMachine, inMachine, inStructure, inStructure, inStructure]);
    const path = files.save('scenario.json', damage());
    return () => runBriefly(path);
  };
}
