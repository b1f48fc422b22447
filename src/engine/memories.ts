/**
 * The memories of both engines' machines. Each reserves gigabytes of address space until it is
 * collected, and translated code belongs to it, so one is used for many runs.
 */
import { Arena, SharedMemory } from '../actors/shared-memory.js';
import { alignUp, PAGE_SIZE } from '../hardware/memory/page.js';
import { IdlePool } from './idle-pool.js';

const MIB = 2 ** 20;
/**
 * Room for the largest machine's tables and rings; pages that are never touched cost nothing. It is
 * the same for every machine, so that what one run leaves in scratch space is never another's RAM.
 */
const ARENA_BYTES = 256 * MIB;
/** Sizes are rounded up to this, so that most machines can have each other's memory. */
const SIZE_STEP = 256 * MIB;
const MAX_IDLE_MEMORIES = 16;

/** Where a machine leaves bytes that the next must find zero. */
export interface Footprint {
  /** The end of the arena's zeroed part. */
  readonly zeroedEnd: number;
  /** The offset of a byte for each frame, which is set if the frame may have been written. */
  readonly marks: number;
  readonly frames: number;
}

const spares = new IdlePool<{ memory: SharedMemory; footprint: Footprint }>(MAX_IDLE_MEMORIES);

export function takeMemory(ramBytes: number): SharedMemory {
  const size = ARENA_BYTES + alignUp(ramBytes, SIZE_STEP);
  const spare = spares.take(({ memory }) => memory.bytes.length === size);
  if (!spare) return SharedMemory.create(size);
  wipe(spare.memory, spare.footprint);
  return spare.memory;
}

/** No thread may touch the memory afterwards. It is wiped only if another run comes to want it. */
export function releaseMemory(memory: SharedMemory, footprint: Footprint): void {
  spares.put({ memory, footprint });
}

export function createArena(memory: SharedMemory): Arena {
  return new Arena(memory, ARENA_BYTES);
}

function wipe(memory: SharedMemory, { zeroedEnd, marks, frames }: Footprint): void {
  const touched = memory.bytes.subarray(marks, marks + frames);
  for (let frame = touched.indexOf(1); frame >= 0; frame = touched.indexOf(1, frame + 1)) {
    memory.zero(ARENA_BYTES + frame * PAGE_SIZE, PAGE_SIZE);
  }
  memory.zero(0, zeroedEnd);
}
