import type { Region } from '../../../machines/services/address-space.js';
import { isElf, readElf, type Segment } from '../../guest/elf/read.js';
import { LINK_ADDRESS, USER_STACK, VIDEO_MEMORY } from '../../guest/osdi/abi.js';
import { READ, WRITE } from '../../hardware/cpu/contract.js';
import { alignDown, hex, PAGE_SIZE } from '../../hardware/memory/page.js';
import { ALL_RIGHTS } from '../../hardware/rights.js';
import { isCpio } from '../../input/cpio.js';
import { InputError } from '../../input/input-error.js';
import { printable } from '../../input/printable.js';
import { formatSize } from '../../input/size.js';
import { anonymousRegion } from '../../services/memory/region-list.js';
import type { GuestProgram } from '../../services/process/program.js';
import { mapSegments, place, zeroedPartOf } from '../../services/process/segments.js';
import { ADDRESS_BITS } from './translation.js';

export const USER_TOP = 2 ** ADDRESS_BITS;
export const MAX_ARGUMENT_BYTES = PAGE_SIZE;
export const POINTER_BYTES = 8;
const STACK_ALIGNMENT = 16;

export const VIDEO_REGION = anonymousRegion(
  VIDEO_MEMORY.start,
  VIDEO_MEMORY.end,
  READ | WRITE,
  'video memory',
);
const COMMON_REGIONS = [
  VIDEO_REGION,
  anonymousRegion(USER_STACK.start, USER_STACK.end, READ | WRITE, 'stack'),
];

/** Where a program goes in a new space. */
export interface Layout {
  readonly entry: number;
  readonly sp: number;
  readonly argc: number;
  /** What the loader writes itself, by address. */
  readonly writes: readonly (readonly [number, Uint8Array])[];
  /** Given the page cache's object for the file. */
  regions(file: number): Region[];
}

interface Image {
  readonly entry: number;
  readonly segments: readonly Segment[];
}

/** One of the scenario's programs. A raw binary without arguments starts as the course's do, with none at all. */
export function layOutProgram({ name, image, args }: GuestProgram, rawBase: number): Layout {
  return layOut(name, image, isElf(image) || args.length > 0 ? [name, ...args] : [], rawBase);
}

/** Throws an `InputError` if the program cannot be loaded. */
export function layOut(name: string, bytes: Uint8Array, argv: readonly string[], rawBase: number): Layout {
  const shown = printable(name);
  const { entry, segments } = isElf(bytes)
    ? place(readElf(bytes, shown), LINK_ADDRESS)
    : rawImage(shown, bytes, rawBase);
  for (const { address, memorySize } of segments) {
    const taken = COMMON_REGIONS.find(({ start, end }) => address < end && address + memorySize > start);
    if (!taken) continue;
    const bounds = `${hex(taken.start)}-${hex(taken.end)}`;
    throw new InputError(`${shown} overlaps the ${taken.name}, at ${bounds}. Link it at another address.`);
  }
  if (argumentBytes(argv) > MAX_ARGUMENT_BYTES) {
    throw new InputError(
      `The arguments of ${shown} take more than ${formatSize(MAX_ARGUMENT_BYTES)}. Give it fewer.`,
    );
  }

  function regions(file: number): Region[] {
    const list = mapSegments(segments, file);
    for (const region of COMMON_REGIONS) list.insert(region);
    return list.overlapping({ start: 0, end: USER_TOP });
  }

  const stack = initialStack(argv);
  const sp = USER_STACK.end - stack.length;
  const zeros = segments
    .flatMap(zeroedPartOf)
    .map(({ start, end }) => [start, new Uint8Array(end - start)] as const);
  const writes = [...zeros, [sp, stack] as const].filter(([, written]) => written.length > 0);
  return { entry, sp, argc: argv.length, writes, regions };
}

/** The texts with their zeros, and the pointers to them with the null that ends those. */
export function argumentBytes(argv: readonly string[]): number {
  return argv.reduce((sum, text) => sum + Buffer.byteLength(text) + 1 + POINTER_BYTES, POINTER_BYTES);
}

/** A raw binary does not say where its code ends, so all of it has every right. */
function rawImage(name: string, bytes: Uint8Array, address: number): Image {
  const size = bytes.length;
  if (size === 0) throw new InputError(`${name} is empty. Copy or build it again.`);
  if (isCpio(bytes)) {
    throw new InputError(
      `${name} is a cpio archive, not a program. Run a program, and give this with --initramfs.`,
    );
  }
  return {
    entry: address,
    segments: [{ address, offset: 0, fileSize: size, memorySize: size, rights: ALL_RIGHTS }],
  };
}

/** `argv` at the stack pointer, and its texts above. With no arguments the stack starts empty. */
function initialStack(argv: readonly string[]): Uint8Array {
  if (argv.length === 0) return new Uint8Array(0);
  const sp = alignDown(USER_STACK.end - argumentBytes(argv), STACK_ALIGNMENT);
  const stack = Buffer.alloc(USER_STACK.end - sp);
  let next = (argv.length + 1) * POINTER_BYTES;
  argv.forEach((text, index) => {
    stack.writeBigUInt64LE(BigInt(sp + next), index * POINTER_BYTES);
    next += stack.write(text, next) + 1;
  });
  return stack;
}
