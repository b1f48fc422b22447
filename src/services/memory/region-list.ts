import type { Region, View } from '../../../machines/services/address-space.js';
import { hex, type Range } from '../../hardware/memory/page.js';
import { formatRights, type Rights } from '../../hardware/rights.js';
import { RangeTree } from './range-tree.js';

export const NO_OBJECT = 0;

/** Private memory that starts as zeros. */
export function anonymousRegion(start: number, end: number, rights: Rights, name = 'anonymous'): Region {
  return { start, end, rights, isShared: false, object: NO_OBJECT, base: 0, name, growsTo: undefined };
}

export function describeRegion({ start, end, rights, name }: Region): string {
  return `${hex(start)}-${hex(end)} ${formatRights(rights)} ${name}`;
}

export function viewKey({ object, base }: View): string {
  return `${object}@${base}`;
}

/** The different views that some regions have. */
export function viewsOf(regions: readonly Region[]): View[] {
  const views = new Map<string, View>();
  for (const { object, base } of regions) {
    if (object !== NO_OBJECT) views.set(viewKey({ object, base }), { object, base });
  }
  return [...views.values()];
}

/** The end of the part of a range that some regions, in order, cover without a hole. */
export function coveredUpTo(regions: readonly Region[], range: Range): number {
  let end = range.start;
  for (const region of regions) if (region.start <= end) end = region.end;
  return Math.min(end, range.end);
}

function canMerge(low: Region, high: Region): boolean {
  return (
    low.end === high.start &&
    low.rights === high.rights &&
    low.isShared === high.isShared &&
    low.isReadOnly === high.isReadOnly &&
    low.object === high.object &&
    low.base === high.base &&
    low.name === high.name &&
    low.lock === high.lock &&
    low.growsTo === high.growsTo
  );
}

/** Regions in order of address. They never overlap, and neighbours that are alike are one. */
export class RegionList {
  private readonly tree = new RangeTree<Region>();
  /** The bytes mapped of each view. */
  private readonly viewBytes = new Map<string, number>();

  constructor(regions: readonly Region[] = []) {
    for (const region of regions) {
      this.tree.insert(region);
      this.account(region, region.end - region.start);
    }
  }

  get count(): number {
    return this.tree.size;
  }

  /** At most `count` of them, in order of address. */
  highest(count: number): Region[] {
    const found: Region[] = [];
    let region = this.tree.below(Infinity);
    for (; region && found.length < count; region = this.tree.below(region.start)) found.push(region);
    return found.reverse();
  }

  at(address: number): Region | undefined {
    return this.tree.at(address);
  }

  /** The nearest region that starts above the address. */
  above(address: number): Region | undefined {
    return this.tree.above(address);
  }

  /** In ascending order. */
  overlapping(range: Range): Region[] {
    return this.tree.overlapping(range);
  }

  /** The start of the highest gap of this length within the bounds. */
  highestGap(length: number, bounds: Range): number | undefined {
    return this.tree.highestGap(length, bounds);
  }

  /** The start of the lowest gap of this length within the bounds. */
  lowestGap(length: number, bounds: Range): number | undefined {
    return this.tree.lowestGap(length, bounds);
  }

  /** Its range must be free. */
  insert(region: Region): void {
    this.tree.insert(region);
    this.account(region, region.end - region.start);
    this.mergeAt(region.start);
    this.mergeAt(region.end);
  }

  /** Returns the views of which nothing is left. */
  remove(range: Range): View[] {
    return viewsOf(this.cut(range)).filter((view) => !this.viewBytes.has(viewKey(view)));
  }

  protect(range: Range, rights: Rights): void {
    for (const region of this.cut(range)) this.insert({ ...region, rights });
  }

  /** Takes out and returns what lies in the range, highest first, splitting the regions at its edges. */
  private cut(range: Range): Region[] {
    this.splitAt(range.start);
    this.splitAt(range.end);
    const removed = this.tree.overlapping(range).reverse();
    for (const region of removed) {
      this.tree.delete(region.start);
      this.account(region, region.start - region.end);
    }
    return removed;
  }

  private splitAt(address: number): void {
    const region = this.at(address);
    if (!region || region.start === address) return;
    this.tree.delete(region.start);
    this.tree.insert({ ...region, end: address });
    this.tree.insert({ ...region, start: address });
  }

  /** Joins the regions that meet at an address, if they are alike. */
  private mergeAt(address: number): void {
    const low = this.tree.below(address);
    const high = this.at(address);
    if (!low || !high || !canMerge(low, high)) return;
    this.tree.delete(low.start);
    this.tree.delete(high.start);
    this.tree.insert({ ...low, end: high.end });
  }

  private account(region: Region, bytes: number): void {
    if (region.object === NO_OBJECT) return;
    const key = viewKey(region);
    const total = (this.viewBytes.get(key) ?? 0) + bytes;
    if (total > 0) this.viewBytes.set(key, total);
    else this.viewBytes.delete(key);
  }
}
