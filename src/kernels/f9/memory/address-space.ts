import { overlaps, type Range } from '../../../hardware/memory/page.js';
import { RangeTree } from '../../../services/memory/range-tree.js';
import type { Fpage } from './fpage.js';

interface MapLink extends Range {
  readonly fpage: Fpage;
  /** Greater for a later mapping. */
  readonly order: number;
}

/** The document's `as_t`. It keeps the order of each list of fpages, in a form that is faster to search. */
export class AddressSpace {
  /** The threads that share it, started or not. */
  shared = 1;
  /** `as_next`: its own fpages, by address. */
  readonly fpages = new RangeTree<Fpage>();
  /** `map_next`: the fpages that were mapped from this space, by the space that has them. */
  private readonly mapped = new Map<AddressSpace, RangeTree<MapLink>>();
  private mappingsMade = 0;
  /** `mpu_next`: the fpages that faults have asked for, the latest last. */
  private readonly mpuQueue: Fpage[] = [];

  constructor(
    readonly id: number,
    /** Its row of the table of spaces, which has what every CPU reads. */
    readonly row: number,
  ) {}

  fpagesIn(range: Range): Fpage[] {
    return this.fpages.overlapping(range);
  }

  fpageAt(address: number): Fpage | undefined {
    return this.fpages.at(address);
  }

  /** The latest first. */
  mappedIn(range: Range): Fpage[] {
    const links = [...this.mapped.values()].flatMap((tree) => tree.overlapping(range));
    return links.sort((a, b) => b.order - a.order).map(({ fpage }) => fpage);
  }

  /** Every fpage down the mapping chain from a range of this space. */
  derivedFrom(range: Range): Set<Fpage> {
    const derived = new Set(this.mappedIn(range));
    for (const fpage of derived) {
      for (const next of fpage.space.mappedIn(fpage)) if (overlaps(next, range)) derived.add(next);
    }
    return derived;
  }

  /** The parts of a range that it does not hold, or will not once `leaving` have gone. */
  gapsIn(range: Range, leaving?: ReadonlySet<Fpage>): Range[] {
    const held = this.fpagesIn(range).filter((fpage) => !leaving?.has(fpage));
    const starts = [range.start, ...held.map(({ end }) => end)];
    const gaps = starts.map((start, index) => ({ start, end: held[index]?.start ?? range.end }));
    return gaps.filter(({ start, end }) => start < end);
  }

  /** At most `count` from the front of the queue for the MPU. */
  queued(count: number): Fpage[] {
    return this.mpuQueue.slice(-count).reverse();
  }

  moveToFront(fpage: Fpage): void {
    this.dequeue(fpage);
    this.mpuQueue.push(fpage);
  }

  link(fpage: Fpage): void {
    this.fpages.insert(fpage);
    fpage.source?.noteMapped(fpage);
  }

  unlink(fpage: Fpage): void {
    this.fpages.delete(fpage.start);
    this.dequeue(fpage);
    fpage.source?.forgetMapped(fpage);
  }

  private dequeue(fpage: Fpage): void {
    const index = this.mpuQueue.indexOf(fpage);
    if (index >= 0) this.mpuQueue.splice(index, 1);
  }

  private noteMapped(fpage: Fpage): void {
    const { start, end, space } = fpage;
    const tree = this.mapped.get(space) ?? new RangeTree<MapLink>();
    tree.insert({ start, end, fpage, order: ++this.mappingsMade });
    this.mapped.set(space, tree);
  }

  private forgetMapped({ start, space }: Fpage): void {
    const tree = this.mapped.get(space);
    tree?.delete(start);
    if (tree?.size === 0) this.mapped.delete(space);
  }
}
