import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Simulation } from '../../../src/engine/deterministic/simulation.js';
import { TimeOrder } from '../../../src/engine/deterministic/time-order.js';
import { chartsFor } from '../../../src/engine/scenario/charts.js';
import { planOf } from '../../../src/engine/scenario/plan.js';
import { F9Error, KDATA, MEM1, ROOT_THREAD } from '../../../src/guest/f9/abi.js';
import { program, programFor, run } from '../../../src/index.js';
import { splitIntoFpages } from '../../../src/kernels/f9/memory/fpage.js';
import { scenarioOf } from '../../../src/scenarios/built-in.js';
import { F9_SCENARIOS } from '../../../src/scenarios/f9/catalogue.js';

const BUFFER = MEM1.start;
const KILL = { invalidAccess: 'kill' };
const builtIn = (wanted) => scenarioOf(F9_SCENARIOS.find(({ name }) => name === wanted));
const runScenario = (scenario) => run(scenario, { engine: 'deterministic' });
const runRoot = (root, rest = {}) => runScenario({ kernel: 'f9', program: programFor('f9', root), ...rest });
const passes = async (root, rest = {}) =>
  expect(await runRoot(root, rest)).toMatchObject({ ok: true, violations: [] });

async function observe(scenario) {
  const plan = planOf(scenario);
  const simulation = new Simulation({
    plan,
    charts: await chartsFor(plan),
    policy: new TimeOrder(1, 1000),
    seed: 1,
  });
  const events = [];
  simulation.machine.board.addObserver((event) => events.push(event));
  simulation.powerOn();
  while (!simulation.end && simulation.step());
  simulation.finish(simulation.end);
  return events;
}

it('the docs name every scenario, and no other', () => {
  const text = readFileSync(new URL('../../../docs/f9.md', import.meta.url), 'utf8');
  const named = new Set([...text.matchAll(/`(f9-[\w-]+)`/g)].map(([, name]) => name));
  expect(named).toEqual(new Set(F9_SCENARIOS.map(({ name }) => name)));
});

describe('splitting', () => {
  it('makes 96 bytes of 32 and 64, in the order that their bases allow', () => {
    const sizes = (start) =>
      splitIntoFpages({ start, end: start + 96 }).map((range) => range.end - range.start);
    expect([sizes(0x1000), sizes(0x1020)]).toEqual([
      [64, 32],
      [32, 64],
    ]);
  });

  it('tiles any range with aligned powers of two, of which no two could be one', () => {
    const line = fc.nat(2 ** 27).map((count) => count * 32);
    const property = fc.property(line, line, (a, b) => {
      let next = Math.min(a, b);
      let lastSize = 0;
      for (const { start, end } of splitIntoFpages({ start: next, end: Math.max(a, b) })) {
        const size = end - start;
        expect([start, start % size, Math.log2(size) % 1]).toEqual([next, 0, 0]);
        expect(size === lastSize && end % (2 * size) === 0).toBe(false);
        [next, lastSize] = [end, size];
      }
      expect(next).toBe(Math.max(a, b));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the MPU', () => {
  it('is set up one register at a time, with the encodings of the document', async () => {
    const events = await observe(builtIn('f9-pools'));
    const writes = events
      .filter(({ type }) => type === 'mpuWritten')
      .map(({ register, value }) => [register, value]);
    // XN is bit 28, AP bits 26 to 24, S and C bits 18 and 17, and a region has 2^(SIZE + 1) bytes.
    expect(writes.slice(0, 10)).toEqual([
      ['CTRL', 0],
      ['CTRL', 0b101],
      ...[
        ['RNR', 0],
        ['RASR', 0],
        ['RBAR', 0x2001_c000],
        ['RASR', 0x1306_0000 | (13 << 1) | 1],
      ],
      ...[
        ['RNR', 1],
        ['RASR', 0],
        ['RBAR', 0x2000_4000],
        ['RASR', 0x0206_0000 | (11 << 1) | 1],
      ],
    ]);
  });

  it('is left alone when the same thread comes back', async () => {
    const writesFor = async (yields) => {
      const events = await observe({
        kernel: 'f9',
        program: programFor('f9', (p) => p.repeat(yields, () => p.yield())),
      });
      return events.filter(({ type }) => type === 'mpuWritten').length;
    };
    expect(await writesFor(5)).toBe(await writesFor(0));
  });

  it('lets a load that straddles two fpages finish with two regions to spare, and says so with one', async () => {
    const withStackOf = (size) =>
      runRoot((p) => {
        const thread = p.newSpace();
        const stack = { base: MEM1.end - size, size };
        p.map(thread, stack.base, size);
        p.map(thread, BUFFER + 32, 64);
        p.start(thread, 'straddler', () => p.store(p.global(), p.load(BUFFER + 60)), { stack });
        p.join(thread);
      });
    expect((await withStackOf(1024 - 32)).ok).toBe(true);
    const { death } = (await withStackOf(2048 - 32)).processes[0];
    expect(death.reason).toMatch(/needs more regions than the MPU has: the stack takes 6 of 8/);
  });

  it('serves a copy by the kernel over more fpages than it has regions', async () => {
    const { stdout } = await runRoot((p) => {
      const thread = p.newSpace();
      p.repeat(20 * 32, (index) => p.store(index.add(BUFFER), 'a'.charCodeAt(0), { bytes: 1 }));
      p.repeat(20, (index) => p.map(thread, index.mul(32).add(BUFFER), 32));
      p.start(thread, 'writer', () => {
        p.expect(p.syscall('write', BUFFER, 21 * 32), 20 * 32, 'a write that runs off the end');
        p.expect(p.syscall('write', KDATA.start, 8), F9Error.badAddress);
      });
      p.join(thread);
    });
    expect(stdout).toBe('a'.repeat(20 * 32));
  });

  it('lets exception entry leave the return address on the stack', () =>
    passes((p) => {
      // adr x1, .+12; mov x8, #3 (myself); svc 0; ldur w0, [sp, #-8]; sub x0, x0, x1
      p.expect(p.instruction([0x10000061, 0xd2800068, 0xd4000001, 0xb85f83e0, 0xcb010000]), 0);
    }));
});

describe('faults', () => {
  it('a panic names the thread, the access and the function', async () => {
    const { processes, violations } = await runScenario(builtIn('f9-panic'));
    expect(violations).toEqual([]);
    expect(processes[0].death).toMatchObject({
      reason: 'kernel panic: nothing is mapped there',
      tid: 2,
      address: '0x20002000',
      access: 'read',
      function: expect.stringMatching(/^intruder/),
    });
  });

  it.each([
    [
      'f9-kill',
      [
        /nothing is mapped.*read of 0x20002000/,
        /not allow.*write of/,
        /not allow.*execute of/,
        /0x110000000/,
      ],
    ],
    ['f9-stacking', [/thread 2 .*: MSTKERR/, /thread 3 .*: MUNSTKERR/]],
    ['f9-large-stack', [/is 8 fpages, but the MPU has 8 regions/, /the stack takes 7 of 8/]],
  ])('%s gives each cause', async (name, causes) => {
    const { messages } = await runScenario(builtIn(name));
    expect(messages).toEqual(causes.map((cause) => expect.stringMatching(cause)));
  });

  it('a frame that an interrupt cannot push kills the thread', async () => {
    const { messages, ok } = await runRoot(
      (p) => {
        const thread = p.newSpace();
        // mov sp, x0; b .
        p.start(thread, 'lost', () => p.instruction([0x9100001f, 0x14000000], BUFFER + 64));
        p.join(thread);
      },
      { settings: KILL, machine: { timeSlice: 20_000 } },
    );
    expect({ ok, messages }).toEqual({ ok: true, messages: [expect.stringMatching(/MSTKERR.*0x10000040/)] });
  });

  it("the MPU's own registers are out of a thread's reach", async () => {
    const { processes } = await runRoot((p) => p.store(0xe000_ed94, 0, { bytes: 4 }), { settings: KILL });
    expect(processes[0]).toMatchObject({ signal: 'SIGBUS', death: { tid: ROOT_THREAD } });
  });

  it('a kernel that faults in its own code stops, checker or no checker', async () => {
    const scenario = { ...builtIn('f9-large-and-small'), bug: 'mpu-torn-update', machine: { cpus: 1 } };
    const { violations } = await run(scenario, { engine: 'parallel' });
    expect(violations).toEqual([
      { kind: 'kernel-fault', message: expect.stringMatching(/^HardFault: CPU 0/) },
    ]);
  });
});

describe('IPC', () => {
  it('carries a label and five words, and serves senders in the order that they came', () =>
    passes(
      (p) => {
        const threads = [0, 1, 2].map(() => p.newSpace());
        const send = (word) => p.syscall('ipc_send', ROOT_THREAD, 0x77_0005, 1, 2, 3, 4, word);
        for (const thread of threads) p.start(thread, 'sender', send, { args: [thread.mul(-1)] });
        p.yield();
        for (const [thread, partner] of [[threads[1], threads[1]], [threads[0]], [threads[2]]]) {
          const { from, tag, words } = p.receive(partner);
          [from, tag, ...words].forEach((value, index) =>
            p.expect(value, [thread, 0x77_0005, 1, 2, 3, 4, thread.mul(-1)][index]),
          );
        }
      },
      { machine: { cpus: 1 } },
    ));

  it('fails a sender whose receiver ends', () =>
    passes((p) => {
      const thread = p.newSpace();
      p.start(thread, 'deaf', () => p.yield());
      p.expect(p.send(thread, 1), F9Error.noPartner);
    }));

  it('refuses malformed calls', () =>
    passes((p) => {
      const thread = p.newSpace();
      const item = (first, second) => p.syscall('ipc_send', thread, 2 << 6, first, second);
      const refused = [
        p.send(ROOT_THREAD),
        p.receive(ROOT_THREAD).from,
        p.syscall('ipc_send', thread, 6),
        p.syscall('ipc_send', thread, 4 << 6),
        item(BUFFER + 0x4, 32),
        item(BUFFER + 0x18, 32),
        item(BUFFER + 0x8, 48),
        item(BUFFER + 0x8, 0),
        item(BUFFER + 0x8, 32 + 2),
        p.send(thread, 0x2000_4000, BUFFER),
        p.send(thread, 0x2000_4000, 64, 128),
        p.unmap(BUFFER + 8, 32),
      ];
      refused.forEach((answer, index) => p.expect(answer, F9Error.invalid, `call ${index}`));
      p.expect(p.map(thread, BUFFER, -32), [F9Error.invalid, F9Error.notHeld]);
      p.expect(p.syscall(99), F9Error.unknownCall);
    }));

  it('says who waits for what in a deadlock', async () => {
    const { violations } = await runRoot((p) => {
      const thread = p.newSpace();
      p.start(thread, 'other', () => p.send(ROOT_THREAD));
      p.send(thread);
    });
    expect(violations).toEqual([
      { kind: 'deadlock', message: expect.stringMatching(/thread 1 waits for thread 2 to receive/) },
    ]);
  });
});

describe('the end of a space', () => {
  it('revokes what it had mapped on', async () => {
    const { messages } = await runRoot(
      (p) => {
        const [first, second] = [p.newSpace(), p.newSpace()];
        p.map(first, BUFFER, 64);
        p.start(first, 'first', (to) => p.map(to, BUFFER, 64), { args: [second] });
        const body = (giver) => {
          p.join(giver);
          p.load(BUFFER);
        };
        p.start(second, 'second', body, { args: [first] });
        p.join(second);
      },
      { settings: KILL },
    );
    expect(messages).toEqual([expect.stringMatching(/killed thread 3 .*read of 0x10000000/)]);
  });

  it('gives its fpages back', () =>
    passes(
      (p) =>
        p.repeat(30, () => {
          const thread = p.newSpace();
          p.start(thread, 'brief', () => {});
          p.join(thread);
        }),
      { settings: { maxFpages: 20 } },
    ));

  it("does not come with the root thread's", async () => {
    const result = await runRoot((p) => {
      p.start(p.newSpace(), 'heir', () => {
        p.join(ROOT_THREAD);
        p.print('still here\n');
      });
      p.syscall('thread_exit', 0);
    });
    expect(result).toMatchObject({ ok: true, stdout: 'still here\n' });
  });
});

it('the 8,193rd thread is refused', () =>
  passes((p) => {
    p.repeat(8191, () => p.expect(p.threadControl(ROOT_THREAD).gt(0), 1));
    p.expect(p.threadControl(ROOT_THREAD), F9Error.noMemory);
  }));

it('a program reads standard input', () =>
  passes(
    (p) => {
      p.readLine(BUFFER, 32);
      p.print({ text: BUFFER }, '!');
    },
    { stdin: 'hello\n', expect: { stdout: 'hello!' } },
  ));

const empty = programFor('f9', () => {});

it.each([
  [{ machine: { mmu: 'ia32' } }, /cannot run on ia32. It can use: armv7m/],
  [{ machine: { memory: '2GiB' } }, /at most 1 ?GiB/],
  [{ settings: { smallestFpage: 48 } }, /power of two/],
  [{ settings: { smallestFpage: 16 } }, /32/],
  [{ settings: { maxFpages: 4 } }, /the root thread alone starts with/],
  [{ args: ['x'] }, /no arguments/],
  [{ program: undefined, programs: [empty, empty] }, /one program/],
  [{ program: { image: program(() => {}).image } }, /is at 0x400100.*programFor/],
  [{ program: programFor('f9', (p) => p.buffer('1MiB')) }, /ends at 0x20105000. Keep large data/],
])('refuses scenario %#', (scenario, message) =>
  expect(runScenario({ kernel: 'f9', program: empty, ...scenario })).rejects.toThrow(message),
);
