import { WRITE } from '../hardware/cpu/contract.js';
import { alignDown, contains, hex, PAGE_SIZE, pageNumber, type Range } from '../hardware/memory/page.js';
import type { ObservationOf } from '../hardware/observation.js';
import { accessFinding } from './access-finding.js';
import type { CheckedAccess, Context, Finding, ViolationKind } from './finding.js';
import type { Effect } from './promises/promise.js';
import type { CallInFlight, SpaceModel } from './space-model.js';

/** A page that has, or has had, a frame. A page with no record is new. */
interface Page {
  frame: number;
  isMapped: boolean;
  /** While it is not mapped: its contents when it last was, or undefined if they are not known. */
  fingerprint: number | undefined;
  changedAt: number;
  changedBy: number;
  /** The call that threw it away, while the kernel left it mapped. */
  discardedBy?: string;
}

const ZERO = 0;

/** Follows one space's private pages from frame to frame, to see that what was written stays. */
export class PageContents {
  private readonly pages = new Map<number, Page>();
  /** Each block's first frame and span, by address. */
  private readonly blocks = new Map<number, { frame: number; span: number }>();
  /** Pages written through a stale entry after they were unmapped. The write comes after it is judged. */
  private rewritten: Page[] = [];

  constructor(
    private readonly context: Context,
    private readonly space: SpaceModel,
    parent?: PageContents,
  ) {
    for (const [address, page] of parent?.pages ?? [])
      this.pages.set(address, { ...page, isMapped: false, fingerprint: undefined });
  }

  /** Called before the kernel can have touched a frame again. */
  settle(): void {
    if (this.rewritten.length === 0) return;
    for (const page of this.rewritten) page.fingerprint = this.context.world.fingerprint(page.frame);
    this.rewritten = [];
  }

  /** `call` is the memory call that the writing CPU is in, if it is in one of this space's. */
  descriptorWritten(
    { cpu, address, before, after }: ObservationOf<'descriptorWritten'>,
    call: CallInFlight | undefined,
  ): void {
    // The page that a call throws away may be on swap, and so have no frame before either.
    if (!after && call?.promise.discards?.some((range) => contains(range, address))) {
      this.pages.delete(address);
      return;
    }
    if (before?.frame === after?.frame) return;
    const { now: changedAt, world } = this.context;
    if (!after) {
      const { frame } = before as { frame: number };
      this.pages.set(address, {
        frame,
        isMapped: false,
        fingerprint: world.fingerprint(frame),
        changedAt,
        changedBy: cpu,
      });
    } else {
      this.checkNewFrame(cpu, address, after.frame);
      this.pages.set(address, {
        frame: after.frame,
        isMapped: true,
        fingerprint: undefined,
        changedAt,
        changedBy: cpu,
      });
    }
  }

  blockWritten({ address, span, after }: ObservationOf<'descriptorWritten'>): void {
    if (after?.isBlock) this.blocks.set(address, { frame: after.frame, span });
    else this.blocks.delete(address);
  }

  kernelCopied({ cpu, address, frame }: ObservationOf<'kernelCopied'>): void {
    const mapped = this.frameAt(address);
    if (mapped === frame) return;
    const page = mapped === undefined ? 'is not mapped' : `is frame ${hex(mapped)}`;
    const message = `CPU ${cpu} copied the bytes of ${hex(address)} in frame ${hex(frame)}, but that page ${page}`;
    this.report({ kind: 'stray-copy', message, cpus: [cpu], address, frames: [frame, mapped ?? frame] });
  }

  /** A call has returned with this effect. */
  apply(effect: Effect, call: CallInFlight): void {
    if (effect.type === 'protect') return;
    if (effect.type === 'move') return this.move(effect.from, effect.range.start - effect.from.start, call);
    for (const [address, page] of this.within(effect.range)) {
      const isOlder = page.changedAt < call.began && effect.type !== 'forget';
      if (isOlder && page.isMapped) page.discardedBy = call.name;
      // A call that has yet to return may have moved the page away first.
      else if (isOlder && this.space.settledAt(address)) this.pages.delete(address);
      else page.fingerprint = undefined;
    }
  }

  /** Judges an access to a settled, private page. Returns whether later ones may go by unseen. */
  judge(access: CheckedAccess): boolean {
    const page = this.pages.get(alignDown(access.address));
    const frame = pageNumber(access.physical);
    if (!page) return true;
    if (page.frame === frame && page.discardedBy) {
      this.reportAccess(
        'stale-translation',
        access,
        [frame],
        `in a page that ${page.discardedBy} had thrown away`,
      );
    }
    if (page.frame === frame || !page.isMapped) return page.isMapped;

    const { world } = this.context;
    const where = `in frame ${hex(frame)}, but the page is now frame ${hex(page.frame)}`;
    if (access.kind === WRITE) {
      this.reportAccess('lost-write', access, [frame, page.frame], where);
    } else if (world.fingerprint(frame) !== world.fingerprint(page.frame)) {
      this.reportAccess(
        'split-view',
        access,
        [frame, page.frame],
        `${where}, where other threads see other data`,
      );
    }
    return false;
  }

  /** Any write, whether or not the page is settled. */
  noteWrite({ address, physical }: CheckedAccess): boolean {
    const page = this.pages.get(alignDown(address));
    const isLate = page !== undefined && !page.isMapped && page.frame === pageNumber(physical);
    if (isLate && !this.rewritten.includes(page)) this.rewritten.push(page);
    return isLate;
  }

  private frameAt(address: number): number | undefined {
    const page = this.pages.get(alignDown(address));
    if (page?.isMapped) return page.frame;
    for (const [start, { frame, span }] of this.blocks)
      if (contains({ start, end: start + span }, address)) return frame + pageNumber(address - start);
    return undefined;
  }

  private checkNewFrame(cpu: number, address: number, frame: number): void {
    const contents = this.space.isPublished ? this.space.settledAt(address)?.contents : undefined;
    if (contents !== 'zero' && contents !== 'private') return;
    const { world } = this.context;
    const page = this.pages.get(address);
    const subject = { cpus: [cpu], address };
    if (!page) {
      if (contents !== 'zero' || world.fingerprint(frame) === ZERO) return;
      const message = `the new page at ${hex(address)} got frame ${hex(frame)}, which is not all zeros`;
      return this.report({ kind: 'page-not-zero', message, ...subject, frames: [frame] });
    }
    const expected = page.isMapped ? world.fingerprint(page.frame) : page.fingerprint;
    if (page.discardedBy || expected === undefined || expected === world.fingerprint(frame)) return;
    const message = `CPU ${cpu} mapped frame ${hex(frame)} at ${hex(address)}, losing what was written to frame ${hex(page.frame)}`;
    this.report({ kind: 'lost-write', message, ...subject, frames: [page.frame, frame] });
  }

  /** A page that the call has not mapped at its new place must still turn up there with its contents. */
  private move(from: Range, distance: number, call: CallInFlight): void {
    if (distance === 0) return;
    for (const [address, page] of this.within({ start: from.start + distance, end: from.end + distance })) {
      if (!page.isMapped && page.changedAt < call.began) this.pages.delete(address);
    }
    for (const [address, page] of this.within(from)) {
      const isOwn = page.changedAt < call.began || page.changedBy === call.cpu;
      if (isOwn && !page.isMapped) this.pages.delete(address);
      if (this.pages.has(address + distance)) continue;
      // With another call about, it may have been thrown away at either place.
      const isCertain = isOwn && call.raced.length === 0 && this.space.calls.size === 0;
      const fingerprint = isCertain ? page.fingerprint : undefined;
      this.pages.set(address + distance, {
        ...page,
        isMapped: false,
        fingerprint,
        changedAt: this.context.now,
      });
    }
  }

  private within(range: Range): [number, Page][] {
    if ((range.end - range.start) / PAGE_SIZE > this.pages.size) {
      return [...this.pages].filter(([address]) => contains(range, address));
    }
    const found: [number, Page][] = [];
    for (let address = range.start; address < range.end; address += PAGE_SIZE) {
      const page = this.pages.get(address);
      if (page) found.push([address, page]);
    }
    return found;
  }

  private reportAccess(kind: ViolationKind, access: CheckedAccess, frames: number[], how: string): void {
    this.report({ ...accessFinding(kind, access, this.space.id, how), frames });
  }

  private report(finding: Finding): void {
    this.context.report({ ...finding, space: this.space.id });
  }
}
