import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { IdlePool, MAX_IDLE_TIME } from '../../src/engine/idle-pool.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function poolOf(...items) {
  const discarded = [];
  const pool = new IdlePool<number>(3, (item) => discarded.push(item));
  for (const item of items) pool.put(item);
  return { pool, discarded };
}

it('gives the newest that suits', () => {
  const { pool } = poolOf(1, 2, 3);
  expect([pool.take((item) => item < 3), pool.take(), pool.take((item) => item > 1)]).toEqual([
    2,
    3,
    undefined,
  ]);
});

it('discards the oldest when it is full', () => {
  expect(poolOf(1, 2, 3, 4, 5).discarded).toEqual([1, 2]);
});

it('discards what has waited too long since it was last used', () => {
  const { pool, discarded } = poolOf(1, 2);
  vi.advanceTimersByTime(MAX_IDLE_TIME - 1);
  pool.put(pool.take());
  vi.advanceTimersByTime(1);
  expect([discarded, pool.take(), pool.take()]).toEqual([[1], 2, undefined]);
});
