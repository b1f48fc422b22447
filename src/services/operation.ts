import type { EventObject } from 'xstate';
import { Actor } from '../actors/actor.js';
import type { Address } from '../actors/host.js';
import { DONE } from '../actors/interpreter.js';
import type { AnswerTo } from '../actors/service.js';
import { Counter } from '../hardware/counters.js';
import type { LockMode } from '../hardware/observation.js';
import type { Cpu } from '../hardware/processor/cpu.js';
import type { KernelPath } from '../hardware/processor/vectors.js';
import type { Lock } from './locks.js';
import type { PerCpu } from './per-cpu.js';

interface Wait {
  /** Once true, it stays true. */
  readonly isOver: () => boolean;
  readonly then: (() => void) | undefined;
}

/**
 * A kernel operation in flight on a CPU. Each state of its chart is one atomic step: the entry
 * action does the work, and the guards of `done` read what it left. A step may end by asking a
 * service, waiting, or calling another operation; the next step comes when that is over.
 */
export abstract class Operation<Local extends PerCpu = PerCpu> extends Actor implements KernelPath {
  masksInterrupts = false;
  account: number | undefined = undefined;
  protected readonly cpu: Cpu;
  private wait: Wait | undefined = undefined;

  constructor(readonly here: Local) {
    super(here.cpu.host);
    this.cpu = here.cpu;
  }

  /** The name of the final state that it reached. */
  get outcome(): string {
    return this.state.name;
  }

  canStep(): boolean {
    return this.wait === undefined || this.wait.isOver();
  }

  isFinished(): boolean {
    const { state, hasStarted } = this.interpreter;
    return state.isFinal && hasStarted && this.wait === undefined;
  }

  step(): void {
    const { wait, interpreter } = this;
    if (wait) {
      this.wait = undefined;
      wait.then?.();
    }
    if (!interpreter.hasStarted) interpreter.start();
    else if (!interpreter.state.isFinal) interpreter.transition(DONE);
  }

  /** An action for any chart. The mask passes to the operations that this one calls, and ends with it. */
  maskInterrupts(): void {
    this.masksInterrupts = true;
    this.cpu.board.observe?.({ type: 'interruptsMasked', cpu: this.cpu.index });
  }

  unmaskInterrupts(): void {
    this.masksInterrupts = false;
  }

  /** An action for any chart: waits for every CPU that this one has interrupted or broadcast to. */
  awaitAcknowledgements(): void {
    const { board, index, awaited, isMasked } = this.cpu;
    board.observe?.({ type: 'acknowledgementsAwaited', cpu: index, from: [...awaited], isMasked });
    this.waitUntil(() => awaited.size === 0);
  }

  /** It has reached the next item of a list that only shrinks. However long that takes, it is no livelock. */
  protected noteAdvance(): void {
    this.cpu.board.onAdvance?.();
  }

  /** Runs another operation to its end before this one's next step. */
  protected call<Called extends KernelPath>(operation: Called): Called {
    operation.masksInterrupts = this.masksInterrupts;
    this.cpu.push(operation);
    return operation;
  }

  protected ask<Event extends EventObject, const Type extends Event['type']>(
    service: Address<Event>,
    request: { type: Type } & NoInfer<Extract<Event, { type: Type }>>,
    then: (answer: AnswerTo<Extract<Event, { type: Type }>>) => void = doNothing,
  ): void {
    this.cpu.awaitAnswer(then);
    this.host.post(service, request, this.cpu.address);
  }

  /** Holds the CPU, which still takes interrupts unless they are masked. */
  protected waitUntil(isOver: () => boolean, then?: () => void): void {
    if (this.wait) throw new Error(`A step of "${this.chartId}" may wait for one thing only.`);
    if (isOver()) then?.();
    else this.wait = { isOver, then };
  }

  protected acquire(lock: Lock, mode: LockMode = 'write'): void {
    const claim = this.here.services.locks.request(this.cpu, lock, mode);
    if (!claim) return;
    const { account } = this;
    this.account = Counter.lockWaitCycles;
    this.waitUntil(claim.isGranted, () => {
      this.account = account;
      claim.enter();
    });
  }

  protected release(lock: Lock, mode: LockMode = 'write'): void {
    this.here.services.locks.release(this.cpu, lock, mode);
  }
}

function doNothing(): void {}
