/** What must change in an executable that is moved by a whole number of pages (ELF for the Arm 64-bit Architecture). */
import { bitLayout } from '../../hardware/bit-layout.js';
import { InputError } from '../../input/input-error.js';
import {
  dynamicEntry,
  DynamicTag,
  fileHeader,
  programHeader,
  relocationEntry,
  SectionFlag,
  type SectionHeader,
  SectionType,
  SegmentType,
  symbolEntry,
} from './format.js';
import type { Executable } from './read.js';
import { readName, readSections } from './symbols.js';

export interface Relocation {
  /** As linked. */
  readonly address: number;
  /** What goes there when every address has moved by `bias`. At most 8 bytes. */
  bytesFor(bias: number): Uint8Array;
}

/** `R_AARCH64_*` */
const Type = { none: 0, abs64: 257, abs32: 258, movwUabsG0: 263, movwUabsG3: 269, relative: 1027 } as const;
/** Types that hold a distance, the low 12 bits of an address, or a place in the GOT or in thread-local storage. */
const UNMOVED_TYPES = [
  [Type.none, Type.none],
  [260, 262],
  [273, 299],
  [309, 313],
  [512, 573],
];
/** A symbol of these sections has a value that is no address in the program. */
const SHN_UNDEF = 0;
const SHN_ABS = 0xfff1;
const WORD_BYTES = 8;

const moveWide = bitLayout({ imm16: [20, 5], hw: [22, 21] });

const COPY = 'Copy or build it again.';
const FIX =
  'Link it with -nostdlib and either -static-pie or -static -Wl,--emit-relocs, or name its kernel with --kernel.';

/** Throws an `InputError`, with the flags that would fix it, for a program that cannot be moved. */
export function readRelocations(bytes: Uint8Array, executable: Executable, name: string): Relocation[] {
  const reader = new RelocationReader(bytes, executable, name);
  return executable.positionIndependent ? reader.dynamic() : reader.emitted();
}

function word(address: number, linked: bigint, size: number): Relocation {
  const bytesFor = (bias: number): Uint8Array =>
    new Uint8Array(BigUint64Array.of(linked + BigInt(bias)).buffer, 0, size);
  return { address, bytesFor };
}

function moveWideImmediate(address: number, instruction: bigint, linked: bigint): Relocation {
  const { imm16, hw } = moveWide;
  return {
    address,
    bytesFor(bias) {
      const part = BigInt.asUintN(
        imm16.width,
        (linked + BigInt(bias)) >> BigInt(imm16.width * hw.of(instruction)),
      );
      return new Uint8Array(Uint32Array.of(Number(imm16.with(instruction, Number(part)))).buffer);
    },
  };
}

interface Entry {
  readonly address: number;
  readonly type: number;
  readonly symbol: number;
  readonly addend: bigint;
}

class RelocationReader {
  private readonly file: Buffer;

  constructor(
    bytes: Uint8Array,
    private readonly executable: Executable,
    private readonly name: string,
  ) {
    this.file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Those of a static PIE, which its dynamic section lists. */
  dynamic(): Relocation[] {
    const tags = this.dynamicTags();
    if (tags.has(DynamicTag.relr))
      this.refuse('its relocations are packed', 'Link it without -z pack-relative-relocs.');
    const tables = [
      [DynamicTag.rela, DynamicTag.relaSize],
      [DynamicTag.jumpRel, DynamicTag.pltRelSize],
    ];
    const entries = tables.flatMap(([start, sizeTag]) => {
      const size = tags.get(sizeTag) ?? 0;
      return size === 0 ? [] : this.entries(this.offsetOf(tags.get(start) ?? NaN, size), size);
    });
    return entries.flatMap(({ address, type, addend }) => {
      if (type === Type.none) return [];
      if (type !== Type.relative) this.refuse(`it has a relocation of type ${type}`);
      return [word(address, addend, WORD_BYTES)];
    });
  }

  /** Those that `--emit-relocs` kept. It keeps none for the GOT, which the linker itself made. */
  emitted(): Relocation[] {
    const sections = readSections(this.file);
    const tables = sections.filter(
      ({ type, info }) => type === SectionType.rela && sections[info]?.flags & SectionFlag.alloc,
    );
    if (!tables.some(({ flags }) => !(flags & SectionFlag.alloc)))
      this.refuse('it has a fixed address and no relocations');
    if (tables.reduce((sum, { size }) => sum + size, 0) > this.file.length)
      this.refuse('its tables of relocations are larger than the file', COPY);
    const names = sections[fileHeader.read(this.file, 0).shstrndx]?.offset ?? 0;
    const got = sections.find(({ name }) => readName(this.file, names + name) === '.got');
    const relocations = tables.flatMap(({ offset, size, link }) =>
      this.entries(offset, size).flatMap((entry) => this.relocationOf(entry, sections[link])),
    );
    return got ? [...relocations, ...this.addressesIn(got)] : relocations;
  }

  private relocationOf(
    { address, type, symbol, addend }: Entry,
    symbols: SectionHeader | undefined,
  ): Relocation[] {
    if (UNMOVED_TYPES.some(([first, last]) => type >= first && type <= last)) return [];
    const isMoveWide = type >= Type.movwUabsG0 && type <= Type.movwUabsG3;
    if (type !== Type.abs64 && type !== Type.abs32 && !isMoveWide)
      this.refuse(`it has a relocation of type ${type}`);
    const at = this.within((symbols?.offset ?? NaN) + symbol * symbolEntry.size, symbolEntry.size);
    const { shndx, value } = symbolEntry.read(this.file, at);
    if (shndx === SHN_UNDEF || shndx === SHN_ABS) return [];
    const linked = BigInt(value) + addend;
    if (!isMoveWide) return [word(address, linked, type === Type.abs64 ? WORD_BYTES : WORD_BYTES / 2)];
    return [
      moveWideImmediate(
        address,
        BigInt(this.file.readUInt32LE(this.offsetOf(address, WORD_BYTES / 2))),
        linked,
      ),
    ];
  }

  /** The words of a section that point into the program. */
  private addressesIn({ addr, offset, size }: SectionHeader): Relocation[] {
    const { segments } = this.executable;
    const end = Math.max(...segments.map(({ address, memorySize }) => address + memorySize));
    this.within(offset, size);
    const relocations: Relocation[] = [];
    for (let at = 0; at + WORD_BYTES <= size; at += WORD_BYTES) {
      const linked = this.file.readBigUInt64LE(offset + at);
      if (linked !== 0n && linked >= segments[0].address && linked <= end)
        relocations.push(word(addr + at, linked, WORD_BYTES));
    }
    return relocations;
  }

  private dynamicTags(): Map<number, number> {
    const { phoff, phnum } = fileHeader.read(this.file, 0);
    const headers = Array.from({ length: phnum }, (_, index) =>
      programHeader.read(this.file, phoff + index * programHeader.size),
    );
    const { offset = 0, filesz = 0 } = headers.find(({ type }) => type === SegmentType.dynamic) ?? {};
    const tags = new Map<number, number>();
    for (
      let at = this.within(offset, filesz);
      at + dynamicEntry.size <= offset + filesz;
      at += dynamicEntry.size
    ) {
      const { tag, value } = dynamicEntry.read(this.file, at);
      if (tag === DynamicTag.null) break;
      tags.set(tag, value);
    }
    return tags;
  }

  private entries(offset: number, size: number): Entry[] {
    this.within(offset, size);
    return Array.from({ length: Math.floor(size / relocationEntry.size) }, (_, index) => {
      const at = offset + index * relocationEntry.size;
      const { offset: address, type, symbol } = relocationEntry.read(this.file, at);
      return {
        address,
        type,
        symbol,
        addend: this.file.readBigInt64LE(at + relocationEntry.size - WORD_BYTES),
      };
    });
  }

  private offsetOf(address: number, size: number): number {
    const segment = this.executable.segments.find(
      (each) => address >= each.address && address + size <= each.address + each.fileSize,
    );
    return this.within(segment ? segment.offset + (address - segment.address) : NaN, size);
  }

  private within(offset: number, size: number): number {
    if (!(offset + size <= this.file.length)) this.refuse('its relocations lead outside the file', COPY);
    return offset;
  }

  private refuse(reason: string, fix = FIX): never {
    throw new InputError(`${this.name} cannot be relocated: ${reason}. ${fix}`);
  }
}
