import { mkdirSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stress } from '../../src/index.js';
import { merge } from '../../src/stress/campaign/merge.js';
import { writeNew } from '../../src/input/output-folder.js';
import { corewalk, folderWith } from '../cli/command.js';
import { builtIn } from './search.js';

const root = folderWith({ file: '' }, 'corewalk-');
const buggy = builtIn('concurrent-faults', { bug: 'double-fault' });
const campaign = (name, options) =>
  stress(buggy, { runs: 60, workers: 1, out: join(root, name), ...options });
const withoutPaths = ({ failures, runs, unreached, medianMemoryCalls }) => ({
  runs,
  unreached,
  medianMemoryCalls,
  failures: failures.map(({ replay, story, ...rest }) => ({
    ...rest,
    file: basename(replay),
    story: story.split('Again')[0],
  })),
});

describe('a campaign', async () => {
  const whole = await campaign('whole', {});

  it('groups equal failures, and names what no run reached', () => {
    expect(new Set(whole.failures.map(({ kind }) => kind))).toEqual(
      new Set(['break-before-make', 'leak', 'lost-write']),
    );
    expect(whole.failures.find(({ kind }) => kind === 'break-before-make').count).toBeGreaterThan(1);
    expect(whole.unreached.states).toContain('fault.outOfMemory');
    expect(whole.unreached.states).not.toContain('fault.install');
    expect(whole.unreached.transitions).toContain('fault: findRegion -done [isForbidden]-> forbidden');
  });

  it('does not depend on the number of workers', async () => {
    expect(withoutPaths(await campaign('two', { workers: 2 }))).toEqual(withoutPaths(whole));
  });

  it('is the same when its shards are merged, and they must all be of it', async () => {
    await Promise.all([campaign('shards/1', { shard: '1/2' }), campaign('shards/2', { shard: '2/2' })]);
    expect(withoutPaths(merge([join(root, 'shards')]))).toEqual(withoutPaths(whole));
    expect(merge([join(root, 'shards/2')])).toMatchObject({ ok: false, missingShards: [1], runs: 30 });

    const mixed = await corewalk(['merge', 'shards/1', 'whole'], { cwd: root });
    expect(mixed).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('shards of different campaigns'),
    });
  });
});

it('reads a report of version 1', () => {
  const report = merge([join(import.meta.dirname, 'fixtures/version-1')]);
  expect(report).toMatchObject({ runs: 3, failures: [{ kind: 'use-after-free', run: 1, count: 3 }] });
});

it('keeps what it has found when it is interrupted', async () => {
  const controller = new AbortController();
  const onProgress = ({ failures }) => failures > 0 && controller.abort();
  const report = await campaign('interrupted', { runs: 1e9, signal: controller.signal, onProgress });
  expect(report).toMatchObject({ ok: false, stopped: 'signal' });
  const replayed = await corewalk(['replay', report.failures[0].replay, '--json']);
  expect(replayed.status).toBe(1);
  expect(JSON.parse(replayed.stdout).digest).toBe(report.failures[0].digest);
});

it('stops when its time is up', async () => {
  const { status, stdout } = await corewalk(
    ['stress', 'fork-cow', '--time', '1s', '--workers', '1', '--json'],
    { cwd: root },
  );
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, stopped: 'time', failures: [] });
});

it('repeats a scenario on real threads, with the checks that are sound there', async () => {
  const options = { engine: 'parallel', runs: 2, workers: 2, out: join(root, 'threads') };
  expect(await stress(builtIn('shootdown'), options)).toMatchObject({ ok: true, runs: 2 });
  const { failures } = await stress(
    builtIn('copy-on-write-writers', { bug: 'cow-set-before-flush' }),
    options,
  );
  expect(failures).toContainEqual(
    expect.objectContaining({ kind: 'break-before-make', count: 2, replay: null }),
  );
});

it.each([
  [{ shard: '3/2' }, 'K from 1 to N'],
  [{ strategy: 'ptc' }, 'pct'],
  [{ runs: 0 }, 'runs'],
  [{ strategy: 'pct', preemptions: 1 }, 'exhaustive'],
  [{ out: join(root, 'file/inside') }, 'is a file'],
])('refuses %j', async (options, message) => {
  await expect(campaign('refused', options)).rejects.toThrow(message);
});

it('says so if the working folder is deleted before a failure is stored', () => {
  const [before, deleted] = [process.cwd(), join(root, 'deleted')];
  mkdirSync(deleted);
  process.chdir(deleted);
  try {
    rmdirSync(deleted);
    expect(() => writeNew('failures/1', 'leak', 'one')).toThrow('Cannot write to failures/1');
  } finally {
    process.chdir(before);
  }
});

it('never writes over a different failure, and leaves no temporary file', () => {
  const folder = join(root, 'names');
  const first = writeNew(folder, 'leak', 'one');
  expect(writeNew(folder, 'leak', 'one')).toBe(first);
  writeFileSync(first, 'another');
  const second = writeNew(folder, 'leak', 'one');
  expect([first, second].map((path) => readFileSync(path, 'utf8'))).toEqual(['another', 'one']);
  expect(readdirSync(folder)).toHaveLength(2);
});
