import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { program, programFor, run } from '../../../src/index.js';
import { ROADRUNNER_SCENARIOS } from '../../../src/scenarios/roadrunner/catalogue.js';
import { measureTable4 } from '../../../src/scenarios/roadrunner/table4.js';
import { builtIn, findsBug, staysClean } from '../stress-checks.js';

const MMUS = ['ia32', 'ppc32', 'r3000', 'r4000', 'aarch64'];
const FUTURE = {
  'demand-tables': true,
  'fitted-hash-table': true,
  'fast-ranges': true,
  'demand-paging': true,
};
const kernel = 'roadrunner';
const deterministic = { engine: 'deterministic' } as const;
const script = (name: string) => ({
  script: { module: new URL('fixtures/scripts.js', import.meta.url).href, export: name },
});

function on(mmu: string, name: string, settings = {}) {
  const scenario = builtIn(name);
  return { ...scenario, machine: { ...scenario.machine, mmu }, settings };
}

describe.each(MMUS)('on %s', (mmu) => {
  test.each(ROADRUNNER_SCENARIOS)(
    '$name passes, also with the future work and on worker threads',
    async ({ name }) => {
      const clean = { ok: true, violations: [] };
      expect(await run(on(mmu, name), deterministic)).toMatchObject(clean);
      expect(await run(on(mmu, name, FUTURE), deterministic)).toMatchObject(clean);
      expect(await run(on(mmu, name), { workers: 2, time: '60s' })).toMatchObject(clean);
    },
  );

  test('regions tile memory, merged, and each domain reaches what it owns', async () => {
    const operation = fc.record({
      kind: fc.constantFrom(
        'malloc',
        'malloc',
        'malloc',
        'free',
        'free',
        'transfer',
        'kmalloc',
        'kfree',
        'exit',
      ),
      slot: fc.nat(2),
      other: fc.nat(2),
      pages: fc.constantFrom(1, 1, 2, 3, 40, 600),
      pick: fc.nat(2),
    });
    const memory = 2 * 2 ** 20;
    const property = fc.asyncProperty(
      fc.array(operation, { minLength: 16, maxLength: 24 }),
      fc.boolean(),
      async (operations, isFast) => {
        const args = [JSON.stringify({ operations, memory })];
        const scenario = {
          kernel,
          machine: { mmu, memory },
          settings: { 'fast-ranges': isFast },
          program: script('randomOperations'),
          args,
        };
        expect(await run(scenario, deterministic)).toMatchObject({ ok: true, violations: [] });
      },
    );
    await fc.assert(property, { seed: 1 + MMUS.indexOf(mmu), numRuns: 4, endOnFailure: true });
  });
});

// A directory and 16 tables of 4 MiB; on PowerPC also 16,384 entries of 8 bytes; on AArch64, 3 levels above 32 tables.
test.each([
  ['ia32', {}, 17, 17],
  ['ia32', FUTURE, 2, 3],
  ['ppc32', {}, 17 + 32, 17 + 32],
  ['ppc32', { 'fitted-hash-table': true }, 17 + 16, 17 + 16],
  ['aarch64', {}, 35, 35],
])('tables on %s with %j', async (mmu, settings, empty, used) => {
  const { stdout } = await run(on(mmu, 'roadrunner-tables', settings), deterministic);
  expect(stdout).toBe(`an empty domain: ${empty} pages of tables\nwith 6 MiB: ${used} pages of tables\n`);
});

test.each(['deterministic', 'parallel'] as const)(
  'a fitted hash table grows under a running thread, %s',
  async (engine) => {
    const scenario = {
      kernel,
      machine: { mmu: 'ppc32' },
      settings: { 'fitted-hash-table': true, 'fast-ranges': true },
      program: script('growth'),
    };
    expect(await run(scenario, { engine })).toMatchObject({ ok: true, stdout: `${17 + 16} ${17 + 32}\n` });
  },
);

test('fast ranges save a step for each page', async () => {
  const cycles = async (settings) =>
    (await run(on('ia32', 'roadrunner-tables', settings), deterministic)).stats.cycles;
  expect((await cycles({})) - (await cycles({ 'fast-ranges': true }))).toBeGreaterThan(1500 * 20);
});

test('code that is paged in on demand faults once for each page that runs', async () => {
  const nop = 0xd503201f;
  const threePages = programFor(kernel, (p) => {
    p.instruction(Array(1024).fill(nop));
    p.exit(0);
    p.instruction(Array(1024).fill(nop));
  });
  const faults = async (settings) =>
    (await run({ kernel, settings, program: threePages }, deterministic)).stats.pageFaults;
  expect([await faults({}), await faults({ 'demand-paging': true })]).toEqual([0, 2]);
});

test('exec says why it cannot run a file, and fails when memory is short', async () => {
  const parent = programFor(kernel, (p) => {
    p.expect(p.syscall('exec', p.string('fixed')), -8, 'ENOEXEC');
    p.expect(p.syscall('exec', p.string('large')), -12, 'ENOMEM');
  });
  const large = programFor(kernel, (p) => p.store(p.buffer(2 ** 21), 1));
  const files = { fixed: { bytes: program(() => {}).image }, large: { bytes: large.image } };
  const result = await run({ kernel, machine: { memory: '1MiB' }, program: parent, files }, deterministic);
  expect(result).toMatchObject({ ok: true, messages: [expect.stringContaining('cannot be relocated')] });
});

test('a fixed program, an MPU and too much memory are refused', async () => {
  await expect(run({ kernel, program: { image: program(() => {}).image } })).rejects.toThrow(
    /-static-pie.*--emit-relocs.*--kernel/,
  );
  await expect(run(on('armv7m', 'roadrunner-heap'))).rejects.toThrow(
    'It can use: ia32, ppc32, r3000, r4000, aarch64',
  );
  await expect(
    run({ ...builtIn('roadrunner-heap'), machine: { mmu: 'r3000', memory: '3GiB' } }),
  ).rejects.toThrow('at most 2 GiB');
});

test('Table 4 counts what the workload does, and only the rows that the manual explains miss by twice', async () => {
  const [{ rows, tablePages }] = (await measureTable4(['ia32'])).mmus;
  const work = Object.fromEntries(rows.map((row) => [row.operation, row.work]));
  expect(rows).toHaveLength(11);
  expect(tablePages).toEqual({ paper: 17, onDemand: 2 });
  expect([work.vm_map_range.entriesSet, work.vm_unmap_range.entriesCleared, work.vm_kmap.entriesSet]).toEqual(
    [256, 196, 40 * 196],
  );
  const misses = rows.filter(({ priced, paper }) => priced > 2 * paper || priced < paper / 2);
  expect(misses.map(({ operation }) => operation)).toEqual(['exec']);
});

test.each(['roadrunner-threads', 'roadrunner-reuse'])('%s is clean under stress', (name) =>
  staysClean(builtIn(name), 30),
);

test('stress finds free-no-invalidate', () => findsBug('free-no-invalidate', 'use-after-free'));

test('an exit that frees thousands of regions is no livelock', async () => {
  const hoarder = programFor(kernel, (p) => p.repeat(4000, () => p.syscall('malloc', 4096)));
  const result = await run(
    { kernel, machine: { memory: '64MiB' }, program: hoarder },
    { ...deterministic, check: true },
  );
  expect(result).toMatchObject({ ok: true, violations: [] });
});
