import type { Region } from '../../../../machines/services/address-space.js';
import { mremapChart } from '../../../../machines/unix/mremap.js';
import type { Runs } from '../../../actors/actor.js';
import { Errno, RemapFlag } from '../../../guest/linux/index.js';
import { alignUp, isAligned, overlaps, type Range } from '../../../hardware/memory/page.js';
import { NO_OBJECT } from '../../../services/memory/region-list.js';
import { MovePages } from '../../../services/paging/move-pages.js';
import { MemoryCall, pagesAt } from './memory-call.js';

/** `mremap(address, oldLength, newLength, flags, newAddress)` */
export class Mremap extends MemoryCall implements Runs<typeof mremapChart> {
  static readonly chart = mremapChart;
  private readonly newLength = alignUp(this.size(2));
  private readonly flags = this.int(3);
  /** What is kept of the old range. */
  private readonly source = pagesAt(this.range.start, Math.min(this.length, this.newLength));
  private target: Range = pagesAt(this.size(4), this.newLength);
  private region: Region | undefined = undefined;
  private isClearAhead = false;
  private mover: MovePages | undefined = undefined;

  isFixed(): boolean {
    return (this.flags & RemapFlag.fixed) !== 0;
  }

  mayMove(): boolean {
    return (this.flags & RemapFlag.mayMove) !== 0;
  }

  shrinks(): boolean {
    return this.newLength < this.length;
  }

  fitsAlready(): boolean {
    return this.newLength <= this.length;
  }

  canGrowInPlace(): boolean {
    return this.isClearAhead;
  }

  wasMoved(): boolean {
    return this.mover?.outcome === 'moved';
  }

  validate(): void {
    const { range, target } = this;
    const hasUnknownFlags = (this.flags & ~(RemapFlag.fixed | RemapFlag.mayMove)) !== 0;
    const isTargetValid =
      this.mayMove() && isAligned(target.start) && target.end <= this.userTop && !overlaps(range, target);
    const isValid = !hasUnknownFlags && this.isAligned && this.newLength > 0 && this.length <= this.userTop;
    this.result = isValid && (!this.isFixed() || isTargetValid) ? range.start : -Errno.EINVAL;
  }

  findRegion(): void {
    this.ask(this.space.regions, { type: 'find', address: this.range.start }, (region) => {
      this.region = region;
      const onlyTrims = this.fitsAlready() && !this.isFixed();
      if (!region || (!onlyTrims && this.source.end > region.end)) this.fail(Errno.EFAULT);
      // A length of zero asks for a second view, which only shared memory can have.
      else if (this.length === 0 && !region.isShared) this.fail(Errno.EINVAL);
      else if (this.range.end > this.userTop) this.fail(Errno.EINVAL);
    });
  }

  trim(): void {
    this.unmap({ start: this.source.end, end: this.range.end });
  }

  lookAhead(): void {
    if (this.fitsAlready() || this.extension.end > this.userTop) return;
    this.list(this.extension, (others) => (this.isClearAhead = others.length === 0));
  }

  extend(): void {
    this.insert({ ...(this.region as Region), ...this.extension });
  }

  clearTarget(): void {
    this.unmap(this.target);
  }

  findTarget(): void {
    this.ask(this.space.regions, { type: 'findGap', length: this.newLength, hint: 0 }, (start) => {
      if (start === undefined) this.fail(Errno.ENOMEM);
      else this.target = pagesAt(start, this.newLength);
    });
  }

  insertTarget(): void {
    this.result = this.target.start;
    this.insert(this.movedRegion());
  }

  linkView(): void {
    this.changeLink('link', this.movedRegion());
  }

  move(): void {
    this.mover = this.call(new MovePages(this.here, this.source, this.target.start));
  }

  unmapSource(): void {
    if (this.length > 0) this.unmap(this.source);
  }

  private get extension(): Range {
    return { start: this.range.end, end: this.range.start + this.newLength };
  }

  private movedRegion(): Region {
    const region = this.region as Region;
    const base =
      region.object === NO_OBJECT ? region.base : region.base + this.target.start - this.range.start;
    return { ...region, ...this.target, base, growsTo: undefined };
  }
}
