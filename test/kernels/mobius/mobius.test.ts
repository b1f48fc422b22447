import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mobiusProgram } from '../../../src/guest/builder/mobius/target.js';
import { BlockFlag, CallNumber } from '../../../src/guest/mobius/abi.js';
import { program, run } from '../../../src/index.js';
import { scenarioOf } from '../../../src/scenarios/built-in.js';
import { MOBIUS_SCENARIOS } from '../../../src/scenarios/mobius/catalogue.js';

const PAGE = 4096;
const clean = { ok: true, violations: [] };
const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const module = new URL('fixtures/scripts.js', import.meta.url).href;
const script = (name: string, ...args: string[]) => ({ script: { module, export: name }, args });
const runMobius = (scenario) => run({ kernel: 'mobius', ...scenario }, { engine: 'deterministic' });
const builtIn = (name: string) => scenarioOf(MOBIUS_SCENARIOS.find((known) => known.name === name)!);

// test/scenarios/catalogue.test.ts runs each of them on both engines.
it("the table in the docs names the kernel's scenarios, and no others", () => {
  const rows = read('docs/mobius.md')
    .split('\n')
    .filter((line) => line.startsWith('|'));
  const named = new Set(rows.flatMap((row) => row.match(/(?<=`)mobius-[a-z-]+/g) ?? []));
  expect([...named].sort()).toEqual(MOBIUS_SCENARIOS.map(({ name }) => name).sort());
});

it('the header has every call that a program makes itself', () => {
  const numbers = [...read('include/mobius/mobius.h').matchAll(/mobius_call\((0x\w+)/g)].map(([, n]) =>
    Number(n),
  );
  expect([...numbers, CallNumber.resume, CallNumber.expectation_failed].sort()).toEqual(
    Object.values(CallNumber).sort(),
  );
});

describe('the heap', () => {
  it('keeps to a model, over random sizes and fragmented frames', async () => {
    const size = fc.oneof(
      fc.integer({ min: 1, max: 64 }),
      fc.integer({ min: PAGE - 24, max: PAGE + 8 }),
      fc.integer({ min: 1, max: 6 * PAGE }),
    );
    const step = fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constant('malloc'), size) },
      { weight: 3, arbitrary: fc.tuple(fc.constant('free'), fc.nat()) },
      { weight: 1, arbitrary: fc.constant(['release']) },
      { weight: 1, arbitrary: fc.tuple(fc.constant('fragment'), fc.integer({ min: 1, max: 3 })) },
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 50, size: 'max' }), async (steps) => {
      expect(await runMobius({ program: script('heapModel', JSON.stringify(steps)) })).toMatchObject(clean);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('reuses freed blocks, and releases pages at every 64th free', async () => {
    expect(await runMobius({ program: script('reuse') })).toMatchObject(clean);
  });

  it.each([0, '1MiB'])('grows as far as memory lets it, with swap %s', async (swap) => {
    const machine = { memory: 32 * PAGE, swap };
    expect(await runMobius({ program: script('exhaustion', String(swap !== 0)), machine })).toMatchObject(
      clean,
    );
  });

  it('interrupts every other CPU before it frees a page', async () => {
    const { stats } = await runMobius({ ...builtIn('mobius-heap-shootdown'), machine: { cpus: 5 } });
    // Once for the release, and once when the last process has ended.
    expect(stats.ipis).toBe(2 * 4);
  });
});

describe('committing by block', () => {
  const faults = async (commit: string, flags: number) => {
    const touch = mobiusProgram((p) => {
      const block = p.alloc(1200, flags);
      p.repeat(1200, (page) => p.store(block.add(page.add(600).mod(1200).mul(PAGE)), 1));
    });
    const result = await runMobius({ program: touch, settings: { commit } });
    expect(result).toMatchObject(clean);
    return result.stats.pageFaults;
  };

  it.each([0, BlockFlag.shared])(
    'takes one fault for a block that spans tables, with flags %i',
    async (flags) => {
      expect((await faults('page', flags)) - (await faults('block', flags))).toBe(1199);
    },
  );

  it('stops without a death when memory runs out', async () => {
    const touch = mobiusProgram((p) => p.store(p.alloc(100, BlockFlag.commitBlock), 1));
    expect(await runMobius({ program: touch, machine: { memory: 32 * PAGE } })).toMatchObject(clean);
  });

  it.each(['clock', 'random'])('works with swap and %s replacement', async (replacement) => {
    const scenario = builtIn('mobius-swap');
    const machine = { ...scenario.machine, replacement };
    expect(await runMobius({ ...scenario, machine, settings: { commit: 'block' } })).toMatchObject(clean);
  });
});

it('a guard page ends a stack, where the handler has no room either', async () => {
  const recursion = mobiusProgram((p) => {
    p.syscall('set_handler', p.function('on_fault', () => p.exit(3)).address());
    const deeper = p.function('deeper', (depth) => deeper(depth.add(1)).add(1));
    deeper(0);
  });
  const [{ signal, death }] = (await runMobius({ program: recursion })).processes;
  expect(signal).toBe('SIGSEGV');
  expect(death).toMatchObject({
    reason: expect.stringContaining('no room for the handler'),
    region: '0xbfeff000-0xbff00000 --- guard page of the stack',
  });
});

it('fork fails cleanly when memory runs out half way', async () => {
  const forker = mobiusProgram((p) => {
    const block = p.alloc(32);
    p.while(
      () => p.syscall('mem_free_pages').gt(2),
      () => p.store(block.add(p.syscall('mem_free_pages').mul(PAGE)), 1),
    );
    p.expect(p.syscall('fork'), -2);
  });
  expect(await runMobius({ program: forker, machine: { memory: 32 * PAGE } })).toMatchObject(clean);
});

it('swaps to make room for a new process', async () => {
  const machine = { memory: 32 * PAGE, swap: '1MiB' };
  expect(await runMobius({ program: script('spawnWhenFull'), machine })).toMatchObject(clean);
});

describe('bad input', () => {
  it('a bad pointer, length or overlap is refused, and changes nothing', async () => {
    expect(await runMobius({ program: script('badArguments'), machine: { swap: '1MiB' } })).toMatchObject(
      clean,
    );
  });

  it('a resume with no context kills', async () => {
    // mov x0, #0; mov sp, x0; mov x8, #0x60a; svc 0
    const lost = mobiusProgram(
      (p) => void p.instruction([0xd280_0000, 0x9100_001f, 0xd280_c148, 0xd400_0001]),
    );
    const { processes } = await runMobius({ program: lost });
    expect(processes[0].death?.reason).toBe('resume found no context');
  });

  it('a Linux program gets a hint at --kernel', async () => {
    const { image } = program((p) => p.print('hello\n'));
    const { ok, messages } = await runMobius({ program: { image } });
    expect([ok, messages[0]]).toEqual([false, expect.stringContaining('--kernel')]);
  });

  it.each([
    [{ program: { image: new Uint8Array(64) } }, /not an ELF file.*--kernel/],
    [{ machine: { mmu: 'aarch64' } }, /cannot run on aarch64/],
    [{ settings: { commit: 'some' } }, /Choose from: page, block/],
    [{ args: ['x'.repeat(2 ** 18)] }, /take more than 256 KiB/],
  ])('is refused: %#', async (change, message) => {
    await expect(runMobius({ program: mobiusProgram(() => {}), ...change })).rejects.toThrow(message);
  });
});
