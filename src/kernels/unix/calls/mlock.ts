import type { Region } from '../../../../machines/services/address-space.js';
import { mlockChart } from '../../../../machines/unix/mlock.js';
import type { Runs } from '../../../actors/actor.js';
import { Errno, LockAllFlag, MLOCK_ONFAULT, untagged } from '../../../guest/linux/index.js';
import { READ, WRITE } from '../../../hardware/cpu/contract.js';
import { alignDown, alignUp, PAGE_SIZE, type Range } from '../../../hardware/memory/page.js';
import { allows } from '../../../hardware/rights.js';
import { coveredUpTo } from '../../../services/memory/region-list.js';
import { Fault } from '../../../services/paging/fault.js';
import { NamedCall } from './call.js';

const ALL_FLAGS = LockAllFlag.current | LockAllFlag.future | LockAllFlag.onFault;

/** `mlock(address, length)`, `mlock2`, `mlockall(flags)`, and their opposites */
export class Mlock extends NamedCall implements Runs<typeof mlockChart> {
  static readonly chart = mlockChart;
  private readonly locks = !this.name.startsWith('mun');
  private readonly isAll = this.name.endsWith('all');
  private readonly flags = { mlock2: this.int(2), mlockall: this.int(0) }[this.name] ?? 0;
  /** What is left to do. The next is last. */
  private regions: Region[] = [];
  /** A page to fault in, or a whole region that needs no faults. */
  private part: Region | undefined = undefined;
  private lastFault: Fault | undefined = undefined;

  hasMore(): boolean {
    return this.regions.length > 0;
  }

  populates(): boolean {
    const waitsForFaults = this.flags & (this.isAll ? LockAllFlag.onFault : MLOCK_ONFAULT);
    return this.locks && !waitsForFaults && allows((this.part as Region).rights, READ);
  }

  wasResolved(): boolean {
    return this.lastFault?.outcome === 'resolved';
  }

  validate(): void {
    const lacksScope = this.name === 'mlockall' && !(this.flags & (LockAllFlag.current | LockAllFlag.future));
    if (lacksScope || this.flags & ~(this.isAll ? ALL_FLAGS : MLOCK_ONFAULT)) this.fail(Errno.EINVAL);
  }

  listRegions(): void {
    const { range } = this;
    this.ask(this.space.regions, { type: 'list', ...range }, (regions) => {
      if (!this.isAll && coveredUpTo(regions, range) < range.end) return this.fail(Errno.ENOMEM);
      this.regions = regions
        .map((region) => ({
          ...region,
          start: Math.max(region.start, range.start),
          end: Math.min(region.end, range.end),
        }))
        .filter(({ start, end }) => start < end)
        .reverse();
    });
  }

  takeNext(): void {
    this.noteAdvance();
    const region = (this.part = this.regions.pop() as Region);
    const end = region.start + PAGE_SIZE;
    if (!this.populates() || end === region.end) return;
    this.part = { ...region, end };
    this.regions.push({ ...region, start: end });
  }

  fault(): void {
    const { start, rights, isShared } = this.part as Region;
    this.lastFault = this.call(
      new Fault(this.here, start, allows(rights, WRITE) && !isShared ? WRITE : READ),
    );
  }

  markFrames(): void {
    const { tables, services } = this.here;
    tables.forEachMappedIn(this.space, this.part as Region, (_, descriptor) =>
      services.frames.isLocked.store(tables.format.frameOf(descriptor), Number(this.locks)),
    );
  }

  private get range(): Range {
    const skipsCurrent = this.locks && !(this.flags & LockAllFlag.current);
    if (this.isAll) return { start: 0, end: skipsCurrent ? 0 : this.here.services.paging.userTop };
    const address = untagged(this.args[0]);
    return { start: alignDown(address), end: alignUp(address + this.size(1)) };
  }
}
