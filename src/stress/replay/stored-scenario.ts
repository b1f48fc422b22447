/** A replay holds an ordinary JSON scenario, with every file inside it and every default spelled out. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { BUILT_IN_SCRIPTS } from '../../engine/scenario/code.js';
import type { Plan } from '../../engine/scenario/plan.js';
import { type CodeReference, type Scenario, SCENARIO_VERSION } from '../../engine/scenario/scenario.js';
import { sha256 } from '../../input/sha256.js';

/** A module of the user's that a scenario names, and a hash of its content. */
export interface NamedCode {
  readonly module: string;
  readonly sha256: string;
}

export function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

/** All but standard input, which need not be text. */
export function storedScenarioOf({ programs, files, stdin: _, ...rest }: Plan): Scenario {
  const scenario = {
    version: SCENARIO_VERSION,
    ...rest,
    programs: programs.map(({ name, args, image, script }) => ({
      name,
      args,
      script,
      base64: base64(image),
    })),
    files: Object.fromEntries(files.map(({ path, bytes }) => [path, { base64: base64(bytes) }])),
  };
  return JSON.parse(JSON.stringify(scenario)) as Scenario;
}

/** The user's modules that running a scenario would import. */
export function modulesNamedBy(scenario: Scenario): string[] {
  const modules = new Set<string>();
  withModules(scenario, (module) => {
    modules.add(module);
    return module;
  });
  return [...modules];
}

/** Whether running it would read files of the host's. */
export function namesHostFiles({ program, programs = [], files = {} }: Scenario): boolean {
  const sources = [...(program === undefined ? [] : [program]), ...programs, ...Object.values(files)];
  return sources.some((source) => typeof source === 'string' || source.file !== undefined);
}

export function namedCodeOf(scenario: Scenario): NamedCode[] {
  return modulesNamedBy(scenario).map((module) => ({
    module,
    sha256: sha256(readFileSync(fileURLToPath(module))),
  }));
}

/** The scenario with each of the user's modules moved. It finds a `CodeReference` wherever it is. */
export function withModules(scenario: Scenario, move: (module: string) => string): Scenario {
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== 'object' || value === null) return value;
    const { module } = value as Partial<CodeReference>;
    if (typeof module === 'string' && module !== BUILT_IN_SCRIPTS) return { ...value, module: move(module) };
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, visit(inner)]));
  };
  return visit(scenario) as Scenario;
}
