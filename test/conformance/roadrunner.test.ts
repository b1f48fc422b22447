import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { compileForKernel } from './kernel-example.js';

const EMIT_RELOCS = ['-static', '-Wl,--emit-relocs'];
const LINKS = {
  'a static PIE': ['-static-pie', '-fPIE'],
  'kept relocations and a GOT': [...EMIT_RELOCS, '-fPIC'],
  'kept relocations, in the large model': [...EMIT_RELOCS, '-fno-pie', '-mcmodel=large'],
};
const stdout = 'a thread shares the domain\nthe copy is somewhere else\nit could not read its parent\n';

const scenarioOf = (flags: string[], mmu = 'ia32', settings = {}) => ({
  kernel: 'roadrunner',
  machine: { mmu },
  settings,
  program: { image: compileForKernel('roadrunner', 'copies.c', flags) },
});

describe.each(Object.entries(LINKS))('the C example, with %s', (_name, flags) => {
  test.each(['ia32', 'ppc32', 'r3000', 'r4000', 'aarch64'])('runs on %s', async (mmu) => {
    expect(await run(scenarioOf(flags, mmu), { engine: 'deterministic' })).toMatchObject({
      ok: true,
      stdout,
    });
  });

  test('runs on worker threads, paged in on demand, and its death is placed', async () => {
    const result = await run(scenarioOf(flags, 'ia32', { 'demand-paging': true }));
    expect(result).toMatchObject({ ok: true, stdout });
    expect(result.processes[1].death).toMatchObject({
      function: expect.stringMatching(/^main\+/),
      region: expect.stringContaining('program of process 1'),
    });
  });
});

test('without relocations it is refused, with the flags', async () => {
  await expect(run(scenarioOf(['-static']))).rejects.toThrow('-static-pie or -static -Wl,--emit-relocs');
});

test.each(Object.entries(LINKS))('another kernel refuses the C example with %s', async (_name, flags) => {
  await expect(run({ program: scenarioOf(flags).program })).rejects.toThrow(
    'Run it with --kernel roadrunner',
  );
});
