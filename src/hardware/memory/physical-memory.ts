import type { Arena, SharedMemory } from '../../actors/shared-memory.js';
import { PAGE_SHIFT, PAGE_SIZE } from './page.js';

/** RAM, or a device's memory, at a physical address. Both figures are multiples of the page size. */
export interface Bank {
  readonly base: number;
  readonly size: number;
}

/** Nothing answers at this physical address. */
export const UNBACKED = -1;

/** All that a table walker needs of memory. Undefined means that nothing is there. */
export interface DescriptorMemory {
  load32(physical: number): number | undefined;
  load64(physical: number): bigint | undefined;
  /** Compare-exchange, for accessed and dirty bits. A dump has neither, and is walked without writing. */
  replace32?(physical: number, expected: number, value: number): boolean;
  replace64?(physical: number, expected: bigint, value: bigint): boolean;
}

/**
 * The physical address space. Its banks lie one after another behind the arena, and every access
 * goes through `offsetOf`, so that a wild descriptor cannot reach anything else.
 */
export class PhysicalMemory implements DescriptorMemory {
  readonly shared: SharedMemory;
  readonly offset: number;
  readonly size: number;
  /** A byte for each frame, set once the frame may have been written. */
  readonly touched: Uint8Array;

  constructor(
    arena: Arena,
    readonly banks: readonly Bank[],
  ) {
    this.shared = arena.memory;
    this.offset = arena.size;
    this.size = banks.reduce((sum, bank) => sum + bank.size, 0);
    const frames = this.size / PAGE_SIZE;
    const marks = arena.reserve(frames);
    this.touched = arena.memory.bytes.subarray(marks, marks + frames);
  }

  /** The offset in shared memory of a physical address, or `UNBACKED`. It holds to the frame's end. */
  offsetOf(physical: number): number {
    let offset = this.offset;
    for (const { base, size } of this.banks) {
      if (physical >= base && physical < base + size) return offset + (physical - base);
      offset += size;
    }
    return UNBACKED;
  }

  /** The same for memory that the kernel knows to exist. */
  locate(physical: number): number {
    const offset = this.offsetOf(physical);
    if (offset === UNBACKED)
      throw new RangeError(`No memory at physical address 0x${physical.toString(16)}.`);
    return offset;
  }

  /** Whoever writes at an offset says so first. */
  touch(offset: number): number {
    this.touched[(offset - this.offset) >>> PAGE_SHIFT] = 1;
    return offset;
  }

  load32(physical: number): number | undefined {
    const offset = this.offsetOf(physical);
    return offset === UNBACKED ? undefined : Atomics.load(this.shared.uint32, offset >>> 2);
  }

  load64(physical: number): bigint | undefined {
    const offset = this.offsetOf(physical);
    return offset === UNBACKED ? undefined : Atomics.load(this.shared.uint64, offset >>> 3);
  }

  replace32(physical: number, expected: number, value: number): boolean {
    const index = this.touch(this.locate(physical)) >>> 2;
    return Atomics.compareExchange(this.shared.uint32, index, expected, value) === expected;
  }

  replace64(physical: number, expected: bigint, value: bigint): boolean {
    const index = this.touch(this.locate(physical)) >>> 3;
    return Atomics.compareExchange(this.shared.uint64, index, expected, value) === expected;
  }

  store64(physical: number, value: bigint): void {
    Atomics.store(this.shared.uint64, this.touch(this.locate(physical)) >>> 3, value);
  }

  /** A view for reading. */
  frameBytes(frame: number): Uint8Array {
    const offset = this.locate(frame * PAGE_SIZE);
    return this.shared.bytes.subarray(offset, offset + PAGE_SIZE);
  }

  zeroFrame(frame: number): void {
    this.shared.zero(this.touch(this.locate(frame * PAGE_SIZE)), PAGE_SIZE);
  }

  copyFrame(to: number, from: number): void {
    this.shared.copy(this.touch(this.locate(to * PAGE_SIZE)), this.locate(from * PAGE_SIZE), PAGE_SIZE);
  }

  /** Fills a frame with at most a page of bytes, and zeros after them. */
  fillFrame(frame: number, bytes: Uint8Array): void {
    const offset = this.touch(this.locate(frame * PAGE_SIZE));
    this.shared.bytes.set(bytes, offset);
    this.shared.zero(offset + bytes.length, PAGE_SIZE - bytes.length);
  }
}
