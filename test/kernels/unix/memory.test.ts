import { describe, expect, it } from 'vitest';
import { program, run } from '../../../src/index.js';
import { ALONE, fill, hungry, PAGE, TABLE_SPAN, workloads } from './workloads.js';

const deterministic = { engine: 'deterministic', time: '60s' } as const;
const parallel = { workers: 2, time: '60s' };
const clean = { violations: [], ok: true, frames: { inUse: 0 } };

describe.each(Object.entries(workloads))('%s', (_name, program) => {
  it.each([
    { cpus: 1, timeSlice: 5000 },
    { cpus: 4 },
    { cpus: 3, asidBits: 2, timeSlice: 20_000 },
    { cpus: 8, asidBits: 2 },
    { cpus: 2, asidBits: 0, timeSlice: 20_000 },
    { cpus: 4, addressBits: 39 },
    { cpus: 4, tlbEntries: 1, walkCacheEntries: 0 },
    { cpus: 4, tlbEntries: 4, tlbWays: 1, walkCacheEntries: 1 },
  ])('on %j', async (machine) => {
    expect(await run({ program, machine }, deterministic)).toMatchObject(clean);
  });

  it('on worker threads', async () => {
    const machine = { cpus: 3, asidBits: 2, tlbEntries: 8 };
    expect(await run({ program, machine }, parallel)).toMatchObject(clean);
  });
});

it.each([
  { cpus: 2, asidBits: 2, rollsOver: true },
  { cpus: 4, asidBits: 1, rollsOver: true },
  { cpus: 2, asidBits: 8, rollsOver: false },
])('eleven spaces on $cpus CPUs with $asidBits-bit ASIDs', async ({ rollsOver, ...machine }) => {
  const program = workloads['processes with their own value at one address'];
  const { ok, stats } = await run({ program, machine }, deterministic);
  expect([ok, stats.asidRollovers > 0]).toEqual([true, rollsOver]);
});

it('a straddling store works with a TLB of one entry', async () => {
  const straddle = program((p) => {
    const edge = p.mmap({ length: 2 * PAGE }).add(PAGE - 4);
    p.store(edge, 0x1122334455667788n);
    p.expect(p.load(edge), 0x1122334455667788n);
  });
  expect(await run({ program: straddle, machine: { tlbEntries: 1 } }, deterministic)).toMatchObject(clean);
});

it('frees page tables when they are empty', async () => {
  // 500 places need 1,000 tables, on a machine of 64 frames.
  const wanderer = program((p) => {
    p.repeat(500, (index) => {
      const page = p.mmap({ length: PAGE, address: index.mul(512 * TABLE_SPAN).add(ALONE), fixed: true });
      p.store(page, 1);
      p.munmap(page, PAGE);
    });
  });
  expect(await run({ program: wanderer, machine: { memory: 64 * PAGE } }, deterministic)).toMatchObject(
    clean,
  );
});

describe('out of memory', () => {
  it.each([1, 3])('leaks nothing, wherever it strikes, on %d CPUs', async (cpus) => {
    const endings = new Set();
    for (let frames = 16; frames <= 64; frames++) {
      const result = await run({ program: hungry, machine: { cpus, memory: frames * PAGE } }, deterministic);
      expect(result).toMatchObject({ violations: [], stopped: null, frames: { inUse: 0 } });
      for (const { signal, death } of result.processes) {
        endings.add(signal);
        if (signal) expect(death.reason).toMatch(/out of memory/);
      }
    }
    expect(endings).toEqual(new Set(['SIGKILL', null]));
  });

  it.each([deterministic, parallel])(
    'kills the greedy process, and its parent goes on: %j',
    async (options) => {
      const SIGKILL = 9;
      const parent = program((p) => {
        const area = p.mmap({ length: '8MiB' });
        p.expect(p.wait(p.fork('greedy', () => fill(p, area, 2048))).signal, SIGKILL);
        fill(p, area, 128);
      });
      const result = await run({ program: parent, machine: { memory: '1MiB' } }, options);
      expect(result).toMatchObject(clean);
      expect(result.processes[1].death).toMatchObject({ access: 'write', function: /^greedy\+/ });
    },
  );
});

it.each([
  { cpus: 128, options: deterministic },
  { cpus: 256, options: deterministic },
  { cpus: 256, options: parallel },
])('shoots down $cpus CPUs of a 1 GiB machine: $options', async ({ cpus, options }) => {
  const crowd = program((p) => {
    const page = p.mmap({ length: PAGE });
    const [started, ended] = [p.global(), p.global()];
    p.repeat(cpus - 1, () => {
      p.thread(() => {
        p.load(page);
        p.atomicAdd(started, 1);
        p.until(() => p.tryLoad(page).faulted);
        p.atomicAdd(ended, 1);
      });
    });
    p.until(() => p.load(started).eq(cpus - 1));
    p.munmap(page, PAGE);
    p.until(() => p.load(ended).eq(cpus - 1));
  });
  // No slice ends, so each thread keeps a CPU to itself. A dear hint saves the simulated clock from counting spins.
  const prices = options === parallel ? {} : { hint: 50_000 };
  const machine = { cpus, memory: '1GiB', timeSlice: 1e9, prices };
  const result = await run({ program: crowd, machine }, options);
  expect(result).toMatchObject(clean);
  expect(result.cpus.every(({ instructions }) => instructions > 0)).toBe(true);
  expect(result.stats.ipis).toBeGreaterThanOrEqual(cpus - 1);
});

describe('a call that visits very many pages, and changes no mapping, is no livelock', () => {
  const PAGES = 8000;
  const machine = { cpus: 1, memory: '128MiB' };
  const calls = {
    'mlock of pages that are present'(p) {
      const base = p.mmap({ length: PAGES * PAGE });
      p.repeat(2, () => p.expect(p.syscall('mlock', base, PAGES * PAGE), 0));
    },
    'ftruncate of a file that is not mapped'(p) {
      const file = p.syscall('memfd_create', p.string('large'), 0);
      p.expect(p.syscall('write', file, p.mmap({ length: PAGES * PAGE }), PAGES * PAGE), PAGES * PAGE);
      p.expect(p.syscall('ftruncate', file, 0), 0);
    },
  };

  it.each(Object.entries(calls))('%s', async (_name, body) => {
    const result = await run({ program: program(body), machine }, { ...deterministic, check: true });
    expect(result).toMatchObject(clean);
  });
});
