import { join } from 'node:path';
import { type Plan, planOf } from '../engine/scenario/plan.js';
import { checkScenario, type Scenario } from '../engine/scenario/scenario.js';
import { checkFolder, writeOver } from '../input/output-folder.js';
import { sha256 } from '../input/sha256.js';
import { describeMachine } from '../report/summary.js';
import { exploreSchedules } from './campaign/explore.js';
import { type Settings, settingsOf, type StressOptions } from './campaign/options.js';
import { repeatOnThreads } from './campaign/repeat.js';
import { REPORT_FORMAT, reportOf, type StressReport } from './campaign/report.js';
import { base64, namedCodeOf, storedScenarioOf, withModules } from './replay/stored-scenario.js';
import { encode } from './stored-format.js';

/** Runs a scenario under many schedules. The result depends on the seed, and not on the number of workers. */
export async function stress(scenario: Scenario, options: StressOptions = {}): Promise<StressReport> {
  return stressPlan(planOf(checkScenario(scenario, 'the scenario')), options);
}

/** For a test: rejects, with each failure's story as the message, unless every run is clean. */
export async function assertClean(scenario: Scenario, options: StressOptions = {}): Promise<StressReport> {
  const report = await stress(scenario, options);
  if (!report.ok) throw new Error(report.failures.map(({ story }) => story).join('\n\n'));
  if (report.unfinished > 0) throw new Error(`${report.unfinished} of ${report.runs} runs did not finish.`);
  return report;
}

export async function stressPlan(plan: Plan, options: StressOptions): Promise<StressReport> {
  const settings = settingsOf(options);
  const { out, shard, keepsReport } = settings;
  checkFolder(out);
  const findings = await (settings.engine === 'parallel' ? repeatOnThreads : exploreSchedules)(
    plan,
    settings,
  );
  const record = { campaign: identityOf(plan, settings), title: describeMachine(plan), shard, ...findings };
  if (keepsReport)
    writeOver(out, `report-${shard.index}-of-${shard.count}.json`, encode(REPORT_FORMAT, record));
  return reportOf(record, (file) => join(out, file));
}

/** Code counts by its content, since each machine of a cluster may keep it in another folder. */
function identityOf(plan: Plan, { seed, runs, strategy, preemptions, engine, shard }: Settings): string {
  const scenario = storedScenarioOf(plan);
  const code = namedCodeOf(scenario).map((module) => module.sha256);
  const stdin = base64(plan.stdin ?? new Uint8Array(0));
  const parts = [
    withModules(scenario, () => ''),
    code,
    stdin,
    seed,
    runs,
    strategy,
    preemptions,
    engine,
    shard.count,
  ];
  return sha256(JSON.stringify(parts));
}
