import { describe, expect, it } from 'vitest';
import { Random } from '../../src/actors/random.js';
import { program, stress } from '../../src/index.js';
import { runTrial } from '../../src/stress/explore/trial.js';
import { Branching } from '../../src/stress/strategies/exhaustive.js';
import { Pct } from '../../src/stress/strategies/pct.js';
import { RandomWalk } from '../../src/stress/strategies/random-walk.js';
import { Scripted } from '../../src/stress/strategies/scripted.js';
import { folderWith } from '../cli/command.js';
import { builtIn, search, subjectOf } from './search.js';

const out = folderWith({});
const CLEAN = { unfinished: 0, failure: undefined };

/** Two threads each add 1 with a load and a store. */
const racyCounter = program((p) => {
  const counter = p.global();
  const increment = () => p.store(counter, p.load(counter).add(1));
  const other = p.thread('adder', increment);
  increment();
  p.join(other);
  p.expect(p.load(counter), 2, 'counter');
});

describe("a guest's own race", () => {
  it.each(['random', 'pct', 'rare-sites'])(
    'is found by %s, with one preemption between two accesses',
    async (strategy) => {
      const { failure } = await search({ program: racyCounter }, { strategy });
      expect(failure).toMatchObject({
        kind: 'expectation',
        message: expect.stringContaining('expected 2, got 1'),
      });
      expect(failure.preemptions).toBeLessThanOrEqual(1);
      expect(failure.story).toMatch(/reads[^]*reads[^]*writes[^]*writes/);
    },
  );

  it('is found on one CPU, by switching threads', async () => {
    const { failure } = await search({ program: racyCounter, machine: { cpus: 1 } });
    expect(failure).toMatchObject({ kind: 'expectation', preemptions: 1 });
  });
});

describe('the exhaustive search', () => {
  const machine = { cpus: 1 };

  it('says that it has covered a bound, and finds a race only when the bound allows it', async () => {
    const [none, one] = await Promise.all(
      [0, 1].map((preemptions) =>
        stress({ program: racyCounter, machine }, { preemptions, out, workers: 1 }),
      ),
    );
    expect(none).toMatchObject({ ok: true, runs: 1, exhaustive: { preemptions: 0, complete: true } });
    expect(one).toMatchObject({ ok: false, exhaustive: { preemptions: 1, complete: true } });
  });

  it('says when it has not', async () => {
    const report = await stress(builtIn('concurrent-faults'), { preemptions: 2, runs: 20, out, workers: 1 });
    expect(report).toMatchObject({ runs: 20, exhaustive: { complete: false } });
  });

  // Sequential consistency allows three of the four outcomes of the store-buffering test.
  it('reaches each schedule once, and every outcome that the memory model allows', async () => {
    const litmus = program((p) => {
      const [x, y, seen] = [p.global(), p.global(), p.global()];
      const other = p.thread(() => {
        p.store(y, 1);
        p.store(seen, p.load(x));
      });
      p.store(x, 1);
      const mine = p.load(y);
      p.join(other);
      p.print(mine, p.load(seen));
    });
    const subject = await subjectOf({ program: litmus, machine });
    const schedules = [{ deviations: [], preemptions: 0 }];
    const results = [];
    for (const schedule of schedules) {
      const branching = new Branching(schedule, 2, Infinity);
      results.push(runTrial(subject, branching).result);
      schedules.push(...branching.children);
    }
    expect(new Set(results.map(({ stdout }) => stdout))).toEqual(new Set(['01', '10', '11']));
    expect(new Set(results.map(({ digest }) => digest)).size).toBe(results.length);
  });
});

describe('a guest that spins', () => {
  const waiting = (wait) =>
    program((p) => {
      const flag = p.global();
      const setter = p.thread(() => {
        p.sleep('50ms');
        p.store(flag, 1);
      });
      wait(p, flag);
      p.join(setter);
    });
  const waits = {
    'with YIELD': (p, flag) => p.until(() => p.load(flag)),
    'with no hint': (p, flag) =>
      p.while(
        () => p.load(flag).not(),
        () => {},
      ),
    'with sched_yield': (p, flag) =>
      p.while(
        () => p.load(flag).not(),
        () => p.yield(),
      ),
  };

  it.each(
    Object.keys(waits).flatMap((how) => [
      [how, 1],
      [how, 2],
    ]),
  )('%s starves nobody on %i CPUs', async (how, cpus) => {
    expect(await search({ program: waiting(waits[how]), machine: { cpus } }, { runs: 12 })).toEqual(CLEAN);
  });

  it('for ever is a livelock', async () => {
    const { failure } = await search({ program: program((p) => p.until(() => p.load(p.global()))) });
    expect(failure).toMatchObject({ kind: 'livelock', run: 1 });
  });

  it("until the next tick's lazy flush is not", async () => {
    expect(await search(builtIn('asid-rollover', { shootdown: 'latr' }), { runs: 100 })).toEqual(CLEAN);
  });

  it('for a long but bounded time is not', async () => {
    const counting = program((p) => p.repeat(3000, () => p.instruction(0xd503203f)));
    expect(await search({ program: counting }, { runs: 2 })).toEqual(CLEAN);
  });
});

it('makes choices of every kind, and repeats them from the list of deviations', async () => {
  const subject = await subjectOf(builtIn('tour', { machine: { cpus: 3, tlbEntries: 4 } }));
  const kinds = new Set();
  const walk = new RandomWalk(new Random(5));
  const trial = runTrial(subject, {
    decide: (decision) => (kinds.add(decision.kind), walk.decide(decision)),
  });
  expect(kinds).toEqual(new Set(['turn', 'delay', 'evict']));
  expect(trial.result.ok).toBe(true);
  expect(runTrial(subject, new Scripted(trial.deviations)).result.digest).toBe(trial.result.digest);
});

// The paper's bound for n threads, k steps and depth d is 1 / (n k^(d-1)).
it('PCT hits a bug of depth 2 at least as often as its paper promises', () => {
  const [steps, runs] = [20, 4000];
  let hits = 0;
  for (let run = 0; run < runs; run++) {
    const pct = new Pct(new Random(run), 2, steps);
    const done = [0, 0];
    let cpu = 0;
    let isHit = false;
    while (done[0] < steps / 2 && done[1] < steps / 2) {
      cpu = pct.decide({ kind: 'turn', options: [cpu, 1 - cpu], free: 1, cpu, hasYielded: false });
      isHit ||= cpu === 1 && done[1] === 0 && done[0] === 7;
      done[cpu]++;
    }
    hits += Number(isHit);
  }
  expect(hits / runs).toBeGreaterThan(0.8 / (2 * steps));
});
