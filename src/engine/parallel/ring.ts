import type { EventObject } from 'xstate';
import type { Address } from '../../actors/host.js';
import type { Arena } from '../../actors/shared-memory.js';
import { alignUp } from '../../hardware/memory/page.js';
import { ByteQueue } from '../byte-queue.js';
import { Decoder, Encoder } from './codec.js';

const WORD = 4;
const RECORD_BYTES = 64;
const RECORD_WORDS = RECORD_BYTES / WORD;
/** A message's first words. Its event follows, over as many records as it needs. */
const Header = { bytes: 0, to: 1, from: 2, serial: 3, words: 4 } as const;

/** Fixed-size records in shared memory, from one thread to one other. */
export class Ring {
  private readonly words: Int32Array;
  /** Counts of the records written and read, each on its own cache line. They wrap. */
  private readonly written: number;
  private readonly read: number;
  private readonly first: number;

  /** `capacity` is a power of two. */
  constructor(
    arena: Arena,
    private readonly capacity: number,
  ) {
    this.words = arena.memory.int32;
    this.written = arena.reserve(WORD) / WORD;
    this.read = arena.reserve(WORD) / WORD;
    this.first = arena.reserveScratch(capacity * RECORD_BYTES) / WORD;
  }

  /** Moves as many records as fit, and returns how many. */
  pushFrom(queue: ByteQueue): number {
    const { words } = this;
    const written = Atomics.load(words, this.written);
    const free = this.capacity - ((written - Atomics.load(words, this.read)) | 0);
    const count = Math.min(free, queue.length / RECORD_BYTES);
    for (let record = 0; record < count; record++) {
      copyRecord(words, this.slot(written + record), queue.words, queue.start / WORD + record * RECORD_WORDS);
    }
    Atomics.store(words, this.written, written + count);
    queue.consume(count * RECORD_BYTES);
    return count;
  }

  /** Returns whether the ring was full. */
  popInto(queue: ByteQueue): boolean {
    const { words } = this;
    const read = Atomics.load(words, this.read);
    const count = (Atomics.load(words, this.written) - read) | 0;
    if (count === 0) return false;
    const at = queue.extend(count * RECORD_BYTES) / WORD;
    for (let record = 0; record < count; record++) {
      copyRecord(queue.words, at + record * RECORD_WORDS, words, this.slot(read + record));
    }
    Atomics.store(words, this.read, read + count);
    return count === this.capacity;
  }

  private slot(record: number): number {
    return this.first + (record & (this.capacity - 1)) * RECORD_WORDS;
  }
}

function copyRecord(to: Int32Array, toIndex: number, from: Int32Array, fromIndex: number): void {
  for (let word = 0; word < RECORD_WORDS; word++) to[toIndex + word] = from[fromIndex + word];
}

/** The sending end. What does not fit waits here. */
export class Outbox {
  private readonly queue = new ByteQueue();
  private readonly encoder = new Encoder(this.queue);
  private serial = 0;
  /** The bytes at the front of the queue that its worker's CPUs wait for. */
  private awaited = 0;

  constructor(private readonly ring: Ring) {}

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  get isAwaited(): boolean {
    return this.awaited > 0;
  }

  /** Makes `isAwaited` true until all that is here now has gone. */
  awaitContents(): void {
    this.awaited = this.queue.length;
  }

  put(to: Address, event: EventObject, from: Address): void {
    const { queue } = this;
    const start = queue.extend(Header.words * WORD);
    this.encoder.write(event);
    queue.extend(alignUp(queue.end, RECORD_BYTES) - queue.end);
    const header = start / WORD;
    queue.words[header + Header.bytes] = queue.end - start;
    queue.words[header + Header.to] = to;
    queue.words[header + Header.from] = from;
    queue.words[header + Header.serial] = this.serial;
    this.serial = (this.serial + 1) | 0;
  }

  /** Returns whether any record went. */
  flush(): boolean {
    const records = this.ring.pushFrom(this.queue);
    this.awaited = Math.max(0, this.awaited - records * RECORD_BYTES);
    return records > 0;
  }
}

/** The receiving end. */
export class Inbox {
  private readonly queue = new ByteQueue();
  private readonly decoder = new Decoder(this.queue);
  private serial = 0;

  constructor(private readonly ring: Ring) {}

  /** Hands over each message that has arrived whole. Returns whether the sender may be waiting for room. */
  collect(deliver: (to: Address, event: EventObject, from: Address) => void): boolean {
    const { queue } = this;
    const wasFull = this.ring.popInto(queue);
    while (queue.length > 0) {
      const header = queue.start / WORD;
      const bytes = queue.words[header + Header.bytes];
      if (queue.words[header + Header.serial] !== this.serial) throw new Error('A ring lost a message.');
      if (bytes > queue.length) break;
      this.serial = (this.serial + 1) | 0;
      const event = this.decoder.readAt(queue.start + Header.words * WORD) as EventObject;
      deliver(queue.words[header + Header.to], event, queue.words[header + Header.from]);
      queue.consume(bytes);
    }
    return wasFull;
  }
}
