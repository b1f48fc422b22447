// Programs that hold `count` of something at once. `size` is the smaller count that is measured: ten times it
// is near the kernel's limit, or else takes seconds. `rounds` repeats the work until it outweighs the start-up.
import { Result as LukosResult, Property } from '../../src/guest/lukos/abi.js';
import { FutexOp } from '../../src/guest/linux/index.js';
import { PAGE_SIZE as PAGE } from '../../src/hardware/memory/page.js';

/** A prime that divides no count, so that its multiples visit every index once, all over the range. */
const SCATTER = 7919;
const WORD = 8;
const FPAGE = 32;
const RUSAGE_THREAD = 1;
const RUSAGE_BYTES = 144;

function scattered(p, count, body) {
  p.repeat(count, (step) => body(step.mul(SCATTER).mod(count)));
}

/** Calls `make` so many times, and yields a function from an index to what it made. */
function collect(p, count, make) {
  const table = p.buffer(count * WORD);
  p.repeat(count, (index) => p.store(table.add(index.mul(WORD)), make(index)));
  return (index) => p.load(table.add(index.mul(WORD)));
}

function succeeded(p, answer) {
  p.expect(answer.lt(0), 0, 'a call failed');
  return answer;
}

function touch(p, base, pages) {
  p.repeat(pages, (page) => p.store(base.add(page.mul(PAGE)), page));
}

const unix = {
  'pages: touch, fork, copy, unmap': {
    size: 5000,
    body(p, count) {
      const base = succeeded(p, p.mmap({ length: count * PAGE }));
      touch(p, base, count);
      p.expect(p.wait(p.fork(() => touch(p, base, count))).exitCode, 0);
      p.expect(p.munmap(base, count * PAGE), 0);
    },
  },

  'regions: map, protect, fault, fork, unmap': {
    size: 6000,
    body(p, count) {
      // Neighbours differ in their rights, so that no two merge.
      const regionAt = collect(p, count, (index) => {
        const region = p.variable(0);
        const mapAs = (prot) => () => region.set(p.mmap({ length: PAGE, prot }));
        p.if(index.and(1), mapAs('r'), mapAs('none'));
        return succeeded(p, region);
      });
      scattered(p, count, (index) => {
        const protectAs = (prot) => () => p.expect(p.mprotect(regionAt(index), PAGE, prot), 0);
        p.if(index.and(1), protectAs('rw'), protectAs('rwx'));
        p.store(regionAt(index), 1);
      });
      p.wait(p.fork(() => {}));
      scattered(p, count, (index) => p.expect(p.munmap(regionAt(index), PAGE), 0));
    },
  },

  'regions: replace among holes': {
    size: 3000,
    body(p, count) {
      const regionAt = collect(p, 2 * count, () => succeeded(p, p.mmap({ length: PAGE })));
      p.repeat(count, (index) => p.munmap(regionAt(index.mul(2)), PAGE));
      // No hole is large enough, so each search for a gap must pass them all.
      scattered(p, count, (index) => {
        p.munmap(succeeded(p, p.mmap({ length: 4 * PAGE })), 4 * PAGE);
        p.munmap(regionAt(index.mul(2).add(1)), PAGE);
        p.mmap({ length: PAGE, address: regionAt(index.mul(2).add(1)), fixed: true });
      });
    },
  },

  'threads: block, wake, join': {
    size: 800,
    rounds: 2,
    body(p, count) {
      const [words, allStarted] = [p.buffer(count * WORD), p.barrier(count + 1)];
      const futex = (index, operation, value) =>
        p.syscall('futex', words.add(index.mul(WORD)), operation | FutexOp.privateFlag, value, 0);
      const threadAt = collect(p, count, (index) => {
        p.store(words.add(index.mul(WORD)), 0);
        return p.thread(() => {
          allStarted.wait();
          p.while(
            () => p.load(words.add(index.mul(WORD)), { acquire: true }).not(),
            () => futex(index, FutexOp.wait, 0),
          );
        });
      });
      allStarted.wait();
      scattered(p, count, (index) => {
        p.store(words.add(index.mul(WORD)), 1, { release: true });
        futex(index, FutexOp.wake, 1);
      });
      p.repeat(count, (index) => p.join(threadAt(index)));
    },
  },

  'threads: pin, time, requeue': {
    size: 800,
    body(p, count) {
      const [from, to, anyCpu, usage] = [p.global(0), p.global(0), p.global(-1), p.buffer(RUSAGE_BYTES)];
      const allStarted = p.barrier(count + 1);
      const futex = (word, operation, ...rest) =>
        p.syscall('futex', word, operation | FutexOp.privateFlag, ...rest);
      const threadAt = collect(p, count, () =>
        p.thread(() => {
          succeeded(p, p.syscall('sched_setaffinity', 0, WORD, anyCpu));
          succeeded(p, p.syscall('getrusage', RUSAGE_THREAD, usage));
          allStarted.wait();
          futex(from, FutexOp.wait, 0, 0);
        }),
      );
      allStarted.wait();
      // One at a time, as a condition variable hands its waiters to a mutex.
      const moved = p.variable(0);
      p.while(
        () => moved.lt(count),
        () => moved.set(moved.add(succeeded(p, futex(from, FutexOp.requeue, 0, 1, to)))),
      );
      p.expect(futex(to, FutexOp.wake, count), count);
      p.repeat(count, (index) => p.join(threadAt(index)));
    },
  },

  'processes: regroup, block, wait': {
    size: 800,
    body(p, count) {
      const pipe = p.buffer(WORD);
      p.expect(p.syscall('pipe2', pipe, 0), 0);
      const [reader, writer] = [0, 4].map((offset) => p.load(pipe.add(offset), { bytes: 4 }));
      const child = () => {
        p.expect(p.syscall('setpgid', 0, 0), 0);
        p.syscall('close', writer);
        p.syscall('read', reader, pipe, 1);
      };
      const childAt = collect(p, count, () => succeeded(p, p.fork(child)));
      p.syscall('close', writer);
      scattered(p, count / 2, (index) => succeeded(p, p.wait(childAt(index)).pid));
      p.repeat(count / 2, () => succeeded(p, p.wait().pid));
    },
  },
};

const osdi = {
  'regions: map, fault, fork': {
    size: 5000,
    body(p, count) {
      const regionAt = collect(p, count, (index) =>
        succeeded(p, p.mmap({ length: PAGE, prot: index.and(1).mul(4).add(3) })),
      );
      scattered(p, count, (index) => p.store(regionAt(index), 1));
      p.wait(p.fork(() => {}));
    },
  },

  'processes: fork, exit, wait': {
    size: 500,
    body(p, count) {
      const childAt = collect(p, count, () =>
        succeeded(
          p,
          p.fork(() => {}),
        ),
      );
      scattered(p, count, (index) => p.wait(childAt(index)));
    },
  },
};

const mobius = {
  'blocks: allocate, fault, free': {
    size: 5000,
    body(p, count) {
      const blockAt = collect(p, count, () => succeeded(p, p.alloc(1)));
      scattered(p, count, (index) => p.store(blockAt(index), 1));
      scattered(p, count, (index) => p.expect(p.syscall('vmm_free', blockAt(index), 1), 0));
    },
  },
};

const lukos = {
  'regions: allocate, touch': {
    size: 5000,
    body(p, count) {
      const pointer = p.global();
      const regionAt = collect(p, count, (index) => {
        const property = index.and(1).mul(Property.ro);
        p.expect(p.syscall('memory_alloc', PAGE, property, pointer), LukosResult.ok);
        return p.load(pointer);
      });
      scattered(p, count, (index) => p.load(regionAt(index)));
    },
  },
};

const roadrunner = {
  'regions: malloc, touch, free': {
    size: 3000,
    body(p, count) {
      const regionAt = collect(p, count, () => p.syscall('malloc', PAGE));
      scattered(p, count, (index) => p.store(regionAt(index), 1));
      scattered(p, count, (index) => p.expect(p.syscall('free', regionAt(index)), 0));
    },
  },

  'regions: malloc among holes': {
    size: 2000,
    body(p, count) {
      const regionAt = collect(p, 2 * count, () => p.syscall('malloc', PAGE));
      p.repeat(count, (index) => p.expect(p.syscall('free', regionAt(index.mul(2))), 0));
      p.repeat(count, () => p.expect(p.syscall('free', p.syscall('malloc', 2 * PAGE)), 0));
    },
  },
};

const f9 = {
  'fpages: map, unmap': {
    size: 130,
    rounds: 10,
    settings: { maxFpages: 4096 },
    body(p, count) {
      const [thread, { base }] = [p.newSpace(), p.pool('MEM1')];
      const fpageAt = (index) => base.add(index.mul(FPAGE));
      p.repeat(count, (index) => succeeded(p, p.map(thread, fpageAt(index), FPAGE)));
      scattered(p, count, (index) => succeeded(p, p.unmap(fpageAt(index), FPAGE)));
      p.start(thread, 'idle', () => {});
      p.join(thread);
    },
  },
};

export const WORKLOADS = Object.entries({ unix, osdi, mobius, lukos, roadrunner, f9 }).flatMap(
  ([kernel, workloads]) =>
    Object.entries(workloads).map(([name, workload]) => ({ name: `${kernel} ${name}`, kernel, ...workload })),
);
