import { intersection, type Range } from '../hardware/memory/page.js';

export interface Piece<Value> extends Range {
  readonly value: Value;
}

/** The value holds from here to the next edge. */
interface Edge<Value> {
  readonly start: number;
  readonly value: Value;
}

const MAX_BLOCK_LENGTH = 256;

/** A value for every address. It shares no code with the kernels' region lists, which it checks. */
export class RangeMap<Value> {
  /** The edges in order, in blocks that are never empty, so that a change moves few of them. */
  private blocks: Edge<Value>[][];

  constructor(everywhere: Value) {
    this.blocks = [[{ start: -Infinity, value: everywhere }]];
  }

  at(address: number): Value {
    const block = this.blocks[this.blockOf(address)];
    return block[indexIn(block, address)].value;
  }

  /** The pieces that make up a range, cut to it. */
  within(range: Range): Piece<Value>[] {
    const edges = this.edgesOver(range).filter(({ start }) => start < range.end);
    return edges.map(({ start, value }, index) => {
      const whole = { start, end: edges[index + 1]?.start ?? Infinity };
      return { ...intersection(whole, range), value };
    });
  }

  set(range: Range, value: Value): void {
    const { start, end } = range;
    if (start >= end) return;
    const following = this.at(end);
    for (const edge of this.edgesOver(range)) if (edge.start >= start) this.remove(edge);
    if (this.at(start) !== value) this.add({ start, value });
    if (following !== value) this.add({ start: end, value: following });
  }

  /** A copy, with each value changed. */
  map(change: (value: Value) => Value): RangeMap<Value> {
    const copy = new RangeMap(this.blocks[0][0].value);
    copy.blocks = this.blocks.map((block) =>
      block.map(({ start, value }) => ({ start, value: change(value) })),
    );
    return copy;
  }

  /** From the one that holds at the range's start to the one that holds at its end. */
  private edgesOver({ start, end }: Range): Edge<Value>[] {
    const blocks = this.blocks.slice(this.blockOf(start), this.blockOf(end) + 1);
    return blocks.flatMap((block) => block.slice(indexIn(block, start), indexIn(block, end) + 1));
  }

  private add(edge: Edge<Value>): void {
    const index = this.blockOf(edge.start);
    const block = this.blocks[index];
    block.splice(indexIn(block, edge.start) + 1, 0, edge);
    if (block.length > MAX_BLOCK_LENGTH) this.blocks.splice(index + 1, 0, block.splice(MAX_BLOCK_LENGTH / 2));
  }

  private remove({ start }: Edge<Value>): void {
    const index = this.blockOf(start);
    const block = this.blocks[index];
    block.splice(indexIn(block, start), 1);
    if (block.length === 0) this.blocks.splice(index, 1);
  }

  private blockOf(address: number): number {
    return lastUpTo(address, this.blocks.length, (index) => this.blocks[index][0].start);
  }
}

function indexIn(block: readonly Edge<unknown>[], address: number): number {
  return lastUpTo(address, block.length, (index) => block[index].start);
}

/** The index of the last of some ascending starts that is at or below the address, or else 0. */
function lastUpTo(address: number, count: number, startAt: (index: number) => number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (startAt(middle) <= address) low = middle;
    else high = middle - 1;
  }
  return low;
}
