/** Where an executable's sections, its stack and its arguments go. */
import { isElf, readElf, type Segment } from '../../guest/elf/read.js';
import { EXECUTE, READ, WRITE } from '../../hardware/cpu/contract.js';
import { alignDown, alignUp, hex, PAGE_SIZE } from '../../hardware/memory/page.js';
import { InputError } from '../../input/input-error.js';
import { formatSize } from '../../input/size.js';
import type { GuestProgram } from '../../services/process/program.js';
import { place } from '../../services/process/segments.js';
import { type Block, blockAt, withGuardPage } from './block.js';
import { RETURN_CODE, RETURN_PAGE } from './exceptions/return-page.js';
import { Window } from './layout.js';

/** Where a static PIE is loaded. */
const PIE_BASE = 0x40_0000;
const STACK_TOP = Window.kernel.start;
const STACK_BYTES = 2 ** 20;
const MAX_ARGUMENT_BYTES = STACK_BYTES / 4;
export const STACK_ALIGNMENT = 16;
const POINTER_BYTES = 8;

export const STACK: Block = withGuardPage(blockAt(STACK_TOP - STACK_BYTES, STACK_TOP, READ | WRITE, 'stack'));

/** The pages of a segment that come from the image, or those after them that start as zeros. */
export interface Section {
  readonly block: Block;
  /** What its pages hold, from `block.base`. The last is filled up with zeros. */
  readonly bytes: Uint8Array | undefined;
}

export interface Module {
  readonly entry: number;
  readonly sections: readonly Section[];
}

/** Throws an `InputError` for a program that mobius cannot load. */
export function moduleOf({ name, image }: GuestProgram): Module {
  if (!isElf(image)) {
    throw new InputError(
      `${name} is not an ELF file, and mobius loads nothing else. If it is for another kernel, name that with --kernel.`,
    );
  }
  const { segments, entry, end } = place(readElf(image, name), PIE_BASE);
  if (end > RETURN_PAGE) {
    throw new InputError(
      `${name} reaches up to ${hex(end)}, but mobius programs must end below ${hex(RETURN_PAGE)}. Link it lower, or choose its kernel with --kernel.`,
    );
  }
  // Where two segments share a page, the later one has it.
  const sections = segments.flatMap((segment, index) =>
    sectionsOf(segment, image, alignDown(segments[index + 1]?.address ?? RETURN_PAGE)),
  );
  sections.push(section(RETURN_PAGE, RETURN_PAGE + PAGE_SIZE, READ | EXECUTE, 'return page', RETURN_CODE));
  return { entry, sections };
}

function sectionsOf(segment: Segment, image: Uint8Array, limit: number): Section[] {
  const { address, offset, fileSize, memorySize, rights } = segment;
  const start = alignDown(address);
  const end = Math.min(limit, alignUp(address + memorySize));
  const fileEnd = fileSize > 0 ? Math.min(end, alignUp(address + fileSize)) : start;
  return [
    section(start, fileEnd, rights, 'section', image.subarray(alignDown(offset), offset + fileSize)),
    section(fileEnd, end, rights, 'bss', undefined),
  ].filter(({ block }) => block.start < block.end);
}

function section(start: number, end: number, rights: number, name: string, bytes?: Uint8Array): Section {
  return { block: { ...blockAt(start, end, rights, name), isSection: true }, bytes };
}

/** `argv` and then its strings, to lie at the top of the stack. Throws an `InputError` if they are too long. */
export function argumentsOf({ name, args }: GuestProgram): { address: number; bytes: Uint8Array } {
  const strings = [name, ...args].map((text) => Buffer.from(`${text}\0`));
  const pointerBytes = (strings.length + 1) * POINTER_BYTES;
  const size = strings.reduce((sum, { length }) => sum + length, pointerBytes);
  if (size > MAX_ARGUMENT_BYTES) {
    throw new InputError(
      `The arguments of ${name} take more than ${formatSize(MAX_ARGUMENT_BYTES)}. Give it fewer.`,
    );
  }
  const bytes = Buffer.alloc(alignUp(size, STACK_ALIGNMENT));
  const address = STACK_TOP - bytes.length;
  let offset = pointerBytes;
  strings.forEach((string, index) => {
    bytes.writeUInt32LE(address + offset, index * POINTER_BYTES);
    offset += string.copy(bytes, offset);
  });
  return { address, bytes };
}
