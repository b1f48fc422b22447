import { dropCopiesChart } from '../../../machines/paging/drop-copies.js';
import type { Link } from '../../../machines/services/page-cache.js';
import type { Runs } from '../../actors/actor.js';
import type { Range } from '../../hardware/memory/page.js';
import { Gather } from '../memory/gather.js';
import type { PerCpu } from '../per-cpu.js';
import { PagingOperation } from './paging-operation.js';
import { ReleaseSpace } from './release-space.js';
import { Zap } from './zap.js';

/** `space` is whichever it is visiting. The caller holds no space's lock, and keeps the object from going away. */
export class DropCopies extends PagingOperation implements Runs<typeof dropCopiesChart> {
  static readonly chart = dropCopiesChart;
  private links: Link[] = [];
  private base = 0;
  private ranges: Range[] = [];
  private isHeld = false;

  /** `offset` is that of the first page that is gone. */
  constructor(
    here: PerCpu,
    private readonly object: number,
    private readonly offset: number,
  ) {
    super(here, here.space);
  }

  hasMoreLinks(): boolean {
    return this.links.length > 0;
  }

  isSpaceHeld(): boolean {
    return this.isHeld;
  }

  /** A link may be out of date, and its row taken by a space that is still being made. */
  isSpaceBuilt(): boolean {
    return this.isHeld && this.space.owner.value !== 0;
  }

  hasMoreRanges(): boolean {
    return this.ranges.length > 0;
  }

  findLinks(): void {
    const request = { type: 'linksOf', object: this.object } as const;
    this.ask(this.here.services.pageCache, request, (links) => (this.links = [...links]));
  }

  holdNextSpace(): void {
    this.noteAdvance();
    const { space, base } = this.links.pop() as Link;
    this.base = base;
    this.space = this.here.services.spaces.at(space);
    this.gather = new Gather(this.space);
    this.isHeld = this.space.users.incrementUnlessZero() > 0;
  }

  listPrivateRanges(): void {
    const start = Math.max(0, this.base + this.offset);
    this.ask(
      this.space.regions,
      { type: 'list', start, end: this.here.services.paging.userTop },
      (regions) => {
        this.ranges = regions
          .filter(({ object, base, isShared }) => object === this.object && base === this.base && !isShared)
          .map((region) => ({ start: Math.max(start, region.start), end: region.end }));
      },
    );
  }

  zapNextRange(): void {
    this.noteAdvance();
    this.call(new Zap(this.here, this.gather, this.ranges.pop() as Range));
  }

  releaseSpace(): void {
    this.call(new ReleaseSpace(this.here, this.space));
  }
}
