import { Checker } from '../../check/checker.js';
import { type Finding, isFatal, type World } from '../../check/finding.js';
import { promisesOf } from '../../check/promises/by-kernel.js';
import { withLingeringUnmap } from '../../check/promises/lingering.js';
import type { Board } from '../../hardware/board.js';
import { AccessFlag } from '../../hardware/cpu/contract.js';
import { PAGE_SIZE } from '../../hardware/memory/page.js';
import { UNBACKED } from '../../hardware/memory/physical-memory.js';
import { mmuFamily } from '../../hardware/mmu/families.js';
import type { Cpu } from '../../hardware/processor/cpu.js';
import { type Access, Verdict } from '../../hardware/processor/memory-port.js';
import type { Machine } from '../machine.js';
import type { Collector } from '../result.js';
import type { Plan } from '../scenario/plan.js';

const WORDS_PER_FRAME = PAGE_SIZE / Int32Array.BYTES_PER_ELEMENT;
const MULTIPLIER = 0x9e3779b1;

function fingerprintOf({ memory }: Board, frame: number): number {
  const offset = memory.offsetOf(frame * PAGE_SIZE);
  if (offset === UNBACKED) return 0;
  const words = memory.shared.int32;
  const first = offset / Int32Array.BYTES_PER_ELEMENT;
  let hash = 0;
  for (let index = 0; index < WORDS_PER_FRAME; index++) {
    const word = words[first + index];
    if (word === 0) continue;
    hash = Math.imul(hash ^ word, MULTIPLIER) + index;
    hash = hash ^ (hash >>> 15) || 1;
  }
  return hash;
}

/** Joins the checker to a machine that is all on this thread. */
export class Checking {
  readonly checker: Checker;
  /** The first finding of each kind, with the count of observations when it was made. */
  readonly findings = new Map<string, { finding: Finding; moment: number }>();
  private readonly board: Board;
  private readonly pids: number[] = [];
  private hasStopped = false;
  private hasAdvanced = false;

  constructor(
    private readonly plan: Plan,
    { board, services }: Machine,
    private readonly collector: Collector,
    private readonly stop: () => void,
  ) {
    this.board = board;
    const paging = mmuFamily(plan.machine.mmu).paging?.(plan.machine);
    const world: World = {
      fingerprint: (frame) => fingerprintOf(board, frame),
      watch: (cpu, start, end) => board.cpus[cpu].core.inline.drop(start, end),
      effectiveRights: (rights) => paging?.effectiveRights(rights) ?? rights,
    };
    const promises = services.shootdown.unmapsLazily
      ? withLingeringUnmap(promisesOf(plan))
      : promisesOf(plan);
    this.checker = new Checker(world, promises, (finding) => this.report(finding));
    board.watchers.push((access) => this.judge(access));
    board.onAdvance = (): void => void (this.hasAdvanced = true);
    board.addObserver((event) => {
      if (event.type === 'switched') this.pids[event.cpu] = event.pid;
      this.checker.observe(event);
    });
  }

  afterTurn(cpu: Cpu): void {
    this.checker.turned(cpu.index, this.hasAdvanced || (cpu.hasExecuted && cpu.core.retired > 0));
    this.hasAdvanced = false;
  }

  private judge(access: Access): Verdict {
    this.hasAdvanced ||= access.isByKernel;
    if (this.checker.judge(access)) return Verdict.inline;
    const canPause = !access.isByKernel && (access.flags & AccessFlag.continued) === 0;
    return this.hasStopped && canPause ? Verdict.pause : Verdict.watch;
  }

  private report(finding: Finding): void {
    const { kind, message, access } = finding;
    if (this.hasStopped || this.findings.has(kind) || this.plan.ignore.includes(kind)) return;
    this.findings.set(kind, { finding, moment: this.checker.moment });
    const pc = access && Number(this.board.cpus[access.cpu].core.registers.pc);
    const place = access && this.collector.functionAt(this.pids[access.cpu], pc as number);
    this.collector.take({
      type: 'violation',
      violation: { kind, message, ...(place ? { function: place } : {}) },
    });
    this.hasStopped = isFatal(kind);
    if (this.hasStopped) this.stop();
  }
}
