import { bulkMemory, type BulkMemory } from './bulk-memory.js';

const WASM_PAGE = 65536;
/** Reservations start on a line of the host's cache, so that two owners never share one. */
const CACHE_LINE = 64;

/**
 * The one memory that every thread of a machine sees: first an arena for rings, CPU state and
 * atomic tables, then the guest's RAM. Positions in it are called *offsets*, never addresses.
 * An offset may pass 2 GiB: index the views with `>>>` or division, not `>>`.
 */
export class SharedMemory {
  readonly bytes: Uint8Array;
  readonly int32: Int32Array;
  readonly uint32: Uint32Array;
  readonly float64: Float64Array;
  readonly uint64: BigUint64Array;
  readonly view: DataView;
  private readonly bulk: BulkMemory;

  constructor(readonly wasm: WebAssembly.Memory) {
    const { buffer } = wasm;
    this.bytes = new Uint8Array(buffer);
    this.int32 = new Int32Array(buffer);
    this.uint32 = new Uint32Array(buffer);
    this.float64 = new Float64Array(buffer);
    this.uint64 = new BigUint64Array(buffer);
    this.view = new DataView(buffer);
    this.bulk = bulkMemory(wasm);
  }

  /** The host commits a page only when it is touched, so a large memory is cheap. */
  static create(size: number): SharedMemory {
    const pages = Math.ceil(size / WASM_PAGE);
    return new SharedMemory(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }));
  }

  zero(offset: number, length: number): void {
    this.bulk.fill(offset, 0, length);
  }

  copy(to: number, from: number, length: number): void {
    this.bulk.copy(to, from, length);
  }
}

/**
 * Hands out the arena. Every thread of a machine makes the same reservations in the same order,
 * and so agrees on the offsets without exchanging them.
 */
export class Arena {
  /** Offset 0 is never handed out, so that it can mean "none". */
  zeroedEnd = CACHE_LINE;
  private scratchStart: number;

  constructor(
    readonly memory: SharedMemory,
    readonly size: number,
  ) {
    this.scratchStart = size;
  }

  /** Bytes that are zero when a run starts. */
  reserve(length: number): number {
    const offset = this.zeroedEnd;
    this.zeroedEnd += roundUp(length);
    this.checkRoom();
    return offset;
  }

  /** Bytes that may hold what an earlier run left. They cost nothing until they are used. */
  reserveScratch(length: number): number {
    this.scratchStart -= roundUp(length);
    this.checkRoom();
    return this.scratchStart;
  }

  private checkRoom(): void {
    if (this.zeroedEnd > this.scratchStart) throw new Error(`The arena of ${this.size} bytes is full.`);
  }
}

function roundUp(length: number): number {
  return Math.ceil(length / CACHE_LINE) * CACHE_LINE;
}
