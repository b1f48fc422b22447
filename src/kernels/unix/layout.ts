import type { Region } from '../../../machines/services/address-space.js';
import { readElf } from '../../guest/elf/read.js';
import { EXECUTE, READ, WRITE } from '../../hardware/cpu/contract.js';
import { alignUp, hex, PAGE_SIZE, type Range } from '../../hardware/memory/page.js';
import type { Paging } from '../../hardware/mmu/mmu.js';
import { InputError } from '../../input/input-error.js';
import { formatSize } from '../../input/size.js';
import { anonymousRegion } from '../../services/memory/region-list.js';
import { mapSegments, place, type PlacedExecutable, zeroedPartOf } from '../../services/process/segments.js';
import type { GuestProgram } from '../kernel.js';
import { toGuestText } from './bytes.js';
import { SIGNAL_PAGE } from './signals/frame.js';

/** Where a static PIE is loaded. */
export const PIE_BASE = 0x40_0000;
export const STACK_LIMIT = 8 * 2 ** 20;
/** The stack's size at the start, beyond the arguments. */
const STACK_RESERVE = 128 * 2 ** 10;
export const MAX_ARGUMENT_BYTES = STACK_LIMIT / 4;
const POINTER_BYTES = 8;

/** What a program is started with. A character is a byte. */
export interface Invocation {
  readonly path: string;
  readonly argv: readonly string[];
  readonly envp: readonly string[];
}

/** A scenario's program has no environment. */
export function invocationOf({ name, args }: GuestProgram): Invocation {
  return { path: toGuestText(name), argv: [name, ...args].map(toGuestText), envp: [] };
}

/** Where a program goes in a new space. */
export interface Layout {
  readonly executable: PlacedExecutable;
  /** The parts of file pages that are .bss, and must be zeroed. */
  readonly zeroed: readonly Range[];
  readonly heapStart: number;
  /** Given the page cache's objects for the program and the signal page. */
  regions(image: number, signalPage: number): Region[];
}

/** Throws an `InputError` if the program does not fit. */
export function layOut(
  { name, image }: Pick<GuestProgram, 'name' | 'image'>,
  { argv, envp }: Invocation,
  { userTop, mmapBase }: Paging,
): Layout {
  const executable = place(readElf(image, name), PIE_BASE);
  const { segments } = executable;
  const heapStart = alignUp(executable.end);
  if (heapStart > mmapBase) {
    throw new InputError(
      `${name} reaches up to ${hex(heapStart)}, but programs must end below ${hex(mmapBase)} on this MMU. Link it lower.`,
    );
  }
  const argumentBytes = [...argv, ...envp].reduce((sum, text) => sum + text.length + 1 + POINTER_BYTES, 0);
  if (argumentBytes > MAX_ARGUMENT_BYTES) {
    throw new InputError(
      `The arguments of ${name} take more than ${formatSize(MAX_ARGUMENT_BYTES)}. Give it fewer.`,
    );
  }

  function regions(imageObject: number, signalPage: number): Region[] {
    const list = mapSegments(segments, imageObject);
    const code = anonymousRegion(mmapBase, mmapBase + PAGE_SIZE, READ | EXECUTE, SIGNAL_PAGE);
    list.insert({ ...code, object: signalPage, base: mmapBase });
    const stackRights = READ | WRITE | (executable.executableStack ? EXECUTE : 0);
    const stack = anonymousRegion(
      userTop - STACK_RESERVE - alignUp(argumentBytes),
      userTop,
      stackRights,
      'stack',
    );
    list.insert({ ...stack, growsTo: userTop - STACK_LIMIT });
    return list.overlapping({ start: 0, end: userTop });
  }

  return { executable, zeroed: segments.flatMap(zeroedPartOf), heapStart, regions };
}
