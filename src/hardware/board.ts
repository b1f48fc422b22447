import type { CpuEvent } from '../../machines/hardware/cpu.js';
import type { Address, Host } from '../actors/host.js';
import type { Arena } from '../actors/shared-memory.js';
import { Counters } from './counters.js';
import { Cores } from './cpu/cores.js';
import { type Bank, PhysicalMemory } from './memory/physical-memory.js';
import { mmuFamily } from './mmu/families.js';
import type { MmuFamily } from './mmu/mmu.js';
import type { Observer } from './observation.js';
import { Cpu } from './processor/cpu.js';
import type { AccessWatcher } from './processor/memory-port.js';
import type { MachineSettings } from './settings.js';

const CROSS_SOCKET = {
  sendInterrupt: 'crossSocketSend',
  interconnect: 'crossSocketInterconnect',
  lineTransfer: 'crossSocketLine',
} as const;

export interface BoardParts {
  readonly host: Host;
  readonly arena: Arena;
  readonly settings: MachineSettings;
  /** The first is the RAM that the kernel allocates from. */
  readonly banks: readonly Bank[];
  /** The offset of the word that calls this thread out of guest code. */
  readonly doorbell: number;
}

/** A machine's hardware, as one host thread has it: all the shared parts, and its own CPUs. */
export class Board {
  readonly host: Host;
  readonly arena: Arena;
  readonly settings: MachineSettings;
  readonly family: MmuFamily;
  readonly memory: PhysicalMemory;
  readonly counters: Counters;
  readonly cores: Cores;
  /** The CPUs on this thread. */
  readonly cpus: Cpu[] = [];
  readonly cpuAddresses: readonly Address<CpuEvent>[];
  readonly watchers: AccessWatcher[] = [];
  /** Undefined while nobody listens. */
  observe: Observer | undefined = undefined;
  /** Hears of a kernel's progress that leaves nothing to observe. */
  onAdvance: (() => void) | undefined = undefined;

  constructor({ host, arena, settings, banks, doorbell }: BoardParts) {
    this.host = host;
    this.arena = arena;
    this.settings = settings;
    this.family = mmuFamily(settings.mmu);
    this.memory = new PhysicalMemory(arena, banks);
    this.counters = Counters.reserve(arena, settings.cpus);
    this.cores = new Cores(arena, {
      cpus: settings.cpus,
      lineShift: this.family.lineShift,
      ramOffset: this.memory.offset,
      ramBytes: this.memory.size,
    });
    this.cpuAddresses = Array.from({ length: settings.cpus }, (_, index) =>
      host.install(index, () => {
        const cpu = new Cpu(this, index, doorbell);
        this.cpus.push(cpu);
        return cpu;
      }),
    );
  }

  addObserver(observer: Observer): void {
    const earlier = this.observe;
    this.observe = !earlier
      ? observer
      : (observation): void => {
          earlier(observation);
          observer(observation);
        };
  }

  /** What a step that involves two CPUs costs. */
  priceBetween(one: number, other: number, step: keyof typeof CROSS_SOCKET): number {
    const { prices, cpusPerSocket } = this.settings;
    const shareSocket = Math.floor(one / cpusPerSocket) === Math.floor(other / cpusPerSocket);
    return prices[step] + (shareSocket ? 0 : prices[CROSS_SOCKET[step]]);
  }

  /** Sends a CPU an event over the interconnect, `delay` cycles from now. */
  transmit(to: number, event: CpuEvent & { from: number }, delay = 0): void {
    this.host.transmit(
      this.cpuAddresses[to],
      event,
      delay + this.priceBetween(event.from, to, 'interconnect'),
    );
  }

  interrupt(from: number, to: number, vector: string, payload?: unknown, wantsAcknowledgement = false): void {
    this.observe?.({ type: 'interruptSent', cpu: from, to, vector, wantsAcknowledgement });
    this.transmit(to, { type: 'interrupt', vector, from, payload });
  }
}
