import { Arena, SharedMemory } from '../../../src/actors/shared-memory.js';
import { ABORT, EXECUTE, READ, WRITE } from '../../../src/hardware/cpu/contract.js';
import { Cores } from '../../../src/hardware/cpu/cores.js';

export const PAGE = 4096;
export const ALL_RIGHTS = READ | WRITE | EXECUTE;
export const ARENA_BYTES = 8 << 20;
export const RAM_BYTES = 1 << 20;
const sharedMemory = SharedMemory.create(ARENA_BYTES + RAM_BYTES);

/** `eager` compiles whatever has run before, and so is given its program once it has been interpreted. */
export const TIERS = {
  interpreter: { hot: 1, minimumBudget: Infinity },
  eager: { hot: 1, minimumBudget: 1 },
  mixed: { hot: 40, minimumBudget: 3 },
};

/** Cores over a flat table of pages. Like the runs of a campaign, all machines use one memory. */
export class TestMachine {
  pages = new Map();
  counterFrequency = 62_500_000;

  constructor({ tiering, lineShift = 12, cpus = 1, memory = sharedMemory, ramOffset = ARENA_BYTES } = {}) {
    const arena = new Arena(memory, ARENA_BYTES);
    this.memory = memory;
    this.nextFrame = ramOffset;
    this.cores = new Cores(arena, { cpus, lineShift, ramOffset, ramBytes: RAM_BYTES, tiering });
    this.doorbell = arena.reserve(4);
    arena.memory.zero(0, arena.zeroedEnd);
    this.core = this.createCore(0);
    this.registers = this.core.registers;
  }

  createCore(index) {
    const port = {
      translate: (...access) => this.translate(core, ...access),
      counter: (retired) => this.counter(retired),
      counterFrequency: this.counterFrequency,
    };
    const core = this.cores.create(index, port, this.doorbell);
    return core;
  }

  counter(retired) {
    return BigInt(1000 + retired);
  }

  /** Maps zeroed frames that follow each other, and returns their bytes. */
  map(address, length, rights) {
    const start = this.nextFrame;
    for (let done = 0; done < length; done += PAGE, this.nextFrame += PAGE) {
      this.pages.set(address + done, { frame: this.nextFrame, rights });
    }
    this.memory.zero(start, this.nextFrame - start);
    return this.memory.bytes.subarray(start, this.nextFrame);
  }

  /** Maps the words at `address`, and points `pc` at them. */
  load(address, words, rights = READ | EXECUTE) {
    const skip = address % PAGE;
    const bytes = this.map(address - skip, skip + 4 * words.length + 4, rights);
    bytes.set(new Uint8Array(Uint32Array.from(words).buffer), skip);
    this.registers.pc = BigInt(address);
    return bytes;
  }

  offsetOf(address, kind) {
    const page = this.pages.get(address - (address % PAGE));
    return page?.rights & kind ? page.frame + (address % PAGE) : ABORT;
  }

  translate(core, tagged, size, kind) {
    const address = Number(kind === EXECUTE ? tagged : BigInt.asUintN(56, tagged));
    const offset = this.offsetOf(address, kind);
    if (offset !== ABORT) core.inline.fill(address, offset, kind);
    return offset;
  }
}
