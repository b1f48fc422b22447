import { describe, expect, it } from 'vitest';
import { VIOLATION_KINDS } from '../../src/check/finding.js';
import { LIVELOCK_STEPS } from '../../src/check/progress.js';
import { History, PAGE, R, RW, W, withWrittenPage } from './history.js';

const DONTNEED = 4;
const ENOMEM = 12;
const MOVE_FIXED = 3;
const POPULATE_FIXED = 0x8032;

/** Each writes a history that is wrong if `isWrong`, and that differs from the right one in one thing. */
const histories = {
  'use-after-free': {
    'of a free frame, even while munmap is in flight'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.begin(0, 'munmap', PAGE, 4096).set(0);
      if (isWrong) h.count(5, -1);
      h.access(1, entry, W);
      return h;
    },
    'of a frame with a new owner'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.begin(0, 'madvise', PAGE, 4096, DONTNEED).set(0).count(5, -1).allocate(5).return(0).set(0, 5);
      h.access(1, isWrong ? entry : h.cache(1, 5), R);
      return h;
    },
  },
  'stale-translation': {
    'when mmap replaces a page, but not when it only gives the page more rights'(isWrong) {
      const h = new History().begin(0, 'mmap', PAGE, 4096, RW, POPULATE_FIXED);
      const entry = h.allocate(5).set(1, 5, { rights: R }).cache(1, 5);
      h.set(0, isWrong ? undefined : 5).return(0, PAGE);
      h.access(1, entry, R);
      return h;
    },
    'after mprotect has returned'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.begin(0, 'mprotect', PAGE, 4096, R).set(0, 5, { rights: R }).return(0);
      h.access(1, entry, isWrong ? W : R);
      return h;
    },
    'after a later call has returned, while the first is in flight'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.begin(0, 'madvise', PAGE, 4096, DONTNEED).set(0).begin(1, 'madvise', PAGE, 4096, DONTNEED);
      if (isWrong) h.return(1);
      h.access(1, entry, R);
      return h;
    },
    'that was cached while the call was in flight'(isWrong) {
      const { h } = withWrittenPage();
      h.begin(0, 'madvise', PAGE, 4096, DONTNEED);
      const early = h.cache(1, 5);
      const late = h.set(0).allocate(6).set(1, 6).cache(1, 6);
      h.return(0).access(1, isWrong ? early : late, R);
      return h;
    },
    'of a page that the kernel never threw away'(isWrong) {
      const { h } = withWrittenPage();
      h.begin(0, 'madvise', PAGE, 4096, DONTNEED).return(0, isWrong ? 0 : -22);
      h.access(0, h.cache(0, 5), R);
      return h;
    },
  },
  'foreign-translation': {
    'under a reused ASID'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.event(0, 'spaceCreated', { space: 2, parent: 0 }).run(1, isWrong ? 2 : 1);
      h.access(1, entry, R);
      return h;
    },
  },
  'forbidden-access': {
    'when mprotect changed no descriptor'(isWrong) {
      const { h } = withWrittenPage();
      h.begin(0, 'mprotect', PAGE, 4096, R).return(0);
      h.access(0, h.cache(0, 5), isWrong ? W : R);
      return h;
    },
    'unless two calls raced, and may have been taken in either order'(isWrong) {
      const { h } = withWrittenPage();
      if (isWrong) h.begin(1, 'mprotect', PAGE, 4096, RW).return(1).begin(0, 'mprotect', PAGE, 4096, R);
      else h.begin(0, 'mprotect', PAGE, 4096, R).begin(1, 'mprotect', PAGE, 4096, RW).return(1);
      h.return(0).access(0, h.cache(0, 5), W);
      return h;
    },
  },
  'freed-table-walk': {
    'of a free table'(isWrong) {
      const h = new History().allocate(9);
      if (isWrong) h.count(9, -1);
      return h.event(1, 'tableRead', { address: PAGE, frame: 9, via: undefined });
    },
    'of a table that was reused after the walk cache took it'(isWrong) {
      const entry = { start: 0, size: 2 ** 21, physical: 9 * 4096 };
      const h = new History().allocate(9).event(1, 'tableCached', { entry }).count(9, -1).allocate(9);
      return h.event(1, 'tableRead', { address: PAGE, frame: 9, via: isWrong ? entry : undefined });
    },
  },
  'break-before-make': {
    'when a live entry gets another frame'(isWrong) {
      const h = new History().allocate(5).allocate(6).set(0, 5);
      return isWrong ? h.set(0, 6, { needsBreak: true }) : h.set(0).set(0, 6);
    },
  },
  'lost-write': {
    'when a page comes back with other contents'(isWrong) {
      const { h } = withWrittenPage();
      return h
        .set(0)
        .count(5, -1)
        .allocate(6, isWrong ? 0 : 1)
        .set(0, 6);
    },
    'that landed between the clear and the flush'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.set(0).access(1, entry, W);
      return h
        .count(5, -1)
        .allocate(6, isWrong ? 1 : 2)
        .set(0, 6);
    },
    'to the frame that the page has left'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.set(0)
        .allocate(6, 1)
        .set(0, 6)
        .access(1, isWrong ? entry : h.cache(1, 6), W);
      return h;
    },
    'when mremap moves a swapped page over one that was evicted during the call'(isWrong) {
      const { h } = withWrittenPage();
      const target = { address: 2 * PAGE };
      h.allocate(6, 9).set(0, 6, target).set(0);
      h.begin(0, 'mremap', PAGE, 4096, 4096, MOVE_FIXED, target.address).set(1, undefined, target);
      h.set(0, undefined, target).return(0, target.address);
      return h.allocate(7, isWrong ? 9 : 1).set(0, 7, target);
    },
    'when mremap leaves a page behind'(isWrong) {
      const { h } = withWrittenPage();
      const address = 2 * PAGE;
      h.begin(0, 'mremap', PAGE, 4096, 4096, MOVE_FIXED, address).set(0);
      return isWrong
        ? h.return(0, address).allocate(6).set(0, 6, { address })
        : h.set(0, 5, { address }).return(0, address);
    },
  },
  'private-write-leaked': {
    'once the child can run'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.begin(0, 'clone').event(0, 'spaceCreated', { space: 2, parent: 1 });
      h.set(0, 5, { rights: R }).count(5, 1).set(0, 5, { rights: R, space: 2 });
      if (isWrong) h.run(2, 2);
      h.access(1, entry, W);
      return h;
    },
  },
  'split-view': {
    'once the new frame has been written'(isWrong) {
      const { h, entry } = withWrittenPage();
      h.set(0)
        .allocate(6, 1)
        .set(0, 6)
        .access(0, h.cache(0, 6), isWrong ? W : R);
      h.access(1, entry, R);
      return h;
    },
  },
  'page-not-zero': {
    'when MADV_DONTNEED drops a swapped page before mremap can move it'(isWrong) {
      const { h } = withWrittenPage();
      const target = { address: 2 * PAGE };
      h.set(0).begin(0, 'mremap', PAGE, 4096, 4096, MOVE_FIXED, target.address);
      h.begin(1, 'madvise', PAGE, 4096, DONTNEED);
      if (isWrong) h.set(1).return(1);
      else h.set(0).set(0, undefined, target).return(1, -ENOMEM);
      return h.return(0, target.address).allocate(6, 1).set(0, 6, target);
    },
    'after mmap': (isWrong) => new History().allocate(5, isWrong ? 77 : 0).set(0, 5),
    'after MADV_DONTNEED'(isWrong) {
      const { h } = withWrittenPage();
      h.begin(0, 'madvise', PAGE, 4096, DONTNEED).set(0).count(5, -1).return(0);
      return h.allocate(5, isWrong ? 1 : 0).set(0, 5);
    },
  },
  'stray-copy': {
    "into a frame that is not the page's"(isWrong) {
      const { h } = withWrittenPage();
      return h.event(0, 'kernelCopied', { space: 1, address: PAGE, frame: isWrong ? 6 : 5 });
    },
  },
  'reference-count': {
    'when a mapped frame is freed': (isWrong) =>
      withWrittenPage()
        .h.set(0, isWrong ? 5 : undefined)
        .count(5, -1),
    'when a second descriptor has no reference'(isWrong) {
      const h = new History().allocate(5).set(0, 5);
      if (!isWrong) h.count(5, 1);
      return h.set(0, 5, { address: 2 * PAGE });
    },
    'when a frame in use is allocated': (isWrong) => new History().allocate(5).allocate(isWrong ? 5 : 6),
  },
  'double-free': {
    'of a frame'(isWrong) {
      const h = new History().allocate(5);
      if (!isWrong) h.count(5, 1);
      return h.count(5, -1).count(5, -1);
    },
  },
  leak: {
    'at exit'(isWrong) {
      const h = new History().allocate(5);
      if (!isWrong) h.count(5, -1);
      h.checker.ended('halted');
      return h;
    },
  },
  deadlock: {
    'of two locks'(isWrong) {
      const h = new History()
        .lock(0, 'lockAcquired', 1)
        .lock(1, 'lockAcquired', 2)
        .lock(0, 'lockRequested', 2);
      if (!isWrong) h.lock(1, 'lockReleased', 2);
      return h.lock(1, 'lockRequested', 1);
    },
    'of a lock and an acknowledgement'(isWrong) {
      const h = new History().lock(0, 'lockAcquired', 1).lock(1, 'lockRequested', 1, { isMasked: isWrong });
      h.event(0, 'interruptSent', { to: 1, wantsAcknowledgement: true });
      return h.event(0, 'acknowledgementsAwaited', { from: [1], isMasked: false });
    },
    'of a second read behind a waiting writer'(isWrong) {
      const read = { mode: 'read' };
      const h = new History().lock(0, 'lockAcquired', 1, read).lock(1, 'lockRequested', 1);
      return h.lock(isWrong ? 0 : 2, 'lockRequested', 1, read);
    },
    'on a lock that is never released'(isWrong) {
      const h = new History().lock(0, 'lockAcquired', 1).lock(1, 'lockRequested', 1);
      if (!isWrong) h.lock(0, 'lockReleased', 1).lock(1, 'lockAcquired', 1);
      h.checker.ended('stalled');
      return h;
    },
  },
  livelock: {
    'in the kernel'(isWrong) {
      const h = new History();
      for (let step = 0; step < 2 * LIVELOCK_STEPS; step++)
        h.checker.turned(0, !isWrong && step % 1000 === 0);
      return h;
    },
  },
};

describe.each(Object.entries(histories))('%s', (kind, cases) => {
  it.each(Object.entries(cases))('is reported %s', (_, write) => expect(write(true).kinds).toEqual([kind]));
  it.each(Object.entries(cases))('is not reported for the right twin of: %s', (_, write) => {
    expect(write(false).findings).toEqual([]);
  });
});

it('has histories for every kind but that of an MPU, whose own are in protection.test.ts', () => {
  expect([...Object.keys(histories), 'kernel-fault'].sort()).toEqual([...VIOLATION_KINDS].sort());
});

it('says nothing of a stale entry that is never used', () => {
  const { h } = withWrittenPage();
  h.begin(0, 'munmap', PAGE, 4096).set(0).count(5, -1).return(0).checker.ended('halted');
  expect(h.findings).toEqual([]);
});

it('lets a good entry go by unseen, and asks for it again once it is stale', () => {
  const { h, entry } = withWrittenPage();
  expect(h.access(1, entry, R)).toBe(true);
  h.watched = [];
  h.begin(0, 'munmap', PAGE, 4096).set(0);
  expect(h.watched).toEqual([[1, PAGE]]);
  expect(h.access(1, entry, R)).toBe(false);
});

it('names the cycle of a deadlock', () => {
  const [{ message }] = histories.deadlock['of a lock and an acknowledgement'](true).findings;
  expect(message).toBe(
    "CPU 0 waits for CPU 1's acknowledgement; CPU 1 waits, interrupts off, for CPU 0's lock 1",
  );
});
