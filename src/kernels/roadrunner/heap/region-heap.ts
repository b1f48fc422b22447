import {
  type HeapRegion,
  type Ownership,
  regionHeapChart,
  type RegionHeapEvent,
  type RegionListName,
} from '../../../../machines/roadrunner/region-heap.js';
import type { EventOf, Runs } from '../../../actors/actor.js';
import type { Host } from '../../../actors/host.js';
import { Service } from '../../../actors/service.js';
import { alignUp, isAligned, type Range } from '../../../hardware/memory/page.js';
import { RangeTree } from '../../../services/memory/range-tree.js';

type On<Type extends RegionHeapEvent['type']> = EventOf<RegionHeapEvent, Type>;

export const UNOWNED: Ownership = { proc: 0, use: 'free', executable: undefined };

export class RegionHeap extends Service<RegionHeapEvent> implements Runs<typeof regionHeapChart> {
  static readonly chart = regionHeapChart;
  private readonly regions = new Map<number, HeapRegion>();
  private readonly lists: Record<RegionListName, RangeTree<Range>> = {
    free: new RangeTree(),
    allocated: new RangeTree(),
  };

  constructor(host: Host, kernelImage: Range, memory: number) {
    super(host);
    const { start, end } = kernelImage;
    const regions: HeapRegion[] = [
      { start: 0, len: start, proc: 0, use: 'null page', list: 'allocated' },
      { start, len: end - start, proc: 0, use: 'kernel image', list: 'allocated' },
      { start: end, len: memory - end, ...UNOWNED, list: 'free' },
    ];
    for (const region of regions) {
      this.regions.set(region.start, region);
      this.insert({ start: region.start, list: region.list as RegionListName });
    }
  }

  isSpare({ start }: On<'region_clear'>): boolean {
    return this.offList(start)?.use === 'free';
  }

  belongsOnList({ start, list }: On<'region_insert'>): boolean {
    const region = this.offList(start);
    return region !== undefined && (region.use === 'free') === (list === 'free');
  }

  isOnList({ start, list }: On<'region_remove'>): boolean {
    return this.regions.get(start)?.list === list;
  }

  /** A program or a table would lose its meaning in two pieces. */
  canSplit({ start, size }: On<'region_split'>): boolean {
    const { use, len = 0 } = this.offList(start) ?? {};
    return (use === 'free' || use === 'memory') && isAligned(size) && size > 0 && size < len;
  }

  areFreeNeighbours({ address }: On<'merge'>): boolean {
    return this.regions.get(address)?.list === 'free' && this.holderOf(address - 1, 'free') !== undefined;
  }

  answerRegion(request: On<'valid_region'>): void {
    this.answer(request, this.regions.get(request.start));
  }

  clear({ start }: { start: number }): void {
    this.regions.delete(start);
  }

  insert({ start, list }: { start: number; list: RegionListName }): void {
    this.lists[list].insert({ start, end: start + this.at(start).len });
    this.change(start, { list });
  }

  remove({ start, list }: { start: number; list: RegionListName }): void {
    this.lists[list].delete(start);
    this.change(start, { list: undefined });
  }

  split({ start, size }: On<'region_split'>): void {
    const region = this.at(start);
    this.regions.set(start + size, { ...region, start: start + size, len: region.len - size });
    this.change(start, { len: size });
  }

  merge({ address }: On<'merge'>): void {
    const lower = this.holderOf(address - 1, 'free') as HeapRegion;
    for (const start of [lower.start, address]) this.remove({ start, list: 'free' });
    this.change(lower.start, { len: lower.len + this.at(address).len });
    this.insert({ start: lower.start, list: 'free' });
    this.clear({ start: address });
  }

  setOwner({ start, owner }: On<'setOwner'>): void {
    this.change(start, owner);
  }

  firstFit(request: On<'firstFit'>): void {
    const { len, alignment } = request;
    const found = this.lists.free.firstFit(len, ({ start, end }) => alignUp(start, alignment) + len <= end);
    this.answer(request, found && this.at(found.start));
  }

  allocatedAt(request: On<'allocatedAt'>): void {
    this.answer(request, this.holderOf(request.address, 'allocated'));
  }

  ownedBy(request: On<'ownedBy'>): void {
    const allocated = this.lists.allocated.all().map(({ start }) => this.at(start));
    this.answer(
      request,
      allocated.filter(({ proc }) => proc === request.proc),
    );
  }

  agree(request: On<'merge'>): void {
    this.answer(request, true);
  }

  decline(request: On<'merge'>): void {
    this.answer(request, false);
  }

  private at(start: number): HeapRegion {
    return this.regions.get(start) as HeapRegion;
  }

  private offList(start: number): HeapRegion | undefined {
    const region = this.regions.get(start);
    return region?.list === undefined ? region : undefined;
  }

  private holderOf(address: number, list: RegionListName): HeapRegion | undefined {
    const holder = this.lists[list].at(address);
    return holder && this.at(holder.start);
  }

  private change(start: number, fields: Partial<HeapRegion>): void {
    this.regions.set(start, { ...this.at(start), ...fields });
  }
}
