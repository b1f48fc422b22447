import { basename } from 'node:path';
import { VIOLATION_KINDS } from '../../check/finding.js';
import { kernelNamedBy } from '../../guest/elf/notes.js';
import { Signal } from '../../guest/linux/index.js';
import { randomProgram } from '../../guest/random/program.js';
import { isAligned, PAGE_SIZE } from '../../hardware/memory/page.js';
import { mmuFamily } from '../../hardware/mmu/families.js';
import { presetNamed } from '../../hardware/presets.js';
import { DEFAULT_PRICES, type MachineSettings, REPLACEMENTS } from '../../hardware/settings.js';
import { readInputFile } from '../../input/file.js';
import { InputError } from '../../input/input-error.js';
import { chooseByName, chooseName } from '../../input/names.js';
import { printable } from '../../input/printable.js';
import { formatSize, parseSize } from '../../input/size.js';
import { BUGS } from '../../kernels/bugs.js';
import type { GuestFile, GuestProgram, KernelDefinition } from '../../kernels/kernel.js';
import { KERNELS } from '../../kernels/kernels.js';
import { chooseSettings, type Settings } from '../../kernels/settings.js';
import { hasImage } from '../../services/process/program.js';
import { locateCode } from './code.js';
import { checkDepth, filesOf } from './files.js';
import type { CodeReference, Expectations, MachineOptions, ProgramSource, Scenario } from './scenario.js';
import { chooseShootdown } from './shootdown.js';

export const MAX_PROGRAM_BYTES = 256 * 2 ** 20;
const MIN_MEMORY = 64 * 2 ** 10;
const MAX_MEMORY = 3 * 2 ** 30;
const MAX_SWAP = 3 * 2 ** 30;
const MIN_USER_CYCLES = 100;
const DEFAULTS = {
  cpus: 2,
  cpusPerSocket: 16,
  memory: '64MiB',
  swap: 0,
  replacement: 'lru',
  frequency: 1e9,
  timeSlice: 1e6,
};

/** A scenario with its files read and nothing left to defaults. It is plain data, so it can cross threads. */
export interface Plan {
  readonly name: string;
  readonly kernel: string;
  readonly machine: MachineSettings;
  readonly settings: Settings;
  /** A built-in strategy's name, or where the user's own is. */
  readonly shootdown: string | CodeReference;
  readonly bug: string | undefined;
  /** Modules are file URLs here. */
  readonly variants: readonly CodeReference[];
  readonly programs: readonly GuestProgram[];
  readonly files: readonly GuestFile[];
  readonly stdin: Uint8Array | undefined;
  readonly expect: Expectations;
  readonly ignore: readonly string[];
}

/** Takes a checked scenario. Throws an `InputError` for one that cannot run. */
export function planOf(scenario: Scenario): Plan {
  const kernel = chooseByName('kernel', scenario.kernel, KERNELS);
  const machine = settingsOf(withPreset(scenario.machine ?? {}), kernel);
  const sources = scenario.programs?.length ? scenario.programs : [scenario.program as ProgramSource];
  const programs = sources.map((source) => programOf(source, scenario.name));
  for (const { name } of programs) checkDepth(name);
  if (scenario.args) programs[0] = { ...programs[0], args: scenario.args };
  const settings = chooseSettings(kernel.name, kernel.settings ?? [], scenario.settings ?? {});
  for (const [index, program] of programs.entries()) refuseIfForeign(program, sources[index], kernel);
  kernel.check(programs.filter(hasImage), machine, settings);

  const { stdin, expect = {} } = scenario;
  const signal = expect.signal && chooseName('signal', expect.signal, Object.keys(Signal));
  return {
    name: scenario.name ?? programs[0].name,
    kernel: kernel.name,
    machine,
    settings,
    shootdown: chooseShootdown(scenario.shootdown, machine),
    bug: scenario.bug === undefined ? undefined : chooseBug(scenario.bug, kernel),
    variants: (scenario.variants ?? []).map((variant) => locateCode(variant, '.')),
    programs,
    files: filesOf(scenario.files),
    stdin: typeof stdin === 'string' ? new TextEncoder().encode(stdin) : stdin,
    expect: { ...expect, signal },
    ignore: (scenario.ignore ?? []).map((kind) => chooseName('kind of violation', kind, VIOLATION_KINDS)),
  };
}

function programOf(given: ProgramSource | string, scenarioName: string | undefined): GuestProgram {
  const {
    image,
    file,
    base64,
    random,
    script,
    name,
    args = [],
  } = typeof given === 'string' ? { file: given } : given;
  const images = [image, file, base64, random].filter((source) => source !== undefined).length;
  if (images > 1 || (images === 0 && !script)) {
    throw new InputError(
      'A program needs exactly one of "image", "file", "base64" and "random", or a "script".',
    );
  }
  const code = { args, ...(script && { script: locateCode(script, '.') }) };
  if (random) return { name: name ?? 'random', image: randomProgram(random).image, random, ...code };
  if (file !== undefined)
    return { name: name ?? basename(file), image: readInputFile(file, MAX_PROGRAM_BYTES), ...code };
  return {
    name: name ?? script?.export ?? scenarioName ?? 'program',
    image: image ?? Buffer.from(base64 ?? '', 'base64'),
    ...code,
  };
}

/** A campaign with a bug that its kernel cannot have would come out clean, and mislead. */
function chooseBug(given: string, kernel: KernelDefinition): string {
  const { name, variants, scenario } = chooseByName('bug', given, BUGS);
  const owners = KERNELS.filter(({ actors }) =>
    actors.some(({ chart }) => variants.some((variant) => variant.chart === chart.id)),
  );
  const isPossible = owners.length > 0 ? owners.includes(kernel) : mmuFamily(kernel.mmus[0]).paging;
  if (isPossible) return name;
  throw new InputError(
    `The ${kernel.name} kernel cannot have the bug ${name}. Try it in the scenario ${scenario}.`,
  );
}

function refuseIfForeign(
  { name, image }: GuestProgram,
  source: ProgramSource | string,
  kernel: KernelDefinition,
): void {
  const declared = typeof source === 'string' ? undefined : source.kernel;
  const own =
    declared === undefined
      ? KERNELS.find((other) => other.name === kernelNamedBy(image))
      : chooseByName('kernel', declared, KERNELS);
  if (!own || own === kernel) return;
  throw new InputError(
    `${printable(name)} is built for the ${own.name} kernel, not for ${kernel.name}. Run it with --kernel ${own.name}.`,
  );
}

function withPreset({ preset: name, ...options }: MachineOptions): MachineOptions {
  if (name === undefined) return options;
  const preset = presetNamed(name);
  if (preset.mmu && options.mmu && mmuFamily(options.mmu).name !== preset.mmu) {
    throw new InputError(
      `The preset has the ${preset.mmu} MMU, but another is asked for too. Give only one.`,
    );
  }
  const prices = { ...preset.prices, ...withoutUndefined(options.prices ?? {}) };
  return { ...preset, ...withoutUndefined(options), prices };
}

function settingsOf(options: MachineOptions, kernel: KernelDefinition): MachineSettings {
  const family = mmuFamily(options.mmu ?? kernel.mmus[0]);
  if (!kernel.mmus.includes(family.name)) {
    throw new InputError(
      `The ${kernel.name} kernel cannot run on ${family.name}. It can use: ${kernel.mmus.join(', ')}.`,
    );
  }
  const given = withoutUndefined(options);
  const merged = { ...DEFAULTS, ...family.defaults, ...kernel.machine, ...given };
  const settings = {
    ...merged,
    mmu: family.name,
    // A scenario that narrows ASIDs still runs on hardware that has none.
    asidBits: family.defaults.asidBits === 0 ? 0 : merged.asidBits,
    memory: parseSize(merged.memory, 'memory'),
    swap: parseSize(merged.swap, 'swap'),
    replacement: chooseName('replacement policy', merged.replacement, REPLACEMENTS),
    tlbWays: given.tlbWays ?? (merged.tlbEntries % merged.tlbWays === 0 ? merged.tlbWays : merged.tlbEntries),
    prices: { ...DEFAULT_PRICES, ...withoutUndefined(options.prices ?? {}) },
  };
  checkLimits(settings, family.defaults.asidBits);
  checkSwap(settings.swap, kernel);
  checkTimeSlice(settings);
  family.check(settings);
  return settings;
}

function checkLimits(
  { memory, tlbEntries, tlbWays, asidBits, mmu }: MachineSettings,
  maxAsidBits: number,
): void {
  if (memory < MIN_MEMORY || memory > MAX_MEMORY) {
    const limits = `${formatSize(MIN_MEMORY)} to ${formatSize(MAX_MEMORY)}`;
    throw new InputError(
      `The memory is ${formatSize(memory)}, but must be from ${limits}. Write it as in 64MiB.`,
    );
  }
  if (!isAligned(memory))
    throw new InputError(`The memory is ${memory} bytes, but must be a multiple of ${PAGE_SIZE}.`);
  if (tlbEntries % tlbWays !== 0) {
    throw new InputError(
      `tlbEntries is ${tlbEntries}, but must be a multiple of tlbWays, which is ${tlbWays}.`,
    );
  }
  if (asidBits > maxAsidBits)
    throw new InputError(`asidBits is ${asidBits}, but ${mmu} has at most ${maxAsidBits}.`);
}

function checkSwap(swap: number, kernel: KernelDefinition): void {
  if (swap > 0 && !kernel.canSwap) {
    const able = KERNELS.filter(({ canSwap }) => canSwap).map(({ name }) => name);
    throw new InputError(
      `The ${kernel.name} kernel cannot swap. Leave out --swap, or use: ${able.join(', ')}.`,
    );
  }
  if (swap > MAX_SWAP) {
    throw new InputError(`The swap is ${formatSize(swap)}, but must be at most ${formatSize(MAX_SWAP)}.`);
  }
  if (!isAligned(swap)) {
    throw new InputError(
      `The swap is ${swap} bytes, but must be a multiple of ${PAGE_SIZE}. Write it as in 64MiB.`,
    );
  }
}

/** A return to user code clears the exclusive monitor, so a slice that ends with it lets no atomic finish. */
function checkTimeSlice({ timeSlice, prices }: MachineSettings): void {
  const least = prices.exceptionReturn + MIN_USER_CYCLES;
  if (timeSlice >= least) return;
  throw new InputError(
    `timeSlice is ${timeSlice}, which the return to user code would use up. Give at least ${least} cycles.`,
  );
}

export function withoutUndefined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}
