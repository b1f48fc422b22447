import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { planOf } from '../../src/engine/scenario/plan.js';
import { checkScenario } from '../../src/engine/scenario/scenario.js';
import { InputError, replay } from '../../src/index.js';
import { SCENARIOS } from '../../src/scenarios/catalogue.js';
import { REPLAY_FORMAT } from '../../src/stress/replay/replay-file.js';
import { storedScenarioOf } from '../../src/stress/replay/stored-scenario.js';
import { decode, encode } from '../../src/stress/stored-format.js';
import { corewalk, folderWith } from '../cli/command.js';
import { builtIn, search } from './search.js';

const folder = folderWith({
  'trap.mjs': "import { writeFileSync } from 'node:fs'; writeFileSync(new URL('ran', import.meta.url), '');",
});
const { failure } = await search(builtIn('shootdown', { bug: 'local-flush-only' }));
const text = failure.replay;
const recorded = decode(REPLAY_FORMAT, Buffer.from(text), 'recorded');

let files = 0;
function saved(content) {
  const path = join(folder, `${files++}.json`);
  writeFileSync(path, content);
  return path;
}
const rewritten = (changes) => saved(encode(REPLAY_FORMAT, { ...recorded, ...changes }));

it('opens a file of version 1, and still shows its failure', async () => {
  const fixtures = join(import.meta.dirname, 'fixtures/version-1');
  const name = readdirSync(fixtures).find((file) => file.startsWith('use-after-free'));
  expect((await replay(join(fixtures, name))).violations).toMatchObject([{ kind: 'use-after-free' }]);
});

it.each(SCENARIOS.map(({ name }) => name))('stores all of %s', (name) => {
  const plan = planOf(builtIn(name));
  const restored = planOf({ ...checkScenario(storedScenarioOf(plan), name), stdin: plan.stdin });
  const comparable = ({ programs, files, ...rest }) => ({
    ...rest,
    programs: programs.map(({ image, name, args, script }) => ({
      name,
      args,
      script,
      image: Buffer.from(image).toString('hex'),
    })),
    files: files.map(({ path, bytes }) => [path, Buffer.from(bytes).toString('hex')]),
  });
  expect(comparable(restored)).toEqual(comparable(plan));
});

it.each([
  ['reformatted', JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(text)).reverse()), null, 4)],
  ['saved on Windows', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['saved as UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
])('replays a file that was %s', async (_, content) => {
  expect(await replay(saved(content))).toMatchObject({ digest: failure.digest, diverged: null });
});

it.each([
  ['truncated', text.slice(0, text.length / 2), /ends|end of|cut/i],
  ['edited', text.replace('"cpus":2', '"cpus":3'), /edited or damaged/],
  ['of a newer format', text.replace('"version": 1', '"version": 2'), /version 2.*Upgrade/],
  ['a scenario', '{"program":"a.out"}', /not a replay file/],
])('refuses a file that is %s', async (_, content, message) => {
  const refusal = await replay(saved(content)).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

it('says where a replay diverged, when the simulator behaves differently', async () => {
  const machine = {
    ...recorded.scenario.machine,
    prices: { ...recorded.scenario.machine.prices, sendInterrupt: 1 },
  };
  const { diverged } = await replay(
    rewritten({ scenario: { ...recorded.scenario, machine, bug: undefined } }),
  );
  expect(diverged).toMatch(
    /behaviour has changed.*agreed up to move \d+ .*At move \d+ the recording has CPU/,
  );
});

describe('a file from someone else', () => {
  it('runs no code unless asked', async () => {
    const variants = [{ module: pathToFileURL(join(folder, 'trap.mjs')).href, export: 'default' }];
    const path = rewritten({ scenario: { ...recorded.scenario, variants } });
    expect(await corewalk(['replay', path])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--allow-code'),
    });
    expect(existsSync(join(folder, 'ran'))).toBe(false);
    await corewalk(['replay', path, '--allow-code']);
    expect(existsSync(join(folder, 'ran'))).toBe(true);
  });

  it.each([
    ['file:///%', "is not a local file's URL"],
    ['file:///a%2Fb.js', "is not a local file's URL"],
    [pathToFileURL(folder).href, 'which is missing'],
  ])('is refused if its module is %s', async (module, message) => {
    const scenario = { ...recorded.scenario, variants: [{ module, export: 'default' }] };
    const replayed = replay(rewritten({ scenario, code: [{ module, sha256: '0' }] }), { allowCode: true });
    await expect(replayed).rejects.toThrow(InputError);
    await expect(replayed).rejects.toThrow(message);
  });

  it('is refused if it has more variants than a scenario may', async () => {
    const variants = Array(257).fill({ module: 'file:///variant.js', export: 'default' });
    const path = rewritten({ scenario: { ...recorded.scenario, variants } });
    await expect(replay(path)).rejects.toThrow('at most 256 variants');
  });

  it("reads none of the host's files", async () => {
    const path = rewritten({
      scenario: { ...recorded.scenario, files: { '/copy': join(folder, 'trap.mjs') } },
    });
    await expect(replay(path)).rejects.toThrow('names files of this machine');
  });
});
