import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import { addMachineOptions, TARGET_HELP } from './machine-options.js';
import type { SweepFlags } from './sweep-flags.js';
import { printJson, ProgressLine, withInterrupt } from './terminal.js';

type ScaleFlags = SweepFlags & { json?: true; csv?: true; out?: string };

const BAR_WIDTH = 24;
const REDRAW_INTERVAL = 250;
const LISTS_HELP = `
--cpus, --shootdown, --set and --setting take lists here, and every combination is run.

  corewalk scale munmap-storm --cpus 1,2,4,8,16,32,64,128 --out plots
  corewalk scale switch-storm --shootdown mask --set asidBits=0,16`;

export function addScaleCommand(program: Command): void {
  const command = program
    .command('scale')
    .description('compare shootdown strategies, or any setting, as the CPUs grow')
    .argument('<target>', TARGET_HELP)
    .argument('[arguments...]', "the guest's arguments, after --; {cpus} stands for the count of CPUs");
  addMachineOptions(command, {
    cpus: 'from 1 to 256 (default: doubling from 1 to 16)',
    shootdown: 'how TLBs are shot down, or FILE#EXPORT of your own (default: each that the hardware allows)',
  })
    .option('--measure <chart>', "the operation to time (default: the scenario's, or system-call)")
    .option('--between <call>', 'measure only between the first two system calls of this name')
    .option('--seeds <count>', 'runs of each point (default: 3)')
    .option('--seed <number>', 'the first seed (default: 1)')
    .option('--time <duration>', "fail a point if a run takes more of the host's time than this")
    .option('--check', 'run the checker too')
    .option('--engine <name>', "deterministic (the default), or parallel to report the host's throughput")
    .option(
      '--workers <counts>',
      "threads for the points, or a list for the parallel engine (default: the host's cores)",
    )
    .option('--json', 'print the rows as JSON')
    .addOption(command.createOption('--csv', 'print the rows as CSV').conflicts('json'))
    .option('--out <path>', 'a folder for the page, its plots, JSON and CSV; or FILE.html for the page alone')
    .addHelpText('after', LISTS_HELP)
    .action(scaleTarget);
}

async function scaleTarget(target: string, args: string[], flags: ScaleFlags): Promise<void> {
  const [
    { sweepOf },
    { runSweep },
    { formatReport, failuresOf },
    { formatCsv },
    { filesOf, formatPage },
    files,
  ] = await Promise.all([
    import('./sweep-flags.js'),
    import('../scale/sweep.js'),
    import('../scale/output/tables.js'),
    import('../scale/output/csv.js'),
    import('../scale/output/page.js'),
    import('../input/output-folder.js'),
  ]);
  const sweep = await sweepOf(target, args, flags);
  const { out } = flags;
  const isPageAlone = out !== undefined && /\.html?$/i.test(out);
  const folder = isPageAlone ? dirname(out) : out;
  if (folder !== undefined) files.checkFolder(folder);

  const progress = new ProgressLine();
  let done = 0;
  const redraw = (): void => progress.update((seconds) => progressBar(done, sweep.points.length, seconds));
  const timer = setInterval(redraw, REDRAW_INTERVAL);
  const onProgress = (pointsDone: number): void => void (done = pointsDone);
  const report = await withInterrupt((signal) => runSweep(sweep, { signal, onProgress })).finally(() => {
    clearInterval(timer);
    progress.end();
  });

  if (flags.json) printJson(report);
  else process.stdout.write(flags.csv ? formatCsv(report) : formatReport(report));
  for (const failure of failuresOf(report)) process.stderr.write(`corewalk: ${failure}\n`);
  if (!report.ok) process.exitCode = 1;
  if (folder === undefined) return;
  const written = isPageAlone ? [[basename(out), formatPage(report)]] : filesOf(report);
  for (const [name, text] of written) files.writeOver(folder, name, text);
}

function progressBar(done: number, points: number, seconds: number): string {
  const bar = '#'.repeat(Math.floor((BAR_WIDTH * done) / points)).padEnd(BAR_WIDTH, '.');
  return `[${bar}] ${done} of ${points} points, ${seconds.toFixed(0)} s (Ctrl-C keeps them)`;
}
