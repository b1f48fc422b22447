import { Random } from '../../actors/random.js';
import type { Range } from '../../hardware/memory/page.js';

class Node<Item extends Range> {
  /** The item's own. Items have many shapes, which makes them slow to read. */
  readonly start: number;
  readonly end: number;
  /** No child's is greater. Being as good as random, it keeps the tree shallow. */
  readonly priority: number;
  lower: Tree<Item> = undefined;
  higher: Tree<Item> = undefined;
  /** These four sum up the subtree. Its gaps are those between two of its items. */
  lowestStart = 0;
  highestEnd = 0;
  widestGap = 0;
  longestItem = 0;

  constructor(readonly item: Item) {
    this.start = item.start;
    this.end = item.end;
    this.priority = new Random(this.start).fraction();
    this.adopt(undefined, undefined);
  }

  itemOverlaps(start: number, end: number): boolean {
    return this.start < end && start < this.end;
  }

  spanOverlaps(start: number, end: number): boolean {
    return this.lowestStart < end && start < this.highestEnd;
  }

  adopt(lower: Tree<Item>, higher: Tree<Item>): this {
    const { start, end } = this;
    const gapBelow = lower ? Math.max(lower.widestGap, start - lower.highestEnd) : 0;
    const gapAbove = higher ? Math.max(higher.widestGap, higher.lowestStart - end) : 0;
    this.lower = lower;
    this.higher = higher;
    this.lowestStart = lower ? lower.lowestStart : start;
    this.highestEnd = higher ? higher.highestEnd : end;
    this.widestGap = Math.max(gapBelow, gapAbove);
    this.longestItem = Math.max(end - start, lower ? lower.longestItem : 0, higher ? higher.longestItem : 0);
    return this;
  }
}

type Tree<Item extends Range> = Node<Item> | undefined;

/** Ranges that never overlap, in order of address. It is a treap, so a change or a search takes logarithmic time. */
export class RangeTree<Item extends Range> {
  size = 0;
  private root: Tree<Item> = undefined;

  at(address: number): Item | undefined {
    let node = this.root;
    while (node && !(node.start <= address && address < node.end))
      node = address < node.start ? node.lower : node.higher;
    return node?.item;
  }

  /** The nearest that starts above the address. */
  above(address: number): Item | undefined {
    let nearest: Item | undefined;
    for (let node = this.root; node;) {
      const isAbove = node.start > address;
      if (isAbove) nearest = node.item;
      node = isAbove ? node.lower : node.higher;
    }
    return nearest;
  }

  /** The nearest that starts below the address. */
  below(address: number): Item | undefined {
    let nearest: Item | undefined;
    for (let node = this.root; node;) {
      const isBelow = node.start < address;
      if (isBelow) nearest = node.item;
      node = isBelow ? node.higher : node.lower;
    }
    return nearest;
  }

  /** In ascending order. */
  overlapping({ start, end }: Range): Item[] {
    const found: Item[] = [];
    const visit = (node: Tree<Item>): void => {
      if (!node?.spanOverlaps(start, end)) return;
      visit(node.lower);
      if (node.itemOverlaps(start, end)) found.push(node.item);
      visit(node.higher);
    };
    visit(this.root);
    return found;
  }

  /** In ascending order. */
  all(): Item[] {
    return this.overlapping({ start: -Infinity, end: Infinity });
  }

  /** The lowest that has at least this length and passes the test. */
  firstFit(length: number, test: (item: Item) => boolean): Item | undefined {
    const search = (node: Tree<Item>): Item | undefined => {
      if (!node || node.longestItem < length) return undefined;
      const { lower, item, start, end, higher } = node;
      return search(lower) ?? (end - start >= length && test(item) ? item : search(higher));
    };
    return search(this.root);
  }

  /** The start of the highest gap of this length within the bounds. */
  highestGap(length: number, bounds: Range): number | undefined {
    let start = bounds.end - length;
    const moveBelow = (node: Tree<Item>): void => {
      if (!node?.spanOverlaps(start, start + length)) return;
      if (node.widestGap < length) return void (start = node.lowestStart - length);
      moveBelow(node.higher);
      if (node.itemOverlaps(start, start + length)) start = node.start - length;
      moveBelow(node.lower);
    };
    moveBelow(this.root);
    return start >= bounds.start ? start : undefined;
  }

  /** The start of the lowest gap of this length within the bounds. */
  lowestGap(length: number, bounds: Range): number | undefined {
    let { start } = bounds;
    const moveAbove = (node: Tree<Item>): void => {
      if (!node?.spanOverlaps(start, start + length)) return;
      if (node.widestGap < length) return void (start = node.highestEnd);
      moveAbove(node.lower);
      if (node.itemOverlaps(start, start + length)) start = node.end;
      moveAbove(node.higher);
    };
    moveAbove(this.root);
    return start + length <= bounds.end ? start : undefined;
  }

  /** Its range must be free, and not empty. */
  insert(item: Item): void {
    const [lower, higher] = split(this.root, item.start);
    this.root = join(join(lower, new Node(item)), higher);
    this.size++;
  }

  /** Removes the one that starts there, if any does. */
  delete(start: number): void {
    const prune = (node: Tree<Item>): Tree<Item> => {
      if (!node) return undefined;
      if (start < node.start) return node.adopt(prune(node.lower), node.higher);
      if (start > node.start) return node.adopt(node.lower, prune(node.higher));
      this.size--;
      return join(node.lower, node.higher);
    };
    this.root = prune(this.root);
  }
}

/** The items that start below the address, and the rest. */
function split<Item extends Range>(node: Tree<Item>, address: number): [Tree<Item>, Tree<Item>] {
  if (!node) return [undefined, undefined];
  if (node.start < address) {
    const [lower, higher] = split(node.higher, address);
    return [node.adopt(node.lower, lower), higher];
  }
  const [lower, higher] = split(node.lower, address);
  return [lower, node.adopt(higher, node.higher)];
}

function join<Item extends Range>(lower: Tree<Item>, higher: Tree<Item>): Tree<Item> {
  if (!lower || !higher) return lower ?? higher;
  if (lower.priority > higher.priority) return lower.adopt(lower.lower, join(lower.higher, higher));
  return higher.adopt(join(lower, higher.lower), higher.higher);
}
