import { WRITE } from '../hardware/cpu/contract.js';
import { alignDown, PAGE_SIZE, pageNumber } from '../hardware/memory/page.js';
import type { Observation, ObservationOf } from '../hardware/observation.js';
import { allows, formatRights } from '../hardware/rights.js';
import { accessFinding } from './access-finding.js';
import { missingBreakIn } from './break-before-make.js';
import type { CheckedAccess, Context, Finding, ViolationKind, World } from './finding.js';
import { FrameLedger } from './frame-ledger.js';
import { PageContents } from './page-contents.js';
import { Progress } from './progress.js';
import type { Promises } from './promises/promise.js';
import { Protection } from './protection.js';
import { type CallInFlight, SpaceModel } from './space-model.js';
import { Translations } from './translations.js';
import { Waits } from './waits.js';

interface Space {
  readonly model: SpaceModel;
  readonly contents: PageContents;
  readonly parent: number;
}

/** What a CPU is doing. */
interface Activity {
  space: number;
  call: CallInFlight | undefined;
  /** When the call first took something away in each page's descriptor. */
  wroteAt: Map<number, number> | undefined;
  /** The space that the call is making. */
  child: Space | undefined;
}

const EVERYWHERE = { start: -Infinity, end: Infinity };

/** More rights to the same frame, as a populating mmap may give, leave no entry stale. */
function takesAway({ before, after }: ObservationOf<'descriptorWritten'>): boolean {
  return before !== undefined && (before.frame !== after?.frame || !allows(after.rights, before.rights));
}

/**
 * Judges a history of observations and accesses. It knows what the architecture and the calls
 * promise, and nothing of how a kernel works.
 */
export class Checker {
  private pageCalls = 0;
  private readonly context: Context;
  private readonly frames: FrameLedger;
  private readonly translations: Translations;
  private readonly waits: Waits;
  private readonly progress: Progress;
  private readonly protection: Protection | undefined;
  private readonly spaces = new Map<number, Space>();
  private readonly activities: Activity[] = [];
  private readonly rewritten = new Set<PageContents>();

  constructor(
    world: World,
    private readonly promises: Promises,
    report: (finding: Finding) => void,
  ) {
    this.context = { world, now: 0, report };
    this.frames = new FrameLedger(this.context);
    this.translations = new Translations(this.context, this.frames);
    this.waits = new Waits(this.context);
    this.progress = new Progress(this.context);
    this.protection = promises.transfers && new Protection(this.context, promises.transfers);
  }

  /** Calls with a promise that have returned with success. */
  get memoryCalls(): number {
    return this.pageCalls + (this.protection?.transfers ?? 0);
  }

  /** How many observations it has had. */
  get moment(): number {
    return this.context.now;
  }

  observe(event: Observation): void {
    this.context.now++;
    this.protection?.observe(event);
    switch (event.type) {
      case 'tableRead':
        return this.translations.tableRead(event, this.activityOf(event.cpu).space);
      case 'tlbFilled':
        return this.translations.filled(event, this.activityOf(event.cpu).space);
      case 'tlbDropped':
        return this.translations.dropped(event);
      case 'tableCached':
        return this.translations.tableCached(event);
      case 'lockRequested':
        return this.waits.requested(event);
      case 'lockAcquired':
        return this.waits.acquired(event);
      case 'lockReleased':
        return this.waits.released(event);
      case 'interruptSent':
        return event.wantsAcknowledgement ? this.waits.interrupted(event) : undefined;
      case 'interruptTaken':
        return event.from === event.cpu ? undefined : this.progress.made(event.cpu);
      case 'acknowledgementsAwaited':
        return this.waits.awaiting(event);
      case 'acknowledgementSent':
        return this.waits.acknowledged(event);
      case 'frameAllocated':
        return this.frames.allocated(event);
      case 'frameCounted':
        this.settleContents();
        return this.frames.counted(event);
      case 'descriptorWritten':
        return this.descriptorWritten(event);
      case 'kernelCopied':
        return this.spaces.get(event.space)?.contents.kernelCopied(event);
      case 'spaceCreated':
        return this.spaceCreated(event);
      case 'spaceEnded':
        this.spaces.delete(event.space);
        return this.translations.spaceEnded(event.space);
      case 'switched':
        return this.switched(event);
      case 'scriptResumed':
        return this.progress.made(event.cpu);
      case 'callBegan':
        return this.callBegan(event);
      case 'callReturned':
        return this.callReturned(event);
    }
  }

  /** Returns whether later accesses of this kind to this page may go by unseen. */
  judge(access: CheckedAccess): boolean {
    const id = this.activityOf(access.cpu).space;
    if (this.protection) return this.protection.judge(access, id);
    if (this.translations.judge(access, id)) return false;
    const space = this.spaces.get(id);
    const mayGoUnseen =
      (!space || this.judgeAgainstPromises(access, space)) && !this.translations.lingers(access);
    if (mayGoUnseen) this.frames.noteUnseen(pageNumber(access.physical), access.cpu, access.address);
    return mayGoUnseen;
  }

  /** A CPU has had a turn. `madeProgress` means that it retired an instruction, copied or went down a list. */
  turned(cpu: number, madeProgress: boolean): void {
    if (madeProgress) this.progress.made(cpu);
    else this.progress.stepped(cpu);
  }

  ended(end: 'halted' | 'stalled'): void {
    if (end === 'halted') this.frames.halted();
    else this.waits.stalled();
  }

  private judgeAgainstPromises(access: CheckedAccess, { model, contents }: Space): boolean {
    const isLateWrite = access.kind === WRITE && contents.noteWrite(access);
    if (isLateWrite) this.rewritten.add(contents);
    const promised = model.settledAt(access.address);
    if (!promised) return false;
    if (!allows(this.context.world.effectiveRights(promised.rights), access.kind)) {
      return this.report(
        'forbidden-access',
        access,
        model,
        `where its calls have left it ${formatRights(promised.rights)}`,
      );
    }
    if (promised.contents === 'shared') return !isLateWrite;
    if (access.kind === WRITE) {
      const { mappedIn } = this.frames.recordOf(pageNumber(access.physical));
      const isSeen = [...mappedIn.keys()].some(
        (other) => other !== model.id && this.spaces.get(other)?.model.isPublished,
      );
      if (isSeen)
        return this.report(
          'private-write-leaked',
          access,
          model,
          'in a private page whose frame another process maps',
        );
    }
    return contents.judge(access);
  }

  private descriptorWritten(event: ObservationOf<'descriptorWritten'>): void {
    const { cpu, space, address, span } = event;
    this.settleContents();
    this.progress.made(cpu);
    const missingBreak = missingBreakIn(event);
    if (missingBreak) this.context.report(missingBreak);
    this.frames.descriptorWritten(event);
    if ((event.after ?? event.before)?.isBlock) this.spaces.get(space)?.contents.blockWritten(event);
    if (span !== PAGE_SIZE) return;
    const activity = this.activityOf(cpu);
    const call = activity.space === space ? activity.call : undefined;
    const wroteAt = call && takesAway(event) && (activity.wroteAt ??= new Map<number, number>());
    if (wroteAt && !wroteAt.has(address)) wroteAt.set(address, this.context.now);
    this.spaces.get(space)?.contents.descriptorWritten(event, call);
  }

  private spaceCreated({ cpu, space: id, parent: parentId }: ObservationOf<'spaceCreated'>): void {
    const parent = this.spaces.get(parentId);
    const model = parent?.model.fork(id) ?? SpaceModel.create(id, this.promises);
    const space = {
      model,
      contents: new PageContents(this.context, model, parent?.contents),
      parent: parentId,
    };
    this.spaces.set(id, space);
    this.activityOf(cpu).child = space;
  }

  private switched({ cpu, space }: ObservationOf<'switched'>): void {
    this.activityOf(cpu).space = space;
    this.translations.switched(cpu);
    if (space === 0) this.progress.made(cpu);
    this.publish(this.spaces.get(space));
  }

  private callBegan({ cpu, name, args }: ObservationOf<'callBegan'>): void {
    const activity = this.activityOf(cpu);
    const model = this.spaces.get(activity.space)?.model;
    const promise = model && this.promises.of(name, args, model.notes);
    if (!model || !promise) return;
    activity.call = { name, cpu, began: this.context.now, promise, raced: [] };
    model.calls.add(activity.call);
  }

  private callReturned({ cpu, result }: ObservationOf<'callReturned'>): void {
    const activity = this.activityOf(cpu);
    const { space: id, call, wroteAt, child } = activity;
    this.activities[cpu] = { space: id, call: undefined, wroteAt: undefined, child: undefined };
    this.publish(child);
    const space = this.spaces.get(id);
    if (!space || !call) return;
    if (result >= 0) this.pageCalls++;
    for (const effect of space.model.finish(call, result)) {
      this.translations.revoke(id, effect, call, (address) => wroteAt?.get(alignDown(address)) ?? 0);
      this.translations.watch(id, effect.range);
      space.contents.apply(effect, call);
    }
  }

  /** From now on the parent's writes must not reach the child. */
  private publish(space: Space | undefined): void {
    if (!space || space.model.isPublished) return;
    space.model.isPublished = true;
    this.translations.watch(space.parent, EVERYWHERE);
  }

  private settleContents(): void {
    if (this.rewritten.size === 0) return;
    for (const contents of this.rewritten) contents.settle();
    this.rewritten.clear();
  }

  private report(kind: ViolationKind, access: CheckedAccess, { id: space }: SpaceModel, how: string): false {
    this.context.report(accessFinding(kind, access, space, how));
    return false;
  }

  private activityOf(cpu: number): Activity {
    return (this.activities[cpu] ??= { space: 0, call: undefined, wroteAt: undefined, child: undefined });
  }
}
