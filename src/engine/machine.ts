import type { Host } from '../actors/host.js';
import type { Arena } from '../actors/shared-memory.js';
import { Board } from '../hardware/board.js';
import type { Bank } from '../hardware/memory/physical-memory.js';
import { mmuFamily } from '../hardware/mmu/families.js';
import { withReservedBank } from '../hardware/mmu/reserved-memory.js';
import type { Screen } from '../hardware/screen.js';
import { chooseByName } from '../input/names.js';
import type { KernelDefinition } from '../kernels/kernel.js';
import { KERNELS } from '../kernels/kernels.js';
import type { Notify, Violation } from '../services/notice.js';
import { RESET } from '../services/per-cpu.js';
import { HOME_CPU, type Services } from '../services/services.js';
import type { Footprint } from './memories.js';
import type { Plan } from './scenario/plan.js';
import { scriptsOf } from './scenario/scripts.js';
import { strategyOf } from './scenario/shootdown.js';

const MAX_SLEEPERS_NAMED = 8;

function kernelOf(plan: Plan): KernelDefinition {
  return chooseByName('kernel', plan.kernel, KERNELS);
}

function banksOf(plan: Plan): readonly Bank[] {
  const { machine } = plan;
  return withReservedBank(mmuFamily(machine.mmu), kernelOf(plan).banks(machine, plan.settings), machine.cpus);
}

export function ramSize(plan: Plan): number {
  return banksOf(plan).reduce((sum, bank) => sum + bank.size, 0);
}

export interface MachineParts {
  readonly plan: Plan;
  readonly host: Host;
  readonly arena: Arena;
  readonly doorbell: number;
  readonly seed: number;
  readonly notify: Notify;
}

/** What the engine asks a machine that has stopped. */
export interface Remains {
  readonly frames: { readonly total: number; readonly inUse: number };
  readonly slotsInUse: number;
  readonly sleepers: readonly string[];
  readonly screen: Screen | undefined;
}

/** Hardware and a kernel, as one thread has them. */
export class Machine {
  readonly board: Board;
  readonly services: Services;
  private readonly plan: Plan;

  constructor({ plan, host, arena, doorbell, seed, notify }: MachineParts) {
    const kernel = kernelOf(plan);
    const shootdown = strategyOf(plan.shootdown);
    this.plan = plan;
    this.board = new Board({
      host,
      arena,
      settings: plan.machine,
      banks: banksOf(plan),
      doorbell,
    });
    const { programs, files } = plan;
    this.services = kernel.install({
      board: this.board,
      programs,
      scripts: scriptsOf(programs),
      files,
      shootdown,
      settings: plan.settings,
      seed,
      notify,
    });
  }

  /** For the home CPU's thread alone, as are the methods below. */
  powerOn(): void {
    const { host, cpuAddresses } = this.board;
    if (this.plan.stdin) {
      this.giveInput(this.plan.stdin);
      this.giveInput(undefined);
    }
    host.post(cpuAddresses[HOME_CPU], { type: 'interrupt', vector: RESET, from: HOME_CPU });
  }

  /** Undefined is the end of standard input. */
  giveInput(bytes: Uint8Array | undefined): void {
    this.board.host.post(this.services.console, bytes ? { type: 'input', bytes } : { type: 'endOfInput' });
  }

  footprint(): Footprint {
    const { arena, memory } = this.board;
    return { zeroedEnd: arena.zeroedEnd, marks: memory.touched.byteOffset, frames: memory.touched.length };
  }

  remains(): Remains {
    const { frames, swap, localScheduler, localDisplay } = this.services;
    return {
      frames: { total: frames.freeList.capacity, inUse: frames.freeList.used },
      slotsInUse: swap?.slots.freeList.used ?? 0,
      sleepers: localScheduler?.describeSleepers() ?? [],
      screen: localDisplay?.screen,
    };
  }
}

/** What is wrong with a machine in which nothing can run any more. */
export function stallOf({ sleepers }: Remains): Violation {
  if (sleepers.length === 0)
    return { kind: 'deadlock', message: 'every CPU waits in the kernel for another' };
  const others = sleepers.length - MAX_SLEEPERS_NAMED;
  const named = [...sleepers.slice(0, MAX_SLEEPERS_NAMED), ...(others > 0 ? [`and ${others} more`] : [])];
  return { kind: 'deadlock', message: `no thread can ever wake: ${named.join('; ')}` };
}
