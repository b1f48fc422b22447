// A short share of `npm run load -- soak`, and of `many-runs`.
import { expect, it } from 'vitest';
import { watchCaller } from '../../load/many-runs/watch.js';
import { describeCase, soakCase } from '../../load/soak/cases.js';
import { tryCase } from '../../load/soak/trial.js';

const cases = Array.from({ length: 33 }, (_, index) =>
  soakCase({ seed: 1, number: index + 1, maxWorkers: 5 }),
);

it('the share has every kernel, 128 CPUs, five workers and rings of one record', () => {
  expect(new Set(cases.map(({ plan }) => plan.kernel)).size).toBe(6);
  expect(cases.map(({ plan }) => plan.machine.cpus)).toContain(128);
  expect(cases.map(({ workers }) => workers)).toContain(5);
  expect(cases.map(({ ringRecords }) => ringRecords)).toContain(1);
});

it.each(cases.map((each) => [describeCase(each), each]))('%s', async (_, given) => {
  expect(await tryCase(given)).toEqual([]);
});

it('a process that made runs at once, and aborted some, exits by itself', async () => {
  const samples = await watchCaller(40, { run: 2000, exit: 30_000 });
  expect(samples.at(-1).runs).toBe(40);
});
