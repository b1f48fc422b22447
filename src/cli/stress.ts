import type { Command } from 'commander';
import { counted } from '../report/table.js';
import type { StressOptions } from '../stress/campaign/options.js';
import { addMachineOptions, type MachineFlags, TARGET_HELP } from './machine-options.js';
import { printJson, ProgressLine, withInterrupt } from './terminal.js';

interface ReportFlags {
  json?: true;
  coverage?: true;
}

/** Values are text here. `stress` checks and converts them. */
type StressFlags = MachineFlags & ReportFlags & Omit<StressOptions, 'signal' | 'onProgress'>;

function addReportOptions(command: Command): Command {
  return command
    .option('--coverage', 'list the chart states and transitions that no run reached')
    .option('--json', 'print the report as JSON');
}

export function addStressCommands(program: Command): void {
  const stress = program
    .command('stress')
    .description('search the schedules of a scenario for one that fails, shrink it and explain it')
    .argument('<target>', TARGET_HELP)
    .argument('[arguments...]', "the guest's arguments; put -- before them");
  addMachineOptions(stress)
    .option('--runs <count>', 'how many schedules, over all shards (default: 1000)')
    .option('--time <duration>', "stop searching after this much of the host's time, such as 30s")
    .option('--seed <number>', 'the source of every choice (default: 1)')
    .option('--workers <count>', "worker threads (default: the host's cores)")
    .option('--strategy <name>', 'mixed, random, pct, rare-sites or exhaustive (default: mixed)')
    .option('--preemptions <count>', 'the bound of an exhaustive search (default: 1)')
    .option(
      '--engine <name>',
      'deterministic (the default), or parallel to repeat the scenario on real threads',
    )
    .option('--shard <K/N>', 'do the Kth of N shares of the runs')
    .option('--out <folder>', 'where replay files and the report go (default: failures)');
  addReportOptions(stress).action(stressTarget);

  const merge = program
    .command('merge')
    .description("join the reports of a campaign's shards")
    .argument('<folders...>', 'where the shards wrote their reports');
  addReportOptions(merge).action(mergeFolders);
}

async function stressTarget(target: string, args: string[], flags: StressFlags): Promise<void> {
  const [{ loadTarget }, { planOf }, { stressPlan }, { formatCampaign }, { describeMachine }] =
    await Promise.all([
      import('./target.js'),
      import('../engine/scenario/plan.js'),
      import('../stress/stress.js'),
      import('../stress/campaign/summary.js'),
      import('../report/summary.js'),
    ]);
  const plan = planOf(await loadTarget(target, flags, args));
  const { runs, time, seed, workers, strategy, preemptions, engine, shard, out } = flags;
  const progress = new ProgressLine();
  const onProgress: StressOptions['onProgress'] = (done) => {
    const counts = `${counted(done.runs, 'run')}, ${counted(done.failures, 'different failure')}`;
    progress.update(
      (seconds) =>
        `${seconds.toFixed(0)} s: ${counts}${done.isShrinking ? ', shrinking' : ''} (Ctrl-C keeps them)`,
    );
  };
  const options = { runs, time, seed, workers, strategy, preemptions, engine, shard, out, onProgress };
  const report = await withInterrupt((signal) => stressPlan(plan, { ...options, signal })).finally(() =>
    progress.end(),
  );
  if (flags.json) printJson(report);
  else process.stderr.write(formatCampaign(describeMachine(plan), report, flags.coverage === true));
  if (!report.ok) process.exitCode = 1;
}

async function mergeFolders(folders: string[], flags: ReportFlags): Promise<void> {
  const [{ merge }, { formatCampaign }] = await Promise.all([
    import('../stress/campaign/merge.js'),
    import('../stress/campaign/summary.js'),
  ]);
  const report = merge(folders);
  const { missingShards } = report;
  const missing =
    missingShards.length > 0 ? `INCOMPLETE: there is no report of shard ${missingShards.join(', ')}.\n` : '';
  if (flags.json) printJson(report);
  else process.stderr.write(formatCampaign(report.title, report, flags.coverage === true) + missing);
  if (!report.ok) process.exitCode = 1;
}
