import * as v from 'valibot';
import type { RandomProgram } from '../../guest/random/program.js';
import { DEFAULT_PRICES, type Prices } from '../../hardware/settings.js';
import { InputError } from '../../input/input-error.js';
import { fields, validate, wholeNumber } from '../../input/validate.js';

export const SCENARIO_VERSION = 1;
export const MAX_CPUS = 256;
const MAX_PROGRAMS = 256;
const MAX_VARIANTS = 256;
const MAX_TLB_ENTRIES = 16384;

/** A program's bytes, or where to find them. A path is relative to the scenario's file. */
export interface ProgramSource {
  image?: Uint8Array;
  file?: string;
  base64?: string;
  /** A `Script` to run. An image is then optional: it is loaded, but not entered. */
  script?: CodeReference;
  /** A random program over the memory calls. `stress` makes a new one for each run. */
  random?: RandomProgram;
  /** The kernel that it was built for. Any other refuses it. */
  kernel?: string;
  /** Its `argv[0]`. */
  name?: string;
  args?: readonly string[];
}

/** What a guest's file holds. `file` is a host path, relative to the scenario's file. */
export interface FileSource {
  file?: string;
  text?: string;
  base64?: string;
  bytes?: Uint8Array;
}

export interface MachineOptions {
  /** A machine to start from. The other fields change it. */
  preset?: string;
  cpus?: number;
  cpusPerSocket?: number;
  mmu?: string;
  /** Bytes, or text such as `'64MiB'`. */
  memory?: number | string;
  /** The size of the swap disk. There is none by default. */
  swap?: number | string;
  /** `'lru'`, `'clock'` or `'random'`. */
  replacement?: string;
  tlbEntries?: number;
  tlbWays?: number;
  walkCacheEntries?: number;
  asidBits?: number;
  addressBits?: number;
  frequency?: number;
  timeSlice?: number;
  prices?: Partial<Prices>;
}

/** Code that every worker must import for itself. */
export interface CodeReference {
  /** A file URL, such as `import.meta.url`, or a path relative to the scenario's file. */
  module: string;
  export: string;
}

/** What a run must give. By default, the first process must exit with 0. */
export interface Expectations {
  /** The whole output, or several that are allowed. */
  stdout?: string | readonly string[];
  exitCode?: number;
  signal?: string;
}

/** What `corewalk scale` times. */
export interface Measure {
  /** The id of an operation's chart, such as `munmap` or `fault`. */
  operation: string;
  /** Only what happens between the first two system calls of this name counts. */
  between?: string;
}

/** docs/scenarios.md describes each field. */
export interface Scenario {
  version?: number;
  name?: string;
  description?: string;
  kernel?: string;
  machine?: MachineOptions;
  /** The kernel's own options. */
  settings?: Readonly<Record<string, string | number | boolean>>;
  /** A built-in strategy's name, or where a `ShootdownStrategy` is. */
  shootdown?: string | CodeReference;
  bug?: string;
  variants?: readonly CodeReference[];
  program?: ProgramSource | string;
  /** Several processes that start together, in place of `program`. */
  programs?: readonly (ProgramSource | string)[];
  /** The first program's arguments. */
  args?: readonly string[];
  /** By guest path. Text alone is a host path. */
  files?: Readonly<Record<string, FileSource | string>>;
  stdin?: string | Uint8Array;
  expect?: Expectations;
  measure?: Measure;
  /** Kinds of violation that are not reported. */
  ignore?: readonly string[];
}

const text = v.string('text');
const bytes = v.custom<Uint8Array>((given) => ArrayBuffer.isView(given), 'a Uint8Array');
const argument = v.pipe(
  v.union([text, v.pipe(v.number(), v.transform(String))], 'text'),
  v.check((given) => !given.includes('\0'), 'text without a zero byte'),
);
const args = v.array(argument, 'a list of texts');
const outputs = v.pipe(v.array(text), v.nonEmpty('a list of one text or more'));
const size = v.optional(v.union([v.number(), text], 'a size, such as "64MiB"'));
const price = v.optional(wholeNumber(0, 1e9));

const base64 = v.pipe(text, v.base64('Base64'));

const codeReference = fields({ module: text, export: text });
const programFields = fields({
  script: v.optional(codeReference),
  image: v.optional(bytes),
  file: v.optional(text),
  base64: v.optional(base64),
  random: v.optional(
    fields({
      seed: v.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER)),
      raceFree: v.optional(v.boolean('true or false')),
      swaps: v.optional(v.boolean('true or false')),
    }),
  ),
  kernel: v.optional(text),
  name: v.optional(text),
  args: v.optional(args),
});
const programSource = v.lazy((given) => (typeof given === 'string' ? text : programFields));

const fileFields = fields({
  file: v.optional(text),
  text: v.optional(text),
  base64: v.optional(base64),
  bytes: v.optional(bytes),
});
const fileSource = v.lazy((given) => (typeof given === 'string' ? text : fileFields));

const machineFields = {
  preset: v.optional(text),
  cpus: v.optional(wholeNumber(1, MAX_CPUS)),
  cpusPerSocket: v.optional(wholeNumber(1, MAX_CPUS)),
  mmu: v.optional(text),
  memory: size,
  swap: size,
  replacement: v.optional(text),
  tlbEntries: v.optional(wholeNumber(1, MAX_TLB_ENTRIES)),
  tlbWays: v.optional(wholeNumber(1, MAX_TLB_ENTRIES)),
  walkCacheEntries: v.optional(wholeNumber(0, MAX_TLB_ENTRIES)),
  asidBits: v.optional(wholeNumber(0, 16)),
  addressBits: v.optional(wholeNumber(31, 48)),
  frequency: v.optional(wholeNumber(1e6, 1e10)),
  timeSlice: v.optional(wholeNumber(100, 1e9)),
  prices: v.optional(fields(Object.fromEntries(Object.keys(DEFAULT_PRICES).map((name) => [name, price])))),
};
export const machineOptions = fields(machineFields);
export const MACHINE_SETTING_NAMES = Object.keys(machineFields);

const schema = fields({
  version: v.optional(wholeNumber(1, SCENARIO_VERSION)),
  name: v.optional(text),
  description: v.optional(text),
  kernel: v.optional(text),
  machine: v.optional(machineOptions),
  settings: v.optional(
    v.record(text, v.union([text, v.number(), v.boolean()], 'text, a number, true or false'), 'an object'),
  ),
  shootdown: v.optional(v.lazy((given) => (typeof given === 'object' ? codeReference : text))),
  bug: v.optional(text),
  variants: v.optional(
    v.pipe(v.array(codeReference, 'a list'), v.maxLength(MAX_VARIANTS, `at most ${MAX_VARIANTS} variants`)),
  ),
  program: v.optional(programSource),
  programs: v.optional(
    v.pipe(v.array(programSource, 'a list'), v.maxLength(MAX_PROGRAMS, `at most ${MAX_PROGRAMS} programs`)),
  ),
  args: v.optional(args),
  files: v.optional(v.record(text, fileSource, 'an object, by guest path')),
  stdin: v.optional(v.union([text, bytes], 'text')),
  ignore: v.optional(v.array(text, 'a list of texts')),
  measure: v.optional(fields({ operation: text, between: v.optional(text) })),
  expect: v.optional(
    fields({
      stdout: v.optional(v.union([text, outputs], 'a text or a list of texts')),
      exitCode: v.optional(wholeNumber(0, 255)),
      signal: v.optional(text),
    }),
  ),
});

/** `what` is what error messages call it. */
export function checkScenario(given: unknown, what: string): Scenario {
  const version = (given as Scenario | null | undefined)?.version;
  if (typeof version === 'number' && version > SCENARIO_VERSION) {
    throw new InputError(
      `The format of ${what} is version ${version}, but this corewalk reads up to ${SCENARIO_VERSION}. Upgrade corewalk.`,
    );
  }
  const checked: Scenario = validate(schema, given, what);
  if ((checked.program === undefined) === !checked.programs?.length) {
    throw new InputError(`In ${what}, give either "program" or a list of "programs".`);
  }
  return checked;
}

/** Checks a scenario and returns it. Throws an `InputError` that names a bad field. */
export function scenario(definition: Scenario): Scenario {
  return checkScenario(definition, 'the scenario');
}
