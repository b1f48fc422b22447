/** The package as a user gets it. Installing it needs git and the npm registry. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { folderWith, ROOT } from '../cli/command.js';

const TIMEOUT = 600_000;
const folder = folderWith({}, 'corewalk-package-');
const clone = join(folder, 'clone');
/** Without what `npm run` tells its children about this project. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name)),
);

function shell(cwd: string, file: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(file, args, { cwd, env, encoding: 'utf8', timeout: TIMEOUT });
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return { stdout, stderr };
}

const install = (cwd: string, ...args: string[]) =>
  shell(cwd, 'npm', ...args, '--prefer-offline', '--no-audit', '--no-fund');

const user = `
  import { type Builder, InputError, program, run, type RunResult, scenario } from 'corewalk';

  const greet = (p: Builder): void => p.print('hello');
  const result: RunResult = await run(scenario({ program: program(greet) }), { workers: 2 });
  const refusal: unknown = await run({ program: 'missing' }).catch((error: unknown) => error);
  type IsAny<Type> = 0 extends 1 & Type ? true : false;
  const isUntyped: IsAny<typeof result.stats.tlbMisses> = false;
  console.log(result.ok, result.stdout, result.workers, refusal instanceof InputError, isUntyped);`;

// A repository of the working tree, so that what is not yet committed is tested too.
beforeAll(() => {
  const listed = shell(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').stdout;
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(clone, file));
  }
  shell(clone, 'git', 'init');
  shell(clone, 'git', 'add', '.');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  shell(clone, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'Test');
}, TIMEOUT);

let tarball: string;

// Packing builds the clone.
beforeAll(() => {
  install(clone, 'ci', '--ignore-scripts');
  tarball = join(clone, shell(clone, 'npm', 'pack', '--silent').stdout.trim().split('\n').at(-1));
}, TIMEOUT);

it('runs in a clone through npx, without being built again', () => {
  const builtAt = () => statSync(join(clone, 'dist/cli.js')).mtimeMs;
  const before = builtAt();
  const { stdout } = shell(clone, 'npx', `--cache=${join(folder, 'cache')}`, 'corewalk', 'list', '--json');
  expect(JSON.parse(stdout).kernels).toContainEqual(expect.objectContaining({ name: 'unix' }));
  expect(builtAt()).toBe(before);
});

const sources = {
  tarball: () => tarball,
  git: () => `git+${pathToFileURL(clone)}`,
};

describe.each(Object.entries(sources))('installed from a %s', (name, source) => {
  const project = join(folder, name);

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    install(project, 'install', source());
  }, TIMEOUT);

  it('runs a .ts scenario on worker threads', () => {
    cpSync(join(ROOT, 'examples/fork.ts'), join(project, 'fork.ts'));
    const { stdout } = shell(
      project,
      'node_modules/.bin/corewalk',
      'run',
      'fork.ts',
      '--workers=2',
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, workers: 2, processes: [{ pid: 1 }, { pid: 2 }] });
  });

  it("stresses a user's own variant", () => {
    cpSync(join(ROOT, 'examples/my-munmap.ts'), join(project, 'my-munmap.ts'));
    const args = ['stress', 'my-munmap.ts', '--runs=40', '--workers=1', '--json'];
    const { stdout } = spawnSync('node_modules/.bin/corewalk', args, {
      cwd: project,
      env,
      encoding: 'utf8',
      timeout: TIMEOUT,
    });
    expect(JSON.parse(stdout).failures).toContainEqual(expect.objectContaining({ kind: 'use-after-free' }));
  });

  it('type-checks under strict TypeScript, and runs, as a library', () => {
    writeFileSync(join(project, 'user.mts'), user);
    shell(
      project,
      'node_modules/.bin/tsc',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'user.mts',
    );
    expect(shell(project, process.execPath, 'user.mjs').stdout).toBe('true hello 2 true false\n');
  });
});
