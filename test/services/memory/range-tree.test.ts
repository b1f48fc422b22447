import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RangeTree } from '../../../src/services/memory/range-tree.js';

const SIZE = 120;
const ADDRESSES = Array.from({ length: SIZE }, (_, address) => address);
const step = fc.record({
  start: fc.nat(SIZE - 1),
  length: fc.integer({ min: 1, max: 6 }),
  reach: fc.nat(SIZE),
});

it('answers as a search of a sorted array does', () => {
  const property = fc.property(fc.array(step, { maxLength: 150, size: 'max' }), (steps) => {
    const tree = new RangeTree();
    let items = [];
    const inside = (start, end) => items.filter((item) => item.start < end && start < item.end);

    for (const { start, length, reach } of steps) {
      const [obstacle] = inside(start, start + length);
      const added = { start, end: start + length };
      if (obstacle) tree.delete(obstacle.start);
      else tree.insert(added);
      items = obstacle ? items.filter((item) => item !== obstacle) : [...items, added];
      items.sort((a, b) => a.start - b.start);

      const bounds = { start: Math.min(start, reach), end: Math.max(start, reach) };
      const isGap = (at) => at >= bounds.start && at + length <= bounds.end && !inside(at, at + length)[0];
      const isEven = (item) => item.start % 2 === 0;
      expect([tree.size, tree.all()]).toEqual([items.length, items]);
      expect(tree.overlapping(bounds)).toEqual(inside(bounds.start, bounds.end));
      expect(tree.at(reach)).toBe(inside(reach, reach + 1)[0]);
      expect(tree.above(reach)).toBe(items.find((item) => item.start > reach));
      expect(tree.below(reach)).toBe(items.findLast((item) => item.start < reach));
      expect(tree.lowestGap(length, bounds)).toBe(ADDRESSES.find(isGap));
      expect(tree.highestGap(length, bounds)).toBe(ADDRESSES.findLast(isGap));
      expect(tree.firstFit(length, isEven)).toBe(
        items.find((item) => item.end - item.start >= length && isEven(item)),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

it('stays shallow enough for the stack when items come in order', () => {
  const [tree, count, size] = [new RangeTree(), 65536, 4096];
  for (let index = 0; index < count; index++) tree.insert({ start: index * size, end: (index + 1) * size });
  expect(tree.all()).toHaveLength(count);
  expect(tree.lowestGap(size, { start: 0, end: 2 ** 48 })).toBe(count * size);
});
