import type { Piece } from '../../../../machines/f9/fpage-table.js';
import { intersection, type Range } from '../../../hardware/memory/page.js';
import type { Rights } from '../../../hardware/rights.js';
import type { AddressSpace } from './address-space.js';

/** A flex page: a power of two of bytes, aligned to its size, and so exactly one MPU region. */
export class Fpage implements Piece {
  readonly start: number;
  readonly end: number;
  readonly rights: Rights;
  readonly pool: number;

  constructor(
    { start, end, rights, pool }: Piece,
    readonly space: AddressSpace,
    /** The space that it was mapped from, if it is an FPAGE_CLONE. */
    readonly source: AddressSpace | undefined,
  ) {
    this.start = start;
    this.end = end;
    this.rights = rights;
    this.pool = pool;
  }

  /** A copy that may be sent to a CPU. */
  get piece(): Piece {
    const { start, end, rights, pool } = this;
    return { start, end, rights, pool };
  }

  /** The fpages that it becomes if it is cut at the edges of a range that it overlaps. */
  cutBy(range: Range): Range[] {
    const inside = intersection(this, range);
    const before = { start: this.start, end: inside.start };
    const after = { start: inside.end, end: this.end };
    return [before, inside, after].flatMap(splitIntoFpages);
  }
}

/** The fewest fpages that cover exactly the range: each as large as its base and the rest allow. */
export function splitIntoFpages({ start, end }: Range): Range[] {
  const ranges: Range[] = [];
  for (let base = start; base < end;) {
    let size = 1;
    while (base % (2 * size) === 0 && base + 2 * size <= end) size *= 2;
    ranges.push({ start: base, end: base + size });
    base += size;
  }
  return ranges;
}
