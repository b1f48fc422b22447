// The files that `stress` writes. Most get a true checksum again, or that alone would refuse them all.
import { readFileSync } from 'node:fs';
import { formatSummary } from '../../src/report/summary.js';
import { merge } from '../../src/stress/campaign/merge.js';
import { REPORT_FORMAT } from '../../src/stress/campaign/report.js';
import { formatCampaign } from '../../src/stress/campaign/summary.js';
import { REPLAY_FORMAT } from '../../src/stress/replay/replay-file.js';
import { openReplay, runReplay } from '../../src/stress/replay/replay.js';
import { decode, encode } from '../../src/stress/stored-format.js';
import { mutateText } from './mutate-bytes.js';
import { mutateJson } from './mutate-json.js';
import { storedScenarios } from './scenario.js';
import { RUN_MILLISECONDS } from './use.js';

function fixture(format, name) {
  return decode(format, readFileSync(`test/stress/fixtures/version-1/${name}`), name);
}

function damaged(random, format, sample, samples) {
  if (random.below(8) === 0) return mutateText(random, encode(format, sample));
  return encode(format, Object(mutateJson(random, sample, samples)));
}

export function replay({ files }) {
  const recorded = fixture(REPLAY_FORMAT, 'use-after-free-829d.json');
  const module = files.url('variant.mjs');
  files.save('variant.mjs', readFileSync('test/kernels/f9/fixtures/no-interrupts.js'));
  const withCode = {
    ...recorded,
    code: [{ module, sha256: '0' }],
    scenario: { ...recorded.scenario, variants: [{ module, export: 'default' }] },
  };
  const others = storedScenarios().map((scenario) => ({ ...recorded, scenario, schedule: [[1, 0, 1]] }));
  const samples = [recorded, withCode, ...others];

  return (random) => {
    const sample = random.pick([recorded, withCode, random.pick(others), random.pick(others)]);
    const path = files.save('replay.json', damaged(random, REPLAY_FORMAT, sample, samples));
    return async () => {
      const opened = await openReplay(path, { allowCode: true });
      const deadline = performance.now() + RUN_MILLISECONDS;
      const { result } = runReplay(opened, { mustStop: () => performance.now() > deadline });
      // A replay reports an error of the simulator's as a panic, which only a kernel with a bug may have.
      const panic = result.violations.find(({ kind }) => kind === 'panic');
      const { plan } = opened.subject;
      if (panic && plan.bug === undefined) throw new Error(panic.message);
      return [formatSummary(plan, result), result.story, result.diverged].join('\n');
    };
  };
}

export function report({ files }) {
  const recorded = fixture(REPORT_FORMAT, 'report-1-of-1.json');
  const shards = [
    { ...recorded, shard: { index: 1, count: 2 } },
    {
      ...recorded,
      shard: { index: 2, count: 2 },
      stopped: 'time',
      exhaustive: { preemptions: 1, complete: true },
    },
  ];
  return (random) => {
    const [good, other] = random.pick([shards, shards.toReversed()]);
    const paths = [
      files.save('report.json', damaged(random, REPORT_FORMAT, other, shards)),
      files.save('good-report.json', encode(REPORT_FORMAT, good)),
    ];
    const given = random.pick([paths, paths.toReversed(), paths.slice(0, 1)]);
    return () => {
      const merged = merge(given);
      return formatCampaign(merged.title, merged, true);
    };
  };
}
