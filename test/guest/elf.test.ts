import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { program } from '../../src/guest/builder/program.js';
import { SectionFlag, sectionHeader, SectionType } from '../../src/guest/elf/format.js';
import { isElf, readElf } from '../../src/guest/elf/read.js';
import { readRelocations } from '../../src/guest/elf/relocations.js';
import { readSymbols } from '../../src/guest/elf/symbols.js';
import { writeElf } from '../../src/guest/elf/write.js';
import { EXECUTE, READ, WRITE } from '../../src/hardware/cpu/contract.js';
import { InputError } from '../../src/input/input-error.js';

const good = writeElf({
  entry: 0x400100,
  positionIndependent: false,
  sections: [
    { name: '.text', address: 0x400100, bytes: new Uint8Array(64), memorySize: 64, rights: READ | EXECUTE },
    { name: '.data', address: 0x401200, bytes: new Uint8Array(8), memorySize: 9000, rights: READ | WRITE },
  ],
  symbols: [
    { name: 'main', address: 0x400100, size: 16 },
    { name: 'work\x1b[2Jer', address: 0x400110, size: 32 },
  ],
});

/** Offsets from the System V ABI. */
const [CLASS, DATA, TYPE, MACHINE, ENTRY, PHOFF, SHOFF, PHENTSIZE, PHNUM, SHNUM] = [
  4, 5, 16, 18, 24, 32, 40, 54, 56, 60,
];
const [TEXT, DATA_SEGMENT, STACK] = [64, 120, 176];
const [FLAGS, OFFSET, VADDR, FILESZ, MEMSZ] = [4, 8, 16, 32, 40];

function edited(...edits: [at: number, ...bytes: number[]][]) {
  const copy = good.slice();
  for (const [at, ...bytes] of edits) copy.set(bytes, at);
  return copy;
}

describe('readElf', () => {
  it('reads the segments', () => {
    expect(readElf(good, 'a.out')).toEqual({
      entry: 0x400100,
      segments: [
        { address: 0x400100, offset: 0x100, fileSize: 64, memorySize: 64, rights: READ | EXECUTE },
        { address: 0x401200, offset: 0x200, fileSize: 8, memorySize: 9000, rights: READ | WRITE },
      ],
      programHeaders: { address: 0, count: 3, size: 56 },
      positionIndependent: false,
      executableStack: false,
    });
    expect(readElf(edited([TYPE, 3], [STACK + FLAGS, 7]), 'a.out')).toMatchObject({
      positionIndependent: true,
      executableStack: true,
    });
  });

  it('reads a file that starts inside a larger buffer', () => {
    const inner = Uint8Array.of(0, ...good).subarray(1);
    expect(isElf(inner)).toBe(true);
    expect(readElf(inner, 'a.out')).toEqual(readElf(good, 'a.out'));
  });

  it.each<[RegExp, Uint8Array]>([
    [/is empty/, new Uint8Array()],
    [/not an ELF file/, Buffer.from('#!/bin/sh')],
    [/truncated.*its header/, good.slice(0, 40)],
    [/truncated.*program headers/, good.slice(0, 100)],
    [/truncated.*segment at 0x401200/, good.slice(0, 0x204)],
    [/truncated/, edited([PHOFF + 7, 0xff])],
    [/big-endian/, edited([DATA, 2])],
    [/for x86-64.*aarch64-linux-gnu-gcc/, edited([MACHINE, 62])],
    [/32-bit program for x86,/, edited([CLASS, 1], [MACHINE, 3])],
    [/32-bit.*ilp32/, edited([CLASS, 1])],
    [/object file/, edited([TYPE, 1])],
    [/core dump/, edited([TYPE, 4])],
    [/dynamically linked.*-static/, edited([STACK, 3, 0, 0, 0])],
    [/shared library/, edited([TYPE, 3], [ENTRY, 0, 0, 0])],
    [/outside its segments/, edited([ENTRY + 3, 1])],
    [/65535 program headers/, edited([PHNUM, 0xff, 0xff])],
    [/32 bytes each/, edited([PHENTSIZE, 32])],
    [/no segment/, edited([TEXT, 0], [DATA_SEGMENT, 0])],
    [/does not fit in user space/, edited([DATA_SEGMENT + MEMSZ + 7, 0xff])],
    [/larger in the file/, edited([TEXT + FILESZ, 65])],
    [/misaligned/, edited([TEXT + OFFSET, 4])],
    [/overlap at 0x400200/, edited([TEXT + MEMSZ + 1, 2], [DATA_SEGMENT + VADDR + 1, 2])],
  ])('refuses a file: %s', (message, bytes) => {
    expect(() => readElf(bytes, 'a.out')).toThrow(InputError);
    expect(() => readElf(bytes, 'a.out')).toThrow(message);
  });
});

describe('readSymbols', () => {
  it('names an address by its function, safely', () => {
    const { describe } = readSymbols(good);
    expect([0x4000ff, 0x400100, 0x40012c, 0x400130].map(describe)).toEqual([
      undefined,
      'main',
      'work\\x1b[2Jer+0x1c',
      undefined,
    ]);
  });

  it('has no names for a stripped, cut or foreign file', () => {
    for (const bytes of [edited([SHOFF + 6, 1]), good.slice(0, 0x208), new Uint8Array(3)]) {
      expect(readSymbols(bytes).describe(0x400100)).toBeUndefined();
    }
  });
});

it('refuses tables of relocations that overlap, which would multiply the work', () => {
  const [table, tableCount] = [{ type: SectionType.rela, info: 0, offset: 0, size: good.length }, 100];
  const sections = [{ flags: SectionFlag.alloc }, ...Array(tableCount).fill(table)];
  const bytes = Buffer.concat([good, Buffer.alloc(sections.length * sectionHeader.size)]);
  sectionHeader.writeTable(bytes, good.length, sections);
  bytes.writeBigUInt64LE(BigInt(good.length), SHOFF);
  bytes.writeUInt16LE(sections.length, SHNUM);
  expect(() => readRelocations(bytes, readElf(bytes, 'a.out'), 'a.out')).toThrow('larger than the file');
});

it('gives a mutated file sound segments or an InputError', () => {
  const { image } = program((p) => p.print(p.load(p.global())));
  const position = fc.oneof(fc.nat(STACK + 56), fc.nat(image.length - 1));
  const mutations = fc.array(fc.tuple(position, fc.nat(255)), { minLength: 1, maxLength: 6 });
  const property = fc.property(mutations, fc.option(fc.nat(image.length)), (edits, cut) => {
    const bytes = image.slice(0, cut ?? undefined);
    for (const [at, byte] of edits) bytes[at] = byte;
    readSymbols(bytes).describe(0x400104);
    let segments;
    try {
      ({ segments } = readElf(bytes, 'a.out'));
    } catch (error) {
      return error instanceof InputError;
    }
    return segments.every(
      ({ address, offset, fileSize, memorySize }) =>
        fileSize <= memorySize &&
        address + memorySize <= 2 ** 48 &&
        (fileSize === 0 || offset + fileSize <= bytes.length),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
