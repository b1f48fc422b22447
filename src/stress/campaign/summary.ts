import { printable } from '../../input/printable.js';
import { counted } from '../../report/table.js';
import type { StressReport } from './report.js';

const MAX_STORIES = 5;
const MAX_STATES_NAMED = 12;

/** A campaign, for a person. With `coverage` it lists every transition that no run took. */
export function formatCampaign(title: string, report: StressReport, coverage: boolean): string {
  const { failures } = report;
  const hidden = failures
    .slice(MAX_STORIES)
    .map(({ kind, message, replay }) => `${kind}: ${message} (${replay})`);
  const paragraphs = [
    [`${title}, ${counted(report.runs, 'run')}`],
    ...failures.slice(0, MAX_STORIES).map(({ story }) => story.split('\n')),
    hidden,
    describeCoverage(report, coverage),
    verdictOf(report),
  ];
  const text = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.map(printable).join('\n'));
  return `${text.join('\n\n')}\n`;
}

function describeCoverage({ unreached: { states, transitions } }: StressReport, isFull: boolean): string[] {
  if (transitions.length === 0) return [];
  const counts = `No run reached ${counted(states.length, 'state')} and ${counted(transitions.length, 'transition')} of the charts in use`;
  if (isFull) return [`${counts}:`, ...[...states, ...transitions].map((name) => `  ${name}`)];
  const isShort = states.length > 0 && states.length <= MAX_STATES_NAMED;
  return [`${counts}; --coverage lists them.`, ...(isShort ? [`  ${states.join(', ')}`] : [])];
}

function verdictOf({ failures, unfinished, stopped, exhaustive }: StressReport): string[] {
  const lines: string[] = [];
  if (stopped) lines.push(stopped === 'time' ? 'Stopped: the time is up.' : 'Stopped: interrupted.');
  if (unfinished > 0)
    lines.push(
      `${counted(unfinished, 'run')} did not finish, and ${unfinished === 1 ? 'was' : 'were'} cut off.`,
    );
  if (exhaustive) {
    const schedules = `every schedule with at most ${counted(exhaustive.preemptions, 'preemption')}`;
    lines.push(
      exhaustive.complete
        ? `Covered ${schedules}.`
        : `Did NOT cover ${schedules}. Raise --runs, or shorten the program.`,
    );
  }
  const runs = failures.reduce((most, { count }) => Math.max(most, count), 0);
  const found = failures.length === 1 ? '1 failure,' : `${failures.length} different failures, the commonest`;
  lines.push(runs === 0 ? 'No run failed.' : `FAILED: ${found} in ${counted(runs, 'run')}.`);
  return lines;
}
