import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../src/actors/random.js';
import { RangeMap } from '../../src/check/range-map.js';

const SIZE = 24;
const write = fc.tuple(fc.nat(SIZE), fc.nat(SIZE), fc.nat(3));

it('agrees with an array', () => {
  const property = fc.property(fc.array(write), (writes) => {
    const map = new RangeMap(0);
    const array = new Array(SIZE).fill(0);
    for (const [start, end, value] of writes) {
      map.set({ start, end }, value);
      array.fill(value, start, end);
    }
    const pieces = map.within({ start: 0, end: SIZE });
    expect(array.map((_, address) => map.at(address))).toEqual(array);
    expect(pieces.flatMap(({ start, end, value }) => new Array(end - start).fill(value))).toEqual(array);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('agrees with an array when it has thousands of pieces, and so does a copy', () => {
  const [size, random] = [4000, new Random(1)];
  const map = new RangeMap(0);
  const array = new Array(size).fill(0);
  const fill = (start, length, value) => {
    map.set({ start, end: start + length }, value);
    array.fill(value, start, start + length);
  };
  for (let round = 0; round < 5; round++) {
    for (let step = 0; step < size; step++) fill(random.below(size), 1 + random.below(2), random.below(4));
    const [copy, doubled] = [map.map((value) => 2 * value), array.map((value) => 2 * value)];
    fill(random.below(size / 2), random.below(size / 2), 1);
    const pieces = map.within({ start: 0, end: size });
    expect(pieces.flatMap(({ start, end, value }) => new Array(end - start).fill(value))).toEqual(array);
    expect(pieces.filter(({ value }, index) => value === pieces[index + 1]?.value)).toEqual([]);
    expect(array.map((_, address) => copy.at(address))).toEqual(doubled);
  }
});
