import { describe, expect, it } from 'vitest';
import { planOf } from '../../src/engine/scenario/plan.js';
import { program, run } from '../../src/index.js';
import { percentile } from '../../src/scale/figures.js';
import { formatCsv } from '../../src/scale/output/csv.js';
import { formatPage } from '../../src/scale/output/page.js';
import { simulatePoint } from '../../src/scale/point.js';
import { runSweep } from '../../src/scale/sweep.js';
import { scenarioOf } from '../../src/scenarios/built-in.js';
import { WORKLOADS } from '../../src/scenarios/workloads/workloads.js';

const workload = (wanted) => scenarioOf(WORKLOADS.find(({ name }) => name === wanted));

async function sampleOf(name, machine, more = {}) {
  const scenario = { ...workload(name), machine, ...more };
  const task = {
    plan: planOf(scenario),
    measure: scenario.measure,
    seeds: [1],
    check: false,
    time: undefined,
  };
  return (await simulatePoint(task))[0];
}

const figuresOf = async (...args) => (await sampleOf(...args)).figures;

it('fails a point whose marker is never called, in place of measuring the whole run', async () => {
  const measure = { operation: 'munmap', between: 'mmapp' };
  await expect(sampleOf('munmap-storm', { cpus: 1 }, { measure })).rejects.toThrow(
    'no system call was named "mmapp"',
  );
});

describe('the shapes', () => {
  it.each([
    ['broadcast', 3],
    ['mask', 3],
    ['batched', 3],
    ['early-ack', 3],
    ['hardware', 0],
    ['latr', 0],
  ])('a munmap on 4 busy CPUs costs %s %i interrupts', async (shootdown, interruptsPerOperation) => {
    const figures = await figuresOf('munmap-storm', { cpus: 4 }, { shootdown });
    expect(figures).toMatchObject({ operations: 24, interruptsPerOperation });
  });

  it('broadcast interrupts more than mask when each space runs on one CPU', async () => {
    const interrupts = async (shootdown) =>
      (await figuresOf('fork-exit', { cpus: 4 }, { shootdown })).interruptsPerOperation;
    expect(await interrupts('mask')).toBe(0);
    expect(await interrupts('broadcast')).toBeGreaterThanOrEqual(3);
  });

  it.each(['mask', 'hardware'])(
    'the first CPU of a second socket adds a round trip to %s',
    async (shootdown) => {
      const median = async (cpus) =>
        (await figuresOf('munmap-storm', { cpus, cpusPerSocket: 3 }, { shootdown })).medianMicroseconds;
      const [two, three, four] = [await median(2), await median(3), await median(4)];
      expect(three - two).toBeLessThan(1);
      expect(four - three).toBeGreaterThan(1.5);
    },
  );

  it('locks cost more across sockets', async () => {
    const near = await figuresOf('shared-faults', { cpus: 8 });
    const far = await figuresOf('shared-faults', { cpus: 8, cpusPerSocket: 1 });
    expect(far.operationsPerSecond).toBeLessThan(near.operationsPerSecond);
    expect(far['operation.lockWait']).toBeGreaterThan(near['operation.lockWait']);
  });

  it('a lock for each region shortens the wait of faults on private pages', async () => {
    const wait = async (locks) =>
      (await figuresOf('private-faults', { cpus: 8 }, { settings: { locks } }))['operation.lockWait'];
    expect(await wait('region')).toBeLessThan(await wait('space'));
  });

  it('switches without ASIDs spend more on refills', async () => {
    const refills = async (asidBits) =>
      (await figuresOf('switch-storm', { cpus: 1, asidBits }))['machine.refills'];
    expect(await refills(0)).toBeGreaterThan(2 * (await refills(16)));
  });
});

it('with every other price at zero, a munmap takes what its interrupts cost to send', async () => {
  const free = Object.keys(planOf(workload('munmap-storm')).machine.prices).map((name) => [name, 0]);
  const prices = { ...Object.fromEntries(free), sendInterrupt: 100_000 };
  const figures = await figuresOf('munmap-storm', { cpus: 3, timeSlice: 1e9, prices });
  expect(figures.medianMicroseconds).toBeCloseTo(200, 0);
  expect(figures['operation.shootdownWait']).toBeCloseTo(1, 2);
});

it('measuring changes nothing in a run', async () => {
  const { stats } = await run(
    { ...workload('map-server'), machine: { cpus: 3 } },
    { engine: 'deterministic' },
  );
  expect((await sampleOf('map-server', { cpus: 3 })).stats).toEqual(stats);
});

it('takes percentiles by nearest rank', () => {
  const values = Array.from({ length: 200 }, (_, index) => index + 1);
  expect([percentile(values, 0.5), percentile(values, 0.99), percentile([7], 0.99)]).toEqual([100, 198, 7]);
});

describe('a sweep', () => {
  const sweepOver = (bodies, name = 'test') => ({
    points: bodies.map((body) => ({ plan: planOf({ name, program: program(body) }), settings: {} })),
    engine: 'deterministic',
    threads: 1,
    measure: { operation: 'system-call' },
    seeds: [1],
    check: false,
    time: undefined,
  });
  const fine = () => {};

  it('keeps the points that were done when it is stopped', async () => {
    const stop = new AbortController();
    const sweep = sweepOver([fine, (p) => p.loop(() => {}), fine]);
    const { ok, rows } = await runSweep(sweep, { signal: stop.signal, onProgress: () => stop.abort() });
    expect(ok).toBe(false);
    expect(rows.map(({ status }) => status)).toEqual(['ok', 'stopped', 'stopped']);
  });

  it('shows one point as failed, and keeps names as text', async () => {
    const report = await runSweep(sweepOver([(p) => p.fail('<script>'), fine], '=cmd("<b>",1)'));
    expect(report.rows.map(({ status }) => status)).toEqual(['failed', 'ok']);
    expect(formatCsv(report).split('\r\n')[2]).toMatch(/^"'=cmd\(""<b>"",1\)",mask,2,ok,,/);
    expect(formatPage(report)).not.toMatch(/<b>|<script|NaN|undefined/);
    expect(formatPage(report)).toContain('&#60;script&#62;');
  });
});
