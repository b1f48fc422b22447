import { removePagesChart } from '../../../machines/paging/remove-pages.js';
import type { Link } from '../../../machines/services/page-cache.js';
import type { Runs } from '../../actors/actor.js';
import { PAGE_SIZE, type Range } from '../../hardware/memory/page.js';
import { FrameKind, NO_FRAME } from '../memory/frame-table.js';
import { Gather } from '../memory/gather.js';
import { EMPTY } from '../memory/page-tables.js';
import type { PerCpu } from '../per-cpu.js';
import { PagingOperation } from './paging-operation.js';

/** `space` is whichever space it is visiting. The caller keeps the object from going away. */
export class RemovePages extends PagingOperation implements Runs<typeof removePagesChart> {
  static readonly chart = removePagesChart;
  /** The next to visit is last, in both. */
  private indexes: number[] = [];
  private links: Link[] = [];
  private index = 0;
  private frame = NO_FRAME;

  /** `pages` is a range of page indexes. */
  constructor(
    here: PerCpu,
    private readonly object: number,
    private readonly pages: Range,
  ) {
    super(here, here.space);
  }

  hasMorePages(): boolean {
    return this.indexes.length > 0;
  }

  hasPage(): boolean {
    return this.frame !== NO_FRAME;
  }

  wasRemoved(): boolean {
    return this.here.services.frames.kind.load(this.frame) === FrameKind.removed;
  }

  isMapped(): boolean {
    return this.here.services.frames.mapCount.load(this.frame) > 0;
  }

  listPages(): void {
    const request = {
      type: 'pagesIn',
      object: this.object,
      index: this.pages.start,
      end: this.pages.end,
    } as const;
    this.ask(this.here.services.pageCache, request, (indexes) => (this.indexes = indexes.toReversed()));
  }

  getNextPage(): void {
    this.noteAdvance();
    this.index = this.indexes.pop() as number;
    const { object, index } = this;
    this.ask(
      this.here.services.pageCache,
      { type: 'findPage', object, index },
      (frame) => (this.frame = frame),
    );
  }

  lockPage(): void {
    this.acquire(this.here.services.frames.pageLock(this.frame));
  }

  findLinks(): void {
    const request = { type: 'linksOf', object: this.object } as const;
    this.ask(this.here.services.pageCache, request, (links) => (this.links = links.toReversed()));
  }

  /** A link may be out of date. That is harmless, as only a descriptor of this very frame is cleared. */
  pinNextTable(): void {
    const { services, tables } = this.here;
    this.dropTable();
    while (!this.hasTable() && this.links.length > 0) {
      const link = this.links.pop() as Link;
      const start = link.base + this.index * PAGE_SIZE;
      if (start < 0 || start >= services.paging.userTop) continue;
      this.space = services.spaces.at(link.space);
      this.gather = new Gather(this.space);
      this.leaf = { table: tables.pinLeaf(this.space, start), start, end: start + PAGE_SIZE };
    }
  }

  clearIfMapped(): void {
    const { tables } = this.here;
    tables.forEachMapped(this.leaf, (address, descriptor) => {
      if (tables.format.frameOf(descriptor) !== this.frame) return;
      tables.write(this.space, this.leaf.table, address, EMPTY);
      this.gather.addPage(address).frames.push(this.frame);
    });
  }

  unpinTable(): void {
    this.here.frames.release(this.leaf.table);
  }

  takeOut(): void {
    this.ask(this.here.services.pageCache, { type: 'removePage', object: this.object, index: this.index });
  }

  unlockAndReleasePage(): void {
    this.release(this.here.services.frames.pageLock(this.frame));
    this.here.frames.release(this.frame);
  }
}
