import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { locateCode } from '../engine/scenario/code.js';
import { withoutUndefined } from '../engine/scenario/plan.js';
import {
  checkScenario,
  MACHINE_SETTING_NAMES,
  machineOptions,
  type MachineOptions,
  type ProgramSource,
  type Scenario,
} from '../engine/scenario/scenario.js';
import { MAX_ARCHIVE_BYTES, readCpio } from '../input/cpio.js';
import { readInputFile } from '../input/file.js';
import { importModule } from '../input/import-module.js';
import { InputError } from '../input/input-error.js';
import { parseJson } from '../input/json.js';
import { chooseByName } from '../input/names.js';
import { printable, quoted } from '../input/printable.js';
import { validate } from '../input/validate.js';
import { KERNELS } from '../kernels/kernels.js';
import { REPLAY_FORMAT } from '../stress/replay/replay-file.js';
import type { MachineFlags } from './machine-options.js';

export const MAX_SCENARIO_BYTES = 384 * 2 ** 20;
const CODE_EXTENSIONS = ['.ts', '.mts', '.js', '.mjs', '.cjs'];
const KERNEL_SETTING_NAMES = KERNELS.flatMap(({ settings = [] }) => settings.map(({ name }) => name));

/** The scenario that a command line names, with its flags laid over it. */
export async function loadTarget(
  target: string,
  flags: MachineFlags,
  args: string[] = [],
): Promise<Scenario> {
  return withFlags(await scenarioAt(target), flags, args);
}

export function withFlags(scenario: Scenario, flags: MachineFlags, args: string[] = []): Scenario {
  const { kernel, bug, ignore } = flags;
  const shootdown = flags.shootdown === undefined ? undefined : shootdownAt(flags.shootdown);
  const machine = machineOf(flags);
  const prices = { ...scenario.machine?.prices, ...machine.prices };
  return {
    ...scenario,
    ...withoutUndefined({ kernel, shootdown, bug, ignore, args: args.length > 0 ? args : undefined }),
    files: {
      ...scenario.files,
      ...archivedFiles(flags),
      ...Object.fromEntries((flags.file ?? []).map(copiedFile)),
    },
    machine: { ...scenario.machine, ...machine, prices },
    settings: { ...scenario.settings, ...kernelSettingsOf(flags) },
  };
}

function archivedFiles({ initramfs }: MachineFlags): Scenario['files'] {
  if (initramfs === undefined) return {};
  const files = readCpio(readInputFile(initramfs, MAX_ARCHIVE_BYTES), initramfs);
  return Object.fromEntries([...files].map(([path, bytes]) => [path, { bytes }]));
}

/** Reads a built-in strategy's name, or `FILE[#EXPORT]`. */
function shootdownAt(given: string): Scenario['shootdown'] {
  const [module, name = 'default'] = given.split(/#(?=[\w$]+$)/);
  const isCode = CODE_EXTENSIONS.includes(extname(module).toLowerCase());
  return isCode ? { module, export: name } : given;
}

/** Reads `HOST[:GUEST]` as a guest path and a host path. A guest path that ends in `/` is a folder. */
function copiedFile(given: string): [string, string] {
  const colon = existsSync(given) ? -1 : given.lastIndexOf(':');
  if (colon < 0) return [given, given];
  const [host, guest] = [given.slice(0, colon), given.slice(colon + 1)];
  return [guest.endsWith('/') ? guest + basename(host) : guest, host];
}

async function scenarioAt(target: string): Promise<Scenario> {
  const isFile = existsSync(target) && !statSync(target).isDirectory();
  if (!isFile && !/[./\\]/.test(target)) {
    const [{ SCENARIOS }, { scenarioOf }] = await Promise.all([
      import('../scenarios/catalogue.js'),
      import('../scenarios/built-in.js'),
    ]);
    return scenarioOf(chooseByName('scenario or file', target, SCENARIOS));
  }
  const extension = extname(target).toLowerCase();
  if (extension !== '.json' && !CODE_EXTENSIONS.includes(extension)) return { program: target };

  const bytes = readInputFile(target, MAX_SCENARIO_BYTES);
  const given = extension === '.json' ? parseJson(bytes, target) : await defaultExportOf(target);
  if ((given as { format?: unknown } | null)?.format === REPLAY_FORMAT.name) {
    throw new InputError(
      `${printable(target)} is a replay file, not a scenario. Give it to corewalk replay or corewalk view.`,
    );
  }
  const scenario = checkScenario(given, target);
  return { name: basename(target, extname(target)), ...withPathsFrom(dirname(target), scenario) };
}

async function defaultExportOf(path: string): Promise<unknown> {
  const exports = await importModule(pathToFileURL(path), path);
  if (exports.default !== undefined) return exports.default;
  throw new InputError(`${path} has no default export. End it with: export default scenario({ … });`);
}

function withPathsFrom(folder: string, scenario: Scenario): Scenario {
  const locate = (given: ProgramSource | string): ProgramSource => {
    const source = typeof given === 'string' ? { file: given } : given;
    const { file, script } = source;
    return withoutUndefined({
      ...source,
      file: file && resolve(folder, file),
      script: script && locateCode(script, folder),
    });
  };
  const { program, programs, files, variants, shootdown } = scenario;
  return withoutUndefined({
    ...scenario,
    program: program === undefined ? undefined : locate(program),
    programs: programs?.map(locate),
    files: files && Object.fromEntries(Object.entries(files).map(([path, file]) => [path, locate(file)])),
    shootdown: typeof shootdown === 'object' ? locateCode(shootdown, folder) : shootdown,
    variants: variants?.map((variant) => locateCode(variant, folder)),
  });
}

/** `--set` and `--setting` are easily taken for each other. */
function refuseIfAmong(names: readonly string[], assignment: string, owner: string, flag: string): void {
  const typed = assignment.split(/[.=]/)[0].trim().toLowerCase();
  const name = names.find((known) => known.toLowerCase() === typed);
  if (name) throw new InputError(`${name} is a setting of ${owner}. Give it with ${flag}.`);
}

function kernelSettingsOf({ setting = [] }: MachineFlags): Record<string, string> {
  const pairs = setting.map((assignment) => {
    refuseIfAmong(MACHINE_SETTING_NAMES, assignment, 'the machine', '--set');
    const parts = /^(?<name>[^=]+)=(?<value>.+)$/.exec(assignment)?.groups;
    if (!parts) throw new InputError(`--setting ${quoted(assignment)} has no value. Write it as NAME=VALUE.`);
    return [parts.name.trim(), parts.value.trim()];
  });
  return Object.fromEntries(pairs) as Record<string, string>;
}

function machineOf({ preset, mmu, cpus, memory, swap, set = [] }: MachineFlags): MachineOptions {
  const settings = new Map<string, string | undefined>();
  const prices = new Map<string, string>();
  for (const assignment of set) {
    refuseIfAmong(KERNEL_SETTING_NAMES, assignment, 'a kernel', '--setting');
    const parts = /^(?<price>prices\.)?(?<name>[^=]+)=(?<value>.+)$/i.exec(assignment)?.groups;
    if (!parts)
      throw new InputError(`--set ${quoted(assignment)} has no value. Write it as in --set tlbEntries=64.`);
    (parts.price ? prices : settings).set(parts.name.trim(), parts.value.trim());
  }
  const given = { ...Object.fromEntries(settings), ...withoutUndefined({ preset, mmu, cpus, memory, swap }) };
  return withoutUndefined(
    validate(machineOptions, { ...given, prices: Object.fromEntries(prices) }, 'the options'),
  );
}
