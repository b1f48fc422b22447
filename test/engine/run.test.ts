import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { endIdleThreads } from '../../src/engine/parallel/threads.js';
import { InputError, program, run } from '../../src/index.js';

const forever = program((p) => {
  p.print('started\n');
  p.thread(() => p.loop(() => {}));
  p.loop(() => {});
});
const cat = program((p) => {
  const buffer = p.buffer(100);
  p.loop(() => {
    const length = p.read(buffer, 100);
    p.if(length.le(0), () => p.break());
    p.syscall('write', 1, buffer, length);
  });
});
const hello = program((p) => p.print('hello\n'));

async function* slowly(...chunks) {
  for (const chunk of chunks) yield await setTimeout(80, chunk);
}

async function busyThreads() {
  await endIdleThreads();
  return process.report.getReport().workers.length;
}

describe.each(['parallel', 'deterministic'] as const)('the %s engine', (engine) => {
  const options = { engine, workers: 2 };

  it('stops an endless guest when the time is up, and leaves no thread busy', async () => {
    const before = await busyThreads();
    const result = await run({ program: forever }, { ...options, time: '200ms' });
    expect(result).toMatchObject({ ok: false, stopped: 'time', violations: [] });
    expect(await busyThreads()).toBeLessThanOrEqual(before);
  });

  it('stops at once at a signal that came before the start', async () => {
    const result = await run({ program: hello }, { ...options, signal: AbortSignal.abort() });
    expect(result).toMatchObject({ ok: false, stopped: 'signal', stdout: '' });
  });

  it('stops at a signal, and gives what has happened', async () => {
    const stop = new AbortController();
    const result = await run(
      { program: forever },
      { ...options, signal: stop.signal, onOutput: () => stop.abort() },
    );
    expect(result).toMatchObject({ stopped: 'signal', stdout: 'started\n', processes: [{ exitCode: null }] });
    expect(result.stats.instructions).toBeGreaterThan(0);
  });

  it('stops a guest that waits for input which never comes', async () => {
    const stdin = new Readable({ read() {} });
    expect(await run({ program: cat }, { ...options, stdin, time: '300ms' })).toMatchObject({
      stopped: 'time',
    });
  });

  it('reports threads that all sleep for ever, but not one that will wake', async () => {
    const asleep = program((p) => {
      const never = p.event();
      const sleeper = p.thread(() => never.wait());
      p.sleep('150ms');
      p.print('awake\n');
      p.join(sleeper);
    });
    const { ok, stdout, violations } = await run({ program: asleep }, options);
    expect([ok, stdout]).toEqual([false, 'awake\n']);
    expect(violations).toMatchObject([{ kind: 'deadlock', message: expect.stringMatching(/futex.*futex/s) }]);
  });

  it('passes on standard input as it comes', async () => {
    const chunks = ['first ', 'é'.repeat(5000), ' last'];
    const result = await run({ program: cat }, { ...options, stdin: slowly(...chunks) });
    expect(result).toMatchObject({ ok: true, stdout: chunks.join('') });
  });

  it('answers an unknown system call with ENOSYS, and names it once', async () => {
    const ENOSYS = 38;
    const caller = program((p) => {
      const ask = () =>
        p.repeat(2, () => ['swapon', 9999].forEach((call) => p.expect(p.syscall(call), -ENOSYS)));
      const thread = p.thread(ask);
      ask();
      p.join(thread);
    });
    const { ok, messages } = await run({ program: caller }, options);
    expect(ok).toBe(true);
    expect(messages).toEqual([expect.stringContaining('swapon'), expect.stringContaining('9999')]);
  });

  it('fails with the error of a listener, and leaves no thread busy', async () => {
    const before = await busyThreads();
    const onOutput = () => {
      throw new Error('from the listener');
    };
    await expect(run({ program: forever }, { ...options, onOutput })).rejects.toThrow('from the listener');
    expect(await busyThreads()).toBeLessThanOrEqual(before);
  });

  it.each([{ cpus: 4 }, { cpus: 1, timeSlice: 430 }])('loses no atomic update on %j', async (machine) => {
    const counting = program((p) => {
      const counter = p.global();
      const count = () => p.repeat(20_000, () => p.atomicAdd(counter, 1));
      p.join(p.thread(count), p.thread(count), p.thread(count));
      p.print(p.load(counter));
    });
    const { stdout } = await run({ program: counting, machine }, { ...options, time: '60s' });
    expect(stdout).toBe('60000');
  });
});

describe('the deterministic engine', () => {
  const engine = 'deterministic';

  it('gives one digest however standard input arrives', async () => {
    const whole = await run({ program: cat }, { engine, stdin: Readable.from(['one two']) });
    const parts = await run({ program: cat }, { engine, stdin: slowly('one', ' two') });
    expect(parts).toEqual(whole);
  });

  it('keeps runs apart when they overlap', async () => {
    const once = (text) => run({ program: cat }, { engine, stdin: slowly(text) });
    const apart = [await once('one'), await once('two')];
    expect(await Promise.all([once('one'), once('two')])).toEqual(apart);
    expect(apart[0].digest).not.toBe(apart[1].digest);
  });

  it.each([
    { what: 'the same value to the same word', offset: 0, status: '1' },
    { what: 'to another granule', offset: 128, status: '0' },
  ])('a store-exclusive gives $status after another CPU stores $what', async ({ offset, status }) => {
    const LDXR_X1_X0 = 0xc85f7c01;
    const STXR_W2_X1_X0 = 0xc8027c01;
    const MOV_X0_X2 = 0xaa0203e0;
    const racing = program((p) => {
      const word = p.mmap({ length: 4096, populate: true });
      const stores = p.global();
      p.thread(() => {
        p.loop(() => {
          p.store(word.add(offset), 0);
          p.store(stores, p.load(stores).add(1));
        });
      });
      p.until(() => p.load(stores).gt(100));
      // The first round takes the faults, whose returns clear the monitor too.
      const result = p.variable(0);
      p.repeat(2, () => {
        p.instruction(LDXR_X1_X0, word);
        p.repeat(5000, () => {});
        result.set(p.instruction([STXR_W2_X1_X0, MOV_X0_X2], word, 0));
      });
      p.print(result);
    });
    expect((await run({ program: racing }, { engine })).stdout).toBe(status);
  });
});

describe('expectations', () => {
  const exits = program((p) => p.exit(3));
  const crashes = program((p) => p.store(0, 0));

  it.each([
    [hello, { stdout: ['bye\n', 'hello\n'] }, true],
    [hello, { stdout: 'bye\n' }, false],
    [exits, {}, false],
    [exits, { exitCode: 3 }, true],
    [exits, { signal: 'SIGSEGV' }, false],
    [crashes, { signal: 'sigsegv' }, true],
    [crashes, { exitCode: 0 }, false],
  ])('case %#', async (program, expected, ok) => {
    expect((await run({ program, expect: expected }, { engine: 'deterministic' })).ok).toBe(ok);
  });
});

it.each([
  [{}, {}, /"program"/],
  [null, {}, /scenario/],
  [{ program: hello, machin: {} }, {}, /machine/],
  [{ program: hello, machine: { cpus: 257 } }, {}, /cpus.*256/],
  [{ program: hello, machine: { memory: '4GiB' } }, {}, /3 GiB/],
  [{ program: hello, machine: { memory: 100_000 } }, {}, /multiple of 4096/],
  [{ program: hello, machine: { tlbEntries: 6, tlbWays: 4 } }, {}, /tlbWays/],
  [{ program: hello, machine: { addressBits: 40 } }, {}, /39.*48/],
  [{ program: hello, machine: { timeSlice: 429 } }, {}, /at least 430/],
  [{ program: hello, version: 99 }, {}, /Upgrade/],
  [{ program: hello, bug: 'double-falt' }, {}, /double-fault/],
  [{ program: hello, expect: { stdout: [] } }, {}, /stdout/],
  [{ program: { image: hello.image, file: 'a.out' } }, {}, /exactly one/],
  [{ program: hello }, { engine: 'paralel' }, /parallel/],
  [{ program: hello }, { workers: 0 }, /workers/],
  [{ program: hello }, { time: 'soon' }, /time/],
])('refuses bad input %#', async (scenario, options, message) => {
  const error = await run(scenario, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
