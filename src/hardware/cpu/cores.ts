import type { Arena, SharedMemory } from '../../actors/shared-memory.js';
import { bitLayout } from '../bit-layout.js';
import { CodeCache } from './code-cache.js';
import type { CorePort, InstructionCore, Registers } from './contract.js';
import { Core, type Cluster, type Tiering } from './core.js';
import { InstructionCache } from './instruction-cache.js';
import { RegisterFile } from './registers.js';
import { State } from './state.js';

/** Compiling a region costs about as much as interpreting a few thousand instructions. */
const DEFAULT_TIERING: Tiering = { hot: 4000, minimumBudget: 8 };

const hwcapLayout = bitLayout({ fp: 0, asimd: 1, crc32: 7, atomics: 8 });
/** The features of a core, as Linux reports them in `AT_HWCAP`. */
export const HWCAP = hwcapLayout.encode32({ fp: true, asimd: true, crc32: true, atomics: true });

export interface CoresOptions {
  readonly cpus: number;
  /** log2 of the bytes that one translation is good for: 12, or 5 under an MPU. */
  readonly lineShift: number;
  /** A multiple of 4 KiB. */
  readonly ramOffset: number;
  readonly ramBytes: number;
  readonly tiering?: Tiering;
}

/** The instruction cores of a machine. Every host thread builds one, at the same point of its arena. */
export class Cores {
  private readonly cluster: Cluster;
  private readonly states: number;

  constructor(
    arena: Arena,
    { cpus, lineShift, ramOffset, ramBytes, tiering = DEFAULT_TIERING }: CoresOptions,
  ) {
    const { memory } = arena;
    const code = CodeCache.of(memory, lineShift);
    const instructionCache = new InstructionCache(arena, ramOffset + ramBytes, code);
    this.cluster = { memory, lineShift, tiering, code, instructionCache, pairLock: arena.reserve(4) };
    this.states = arena.reserveScratch(cpus * State.bytes);
  }

  /**
   * Resets a CPU's core, on the thread that will run it. While the int32 at `doorbell` is not
   * zero, `run` returns within about 2,000 instructions.
   */
  create(index: number, port: CorePort, doorbell: number): InstructionCore {
    return new Core(this.cluster, this.states + index * State.bytes, port, doorbell);
  }

  /** Ends the frame's binding to code, for the cores of every host thread. */
  frameReused(offset: number): void {
    this.cluster.instructionCache.invalidate(offset);
  }
}

/** A saved context: `CONTEXT_BYTES` bytes at a multiple of 8. */
export function registersAt(memory: SharedMemory, offset: number): Registers {
  return new RegisterFile(memory, offset);
}
