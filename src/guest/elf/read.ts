import { EXECUTE, READ, WRITE } from '../../hardware/cpu/contract.js';
import { hex } from '../../hardware/memory/page.js';
import { InputError } from '../../input/input-error.js';
import {
  ByteOrder,
  dynamicEntry,
  DynamicTag,
  FileClass,
  fileHeader,
  FileType,
  Machine,
  MAGIC,
  PAGE_SIZE,
  programHeader,
  SegmentFlag,
  SegmentType,
  type FileHeader,
  type ProgramHeader,
} from './format.js';

export interface Segment {
  readonly address: number;
  /** Where its first `fileSize` bytes are in the file. The rest of `memorySize` is zero. */
  readonly offset: number;
  readonly fileSize: number;
  readonly memorySize: number;
  /** A sum of `READ`, `WRITE` and `EXECUTE`. */
  readonly rights: number;
}

export interface Executable {
  readonly entry: number;
  /** In order of address, and none empty. Two may share a page, but never a byte. */
  readonly segments: readonly Segment[];
  /** For the auxiliary vector: `size` is that of one header; `address` is 0 if they are not loaded. */
  readonly programHeaders: { readonly address: number; readonly count: number; readonly size: number };
  /** If so, the loader chooses a base and adds it to every address here. */
  readonly positionIndependent: boolean;
  readonly executableStack: boolean;
}

const ADDRESS_LIMIT = 2 ** 48;
const MAX_PROGRAM_HEADERS = 256;

const BUILD = 'Build it with aarch64-linux-gnu-gcc -static.';
const RAW = 'For a raw binary, choose its kernel, as in --kernel osdi.';
const COPY = 'Copy or build it again.';

const machineNames: Record<number, string | undefined> = {
  [Machine.i386]: 'x86',
  [Machine.x64]: 'x86-64',
  [Machine.arm]: '32-bit Arm',
  [Machine.mips]: 'MIPS',
  [Machine.ppc]: 'PowerPC',
  [Machine.ppc64]: 'PowerPC',
  [Machine.riscv]: 'RISC-V',
};

export function isElf(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) === MAGIC;
}

/** Reads a static AArch64 executable. `name` is what error messages call the file. */
export function readElf(bytes: Uint8Array, name: string): Executable {
  const header = readFileHeader(bytes, name);
  const headers = readProgramHeaders(bytes, header, name);
  if (needsDynamicLinker(bytes, headers)) {
    throw new InputError(
      `${name} is dynamically linked, and guests have no libraries. Link it with -static.`,
    );
  }
  const segments = readSegments(bytes, headers, name);
  checkEntry(header, segments, name);

  const { phoff } = header;
  const holder = segments.find(({ offset, fileSize }) => phoff >= offset && phoff < offset + fileSize);
  const stack = headers.find(({ type }) => type === SegmentType.gnuStack);
  return {
    entry: header.entry,
    segments,
    programHeaders: {
      address: holder ? holder.address + (phoff - holder.offset) : 0,
      count: header.phnum,
      size: header.phentsize,
    },
    positionIndependent: header.type === FileType.shared,
    executableStack: stack !== undefined && (stack.flags & SegmentFlag.execute) !== 0,
  };
}

function readFileHeader(bytes: Uint8Array, name: string): FileHeader {
  if (bytes.length === 0) throw new InputError(`${name} is empty. ${COPY}`);
  if (!isElf(bytes)) throw new InputError(`${name} is not an ELF file. ${BUILD} ${RAW}`);
  requireBytes(bytes, fileHeader.size, name, 'its header');

  const header = fileHeader.read(bytes, 0);
  if (header.data === ByteOrder.big) {
    throw new InputError(`${name} is big-endian, and guests are little-endian AArch64. ${BUILD}`);
  }
  const bits = header.class === FileClass.elf32 ? 'a 32-bit program' : 'a program';
  if (header.machine !== Machine.aarch64) {
    const machine = machineNames[header.machine] ?? `ELF machine ${header.machine}`;
    throw new InputError(`${name} is ${bits} for ${machine}, and every guest CPU runs AArch64. ${BUILD}`);
  }
  if (header.class === FileClass.elf32) {
    throw new InputError(`${name} is ${bits}, and guests are 64-bit. Build it without -mabi=ilp32.`);
  }
  if (header.class !== FileClass.elf64 || header.data !== ByteOrder.little) {
    throw damaged(name, 'its class or byte order is not one that ELF defines');
  }
  if (header.type === FileType.relocatable) {
    throw new InputError(`${name} is an object file, not a program. Link it: leave out -c and add -static.`);
  }
  if (header.type !== FileType.executable && header.type !== FileType.shared) {
    const kind = header.type === FileType.core ? 'a core dump' : `of ELF type ${header.type}`;
    throw new InputError(`${name} is ${kind}, not a program. ${BUILD}`);
  }
  return header;
}

function readProgramHeaders(bytes: Uint8Array, header: FileHeader, name: string): ProgramHeader[] {
  const { phoff, phnum, phentsize } = header;
  if (phnum === 0 || phnum > MAX_PROGRAM_HEADERS) {
    throw damaged(name, `it has ${phnum} program headers, not 1 to ${MAX_PROGRAM_HEADERS}`);
  }
  if (phentsize !== programHeader.size) {
    throw damaged(name, `its program headers have ${phentsize} bytes each, not ${programHeader.size}`);
  }
  requireBytes(bytes, phoff + phnum * phentsize, name, 'its program headers');
  return Array.from({ length: phnum }, (_, index) => programHeader.read(bytes, phoff + index * phentsize));
}

/** A static PIE has a dynamic section too, for its own relocations, but names no library in it. */
function needsDynamicLinker(bytes: Uint8Array, headers: ProgramHeader[]): boolean {
  if (headers.some(({ type }) => type === SegmentType.interp)) return true;
  const dynamic = headers.find(({ type }) => type === SegmentType.dynamic);
  if (!dynamic) return false;
  const end = Math.min(dynamic.offset + dynamic.filesz, bytes.length);
  for (let at = dynamic.offset; at + dynamicEntry.size <= end; at += dynamicEntry.size) {
    const { tag } = dynamicEntry.read(bytes, at);
    if (tag === DynamicTag.needed) return true;
    if (tag === DynamicTag.null) break;
  }
  return false;
}

function readSegments(bytes: Uint8Array, headers: ProgramHeader[], name: string): Segment[] {
  const segments = headers
    .filter(({ type, memsz, filesz }) => type === SegmentType.load && memsz + filesz > 0)
    .map((header) => readSegment(bytes, header, name))
    .sort((a, b) => a.address - b.address);
  if (segments.length === 0) throw damaged(name, 'it has no segment to load');

  let end = 0;
  for (const { address, memorySize } of segments) {
    if (address < end) throw damaged(name, `two segments overlap at ${hex(address)}`);
    end = address + memorySize;
  }
  return segments;
}

function readSegment(bytes: Uint8Array, header: ProgramHeader, name: string): Segment {
  const { vaddr, offset, filesz, memsz, flags } = header;
  const segment = `the segment at ${hex(vaddr)}`;
  if (vaddr + memsz > ADDRESS_LIMIT) {
    throw new InputError(
      `${name} does not fit in user space: ${segment} ends above ${hex(ADDRESS_LIMIT)}. ` +
        'Link it at a lower address, or with less data.',
    );
  }
  if (filesz > memsz) throw damaged(name, `${segment} is larger in the file than in memory`);
  if (filesz > 0) {
    requireBytes(bytes, offset + filesz, name, segment);
    if (offset % PAGE_SIZE !== vaddr % PAGE_SIZE) {
      throw new InputError(
        `${name} has a misaligned segment: address ${hex(vaddr)} and file offset ${hex(offset)} differ ` +
          'within a page. Link it without -N or -n, and with -z max-page-size=4096 or more.',
      );
    }
  }
  const rights =
    (flags & SegmentFlag.read ? READ : 0) |
    (flags & SegmentFlag.write ? WRITE : 0) |
    (flags & SegmentFlag.execute ? EXECUTE : 0);
  // The offset of a segment with no bytes in the file may lie past the file's end.
  const start = filesz > 0 ? offset : vaddr % PAGE_SIZE;
  return { address: vaddr, offset: start, fileSize: filesz, memorySize: memsz, rights };
}

function checkEntry({ entry, type }: FileHeader, segments: Segment[], name: string): void {
  if (type === FileType.shared && entry === 0) {
    throw new InputError(`${name} is a shared library, not a program. Link it with -static, not -shared.`);
  }
  if (!segments.some(({ address, memorySize }) => entry >= address && entry < address + memorySize)) {
    throw new InputError(
      `${name} starts at ${hex(entry)}, outside its segments. Define _start, or name the entry with -e.`,
    );
  }
}

function requireBytes(bytes: Uint8Array, end: number, name: string, part: string): void {
  if (end <= bytes.length) return;
  throw new InputError(`${name} is truncated: it has ${bytes.length} bytes, too few for ${part}. ${COPY}`);
}

function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is damaged: ${cause}. ${COPY}`);
}
