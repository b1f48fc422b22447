import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { RunResult } from '../../engine/result.js';
import { chartsFor } from '../../engine/scenario/charts.js';
import { modulePath } from '../../engine/scenario/code.js';
import { planOf } from '../../engine/scenario/plan.js';
import { checkScenario, type Scenario } from '../../engine/scenario/scenario.js';
import { readInputFile } from '../../input/file.js';
import { InputError } from '../../input/input-error.js';
import { parseJson } from '../../input/json.js';
import { printable } from '../../input/printable.js';
import { sha256 } from '../../input/sha256.js';
import { formatStory, type Story } from '../../report/story/story.js';
import { explain } from '../explain.js';
import type { Subject, TrialHooks } from '../explore/trial.js';
import { decode } from '../stored-format.js';
import { CheckpointReader } from './checkpoints.js';
import { REPLAY_FORMAT, type ReplayFile } from './replay-file.js';
import { modulesNamedBy, namesHostFiles, withModules } from './stored-scenario.js';

const MAX_REPLAY_BYTES = 384 * 2 ** 20;

export interface ReplayOptions {
  /** Imports the modules that the file names, such as a variant. They run with all your rights. */
  allowCode?: boolean;
}

export interface ReplayResult extends RunResult {
  /** The failure told in a few lines, or null if there was none. */
  story: string | null;
  /** Where this run left the recorded one, or null if it is the same. */
  diverged: string | null;
}

export interface OpenedReplay {
  readonly file: ReplayFile;
  readonly subject: Subject;
  /** The named modules whose content is not what it was. */
  readonly changed: readonly string[];
}

/** Runs a failure that `stress` found again. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  return runReplay(await openReplay(path, options)).result;
}

/** Whether a file says that it is one of our stored formats, and so is no scenario and no program. */
export function isReplayFile(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    return 'format' in Object(parseJson(readInputFile(path, MAX_REPLAY_BYTES), path));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export async function openReplay(path: string, { allowCode = false }: ReplayOptions): Promise<OpenedReplay> {
  const file = decode(REPLAY_FORMAT, readInputFile(path, MAX_REPLAY_BYTES), path);
  const stored = checkScenario(file.scenario, path);
  if (namesHostFiles(stored))
    throw new InputError(`${path} names files of this machine, which no true replay file does.`);
  const modules = modulesNamedBy(stored);
  if (modules.length > 0 && !allowCode) {
    const names = modules.map(printable).join(', ');
    throw new InputError(
      `${path} needs code that is not in it: ${names}. If you trust that code, add --allow-code.`,
    );
  }
  const places = new Map(modules.map((module) => [module, findModule(module, path)]));
  const hashes = new Map(file.code.map((entry) => [entry.module, entry.sha256]));
  const changed = [...hashes].flatMap(([module, recorded]) => {
    const place = places.get(module);
    return place === undefined || sha256(readInputFile(place, MAX_REPLAY_BYTES)) === recorded ? [] : [place];
  });
  const scenario: Scenario = withModules(
    stored,
    (module) => pathToFileURL(places.get(module) as string).href,
  );
  const plan = planOf({
    ...scenario,
    stdin: file.stdin === '' ? undefined : Buffer.from(file.stdin, 'base64'),
  });
  return { file, changed, subject: { plan, charts: await chartsFor(plan), seed: file.seed } };
}

export function runReplay(
  { file, subject, changed }: OpenedReplay,
  hooks: Pick<TrialHooks, 'attach' | 'mustStop'> = {},
): { result: ReplayResult; story: Story | undefined } {
  const checkpoints = new CheckpointReader(file.checkpoints);
  const afterMove: TrialHooks['afterMove'] = (simulation) => checkpoints.afterMove(simulation);
  const { trial, stories } = explain(subject, file.schedule, { ...hooks, afterMove });
  const story = stories.find(({ kind }) => kind === file.failure.kind) ?? stories.at(-1);
  const cause =
    changed.length > 0 ? `${changed.join(', ')} has changed` : "The simulator's behaviour has changed";
  const isSame = trial.result.digest === file.digest;
  const diverged = isSame ? null : printable(`${cause} since this was recorded. ${checkpoints.divergence}`);
  return { result: { ...trial.result, story: story ? formatStory(story) : null, diverged }, story };
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Where it was, or else by its name in the current folder, beside the replay file or one folder up. */
function findModule(module: string, replayPath: string): string {
  if (!module.startsWith('file:///'))
    throw new InputError(`${replayPath} names ${printable(module)}, which is not a local file.`);
  const recorded = modulePath(module);
  const folder = dirname(replayPath);
  const nearby = ['.', folder, join(folder, '..')].map((place) => join(place, basename(recorded)));
  const found = [recorded, ...nearby].find(isFile);
  if (found) return found;
  throw new InputError(
    `${replayPath} needs ${printable(recorded)}, which is missing. Put a copy beside the replay file.`,
  );
}
