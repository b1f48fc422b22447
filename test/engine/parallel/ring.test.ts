import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Arena, SharedMemory } from '../../../src/actors/shared-memory.js';
import { Inbox, Outbox, Ring } from '../../../src/engine/parallel/ring.js';

const SIZE = 65536;
const memory = SharedMemory.create(SIZE);

/** A ring whose counts of records start at `count`. */
function connect(capacity, count = 0) {
  memory.int32.fill(count);
  const ring = new Ring(new Arena(memory, SIZE), capacity);
  const [outbox, inbox] = [new Outbox(ring), new Inbox(ring)];
  const received = [];
  const collect = () => inbox.collect((to, event, from) => received.push({ to, event, from }));
  const finish = () => {
    do collect();
    while (outbox.flush());
  };
  return { ring, outbox, received, collect, finish };
}

const leaf = fc.oneof(
  fc.double(),
  fc.bigInt(),
  fc.string({ unit: 'grapheme', maxLength: 40, size: 'max' }),
  fc.uint8Array({ maxLength: 300, size: 'max' }),
  fc.constantFrom(undefined, null, true, false),
);
const event = fc.record({ type: fc.string(), leaf, list: fc.array(fc.record({ leaf }), { maxLength: 3 }) });
const message = fc.record({ to: fc.nat(), event, from: fc.integer({ min: -1 }) });

it.each([
  { capacity: 1, count: 0 },
  { capacity: 4, count: 2 ** 31 - 5 },
  { capacity: 256, count: -5 },
])('delivers all in order through $capacity records, counting from $count', ({ capacity, count }) => {
  const steps = fc.array(fc.oneof(message, fc.constantFrom('flush', 'collect')), {
    maxLength: 60,
    size: 'max',
  });
  const property = fc.property(steps, (script) => {
    const { outbox, received, collect, finish } = connect(capacity, count);
    for (const step of script) {
      if (step === 'flush') outbox.flush();
      else if (step === 'collect') collect();
      else outbox.put(step.to, step.event, step.from);
    }
    finish();
    expect(received).toEqual(script.filter((step) => typeof step !== 'string'));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it('holds back a message that is larger than the ring, and loses none of it', () => {
  const { outbox, received, finish } = connect(2);
  const bytes = Uint8Array.from({ length: 2 ** 20 + 1 }, (_, index) => index % 251);
  outbox.put(1, { type: 'large', bytes }, 2);
  expect([outbox.flush(), outbox.flush(), outbox.isEmpty]).toEqual([true, false, false]);
  finish();
  expect(Buffer.compare(received[0].event.bytes, bytes)).toBe(0);
});

it('is awaited until what was asked for has gone, whatever is put after it', () => {
  const { outbox, collect } = connect(1);
  const put = () => outbox.put(0, { type: 'short' }, 0);
  put();
  put();
  outbox.awaitContents();
  const awaited = [0, 1, 2].map(() => {
    put();
    outbox.flush();
    collect();
    return outbox.isAwaited;
  });
  expect([awaited, outbox.isEmpty]).toEqual([[true, false, false], false]);
});

it('notices a message that went missing', () => {
  const { ring, outbox, collect } = connect(1);
  for (const type of ['taken by another', 'next']) outbox.put(0, { type }, 0);
  outbox.flush();
  new Inbox(ring).collect(() => {});
  outbox.flush();
  expect(collect).toThrow('lost a message');
});

it('carries more different strings than its table holds', () => {
  const { outbox, received, finish } = connect(8);
  const types = Array.from({ length: 6000 }, (_, index) => `type ${index % 3000}`);
  for (const type of types) outbox.put(0, { type }, 0);
  finish();
  expect(received.map(({ event }) => event.type)).toEqual(types);
});
