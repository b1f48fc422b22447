import { describe, expect, it } from 'vitest';
import { linux } from '../../src/guest/builder/linux/target.js';
import { program, type Builder, type Value } from '../../src/guest/builder/program.js';
import { buildFor } from '../../src/guest/builder/target.js';
import { readElf } from '../../src/guest/elf/read.js';
import { readSymbols } from '../../src/guest/elf/symbols.js';
import { InputError } from '../../src/input/input-error.js';
import { samples } from './builder-samples.js';

function layout(body: (p: Builder) => void) {
  const { image } = program(body);
  const { segments } = readElf(image, 'program');
  const symbols = readSymbols(image);
  const [{ address, fileSize }] = segments;
  const places = Array.from({ length: fileSize / 4 }, (_, index) => symbols.describe(address + 4 * index));
  const instructions = places.filter((place) => place !== undefined);
  return { segments, instructions, names: instructions.filter((place) => !place.includes('+')) };
}

describe('a built program', () => {
  it.each(Object.entries(samples))('is the same each time, and lies below 2 GiB: %s', (_name, { build }) => {
    const { image } = program(build);
    expect(program(build).image).toEqual(image);
    const last = readElf(image, 'program').segments.at(-1)!;
    expect(last.address + last.memorySize).toBeLessThan(2 ** 31);
  });

  it('has no start-up code, no data and no runtime that it does not use', () => {
    const { segments, instructions } = layout((p) => {
      p.function('unused', () => p.print('never'));
      p.variable(1).add(2).mul(3);
    });
    expect(segments).toHaveLength(1);
    expect(instructions).toEqual(['main', 'main+0x4', 'main+0x8']);
  });

  it('names its functions, threads and children', () => {
    const { names } = layout((p) => {
      p.thread(
        'writer',
        p.function('work', () => {}),
      );
      p.thread(() => {});
      p.fork(() => {});
    });
    expect(names).toEqual(expect.arrayContaining(['main', 'writer', 'work', 'thread1', 'child1']));
    expect(names).not.toContain('on_fault');
    expect(layout((p) => p.tryLoad(0)).names).toEqual(['_start', 'main', 'return_from_signal', 'on_fault']);
  });

  it("follows another kernel's convention, as a raw image", () => {
    const convention = { numberRegister: 0, firstArgumentRegister: 1, numberOf: () => 1000 };
    const calls = { ...linux.calls, exit() {} };
    const target = {
      kernel: 'toy',
      format: { kind: 'raw', linkAddress: 0 },
      convention,
      calls,
      extras: () => ({}),
    } as const;
    const { image } = buildFor(target, (p) => p.syscall('memory_alloc', 7, p.global(5)));
    const words = new Uint32Array(image.buffer);
    // mov x1, #7; adrp x2, 0x1000; add x2, x2, #0; mov x0, #1000; svc #0
    expect([...words.subarray(0, 5)]).toEqual([0xd28000e1, 0xb0000002, 0x91000042, 0xd2807d00, 0xd4000001]);
    expect([...words.subarray(1024)]).toEqual([5, 0]);
  });
});

describe('misuse of the builder', () => {
  function leakedBy(block: (body: () => void) => void, p: Builder) {
    let value!: Value;
    block(() => void (value = p.load(0)));
    return value;
  }
  let otherProgram!: Builder;
  let otherValue!: Value;
  program((p) => void ([otherProgram, otherValue] = [p, p.global()]));
  const wrong = (value: unknown) => value as never;

  it.each<[RegExp, (p: Builder) => void]>([
    [/after the end of the block/, (p) => p.print(leakedBy((body) => p.if(1, body), p))],
    [/after the end of the block/, (p) => p.print(leakedBy(p.thread, p))],
    [/outside the function/, (p) => p.print(leakedBy((body) => p.function(body)(), p))],
    [/outside the function/, (p) => p.repeat(1, (index) => p.function(() => index)())],
    [/only a copy/, (p) => [p.variable()].forEach((count) => p.thread(() => count.set(1)))],
    [/used in another/, (p) => p.load(otherValue)],
    [/has returned/, () => otherProgram.yield()],
    [/not inside a loop/, (p) => p.break()],
    [/not inside a loop/, (p) => p.loop(() => p.fork(() => p.continue()))],
    [/only in the body of a p.function/, (p) => p.return(1)],
    [/only in the body of a p.function/, (p) => p.function(() => p.thread(() => p.return()))()],
    [/1 of its 2 arguments/, (p) => p.function((a, b) => a.add(b))(1)],
    [/at most 8/, (p) => p.call(0, 1, 2, 3, 4, 5, 6, 7, 8, 9)],
    [/needs a callback/, (p) => p.while(wrong(p.load(0)), () => {})],
    [/async/, (p) => p.thread(async () => {})],
    [/takes a name, then a callback/, (p) => p.thread('', () => {})],
    [/a\.eq\(b\)/, (p) => p.if(wrong(true), () => {})],
    [/operators and templates/, (p) => p.print(`${p.load(0)}`)],
    [/missing argument or return/, (p) => p.until(wrong(() => {}))],
    [/not an exact integer/, (p) => p.store(0, 1.5)],
    [/64 bits/, (p) => p.store(0, 2n ** 64n)],
    [/p\.string\(\)/, (p) => p.store(0, wrong('text'))],
    [/got an object/, (p) => p.if(wrong(p.tryStore(0, 0)), () => {})],
    [/cannot print/, (p) => p.print(wrong(p.tryLoad(0)))],
    [/Did you mean "length"/, (p) => p.mmap(wrong({ lenght: 1 }))],
    [/needs a length/, (p) => p.mmap(wrong({}))],
    [/options as an object/, (p) => p.mmap(wrong(4096))],
    [/Give an address/, (p) => p.mmap({ length: 1, fixed: true })],
    [/protection "read"/, (p) => p.mprotect(0, 1, wrong('read'))],
    [/Did you mean "dontNeed"/, (p) => p.madvise(0, 1, wrong('dont_need'))],
    [/Did you mean "getpid"/, (p) => p.syscall('get_pid')],
    [/1, 2, 4 or 8/, (p) => p.load(0, { bytes: wrong(32) })],
    [/power of two/, (p) => p.buffer(8, { align: 24 })],
    [/starts as a constant/, (p) => p.global(wrong(p.load(0)))],
    [/32-bit encoding/, (p) => p.instruction(wrong('nop'))],
    [/no outcome/, (p) => p.expect(1, [])],
    [/1 or more/, (p) => p.barrier(0)],
    [/2 GiB of data; the limit is 1 GiB/, (p) => p.buffer('2GiB')],
    [/of code; the limit is 1 MiB/, (p) => p.instruction(Array(2 ** 18).fill(0))],
  ])('is explained: %s', (message, body) => {
    expect(() => program(body)).toThrow(InputError);
    expect(() => program(body)).toThrow(message);
  });
});
