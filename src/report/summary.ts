import type { RunResult } from '../engine/result.js';
import type { Plan } from '../engine/scenario/plan.js';
import type { CounterName, Stats } from '../hardware/counters.js';
import { printable } from '../input/printable.js';
import { formatSize } from '../input/size.js';
import type { ProcessResult, Violation } from '../services/notice.js';
import { counted, formatCount, formatSeconds, formatTable } from './table.js';

const COLUMNS: readonly [CounterName, string][] = [
  ['instructions', 'instructions'],
  ['tlbMisses', 'TLB misses'],
  ['pageFaults', 'faults'],
  ['racedFaults', 'raced'],
  ['pageCopies', 'copied'],
  ['contextSwitches', 'switches'],
  ['shootdowns', 'shootdowns'],
  ['ipis', 'IPIs'],
];
const MAX_PROCESSES_SHOWN = 10;

export function describeMachine({ name, kernel, machine, bug }: Plan): string {
  const hardware = `${counted(machine.cpus, `${machine.mmu} CPU`)}, ${formatSize(machine.memory)}`;
  return `${printable(name)}: ${kernel}${bug ? ` with the bug ${bug}` : ''} on ${hardware}`;
}

/** What a person wants to know after a run. */
export function formatSummary(plan: Plan, result: RunResult): string {
  const sections = [
    [`${describeMachine(plan)}, ${describeEngine(plan, result)}`],
    cpuTable(result),
    [...describeProcesses(result.processes), ...describeSwap(result.stats), ...describeFrames(result)],
    result.violations.map(describeViolation),
    [verdictOf(result)],
  ];
  const paragraphs = sections.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${paragraphs.join('\n\n')}\n`;
}

function describeViolation({ kind, message, function: place }: Violation): string {
  return printable(`${kind}: ${message}${place ? `, at ${place}` : ''}`);
}

function describeEngine(plan: Plan, { digest, stats, workers }: RunResult): string {
  if (digest === undefined) return counted(workers, 'worker thread');
  return `${formatSeconds(stats.cycles / plan.machine.frequency)} simulated, digest ${digest}`;
}

function cpuTable({ cpus, stats }: RunResult): string[] {
  const rowOf = (label: string, counts: Stats): string[] => [
    label,
    ...COLUMNS.map(([name]) => formatCount(counts[name])),
  ];
  const busy = [...cpus.entries()].filter(([, counts]) => counts.cycles > 0);
  const rows = busy.map(([cpu, counts]) => rowOf(String(cpu), counts));
  if (busy.length > 1) rows.push(rowOf('all', stats));
  const lines = formatTable([['CPU', ...COLUMNS.map(([, heading]) => heading)], ...rows], 'r');
  const idle = cpus.length - busy.length;
  return [...lines, ...(idle > 0 ? [`${counted(idle, 'CPU')} stayed idle`] : [])].map((line) => `  ${line}`);
}

function describeProcesses(processes: readonly ProcessResult[]): string[] {
  const notable = processes.filter(({ exitCode }) => exitCode !== 0);
  const clean = processes.length - notable.length;
  const hidden = notable.length - MAX_PROCESSES_SHOWN;
  return [
    ...notable.slice(0, MAX_PROCESSES_SHOWN).flatMap(describeProcess),
    ...(hidden > 0 ? [`${counted(hidden, 'more process', 'more processes')} did not exit with 0.`] : []),
    ...(clean > 0 ? [`${counted(clean, 'process', 'processes')} exited with 0.`] : []),
  ];
}

export function describeProcess({ pid, exitCode, signal, death }: ProcessResult): string[] {
  if (!signal)
    return [exitCode === null ? `Process ${pid} had not ended.` : `Process ${pid} exited with ${exitCode}.`];
  if (!death) return [`Process ${pid} was killed by ${signal}.`];
  const place = death.function ? `${printable(death.function)} (${death.pc})` : death.pc;
  const details = [
    ['address', death.address],
    ['access', death.access],
    ['region', death.address && death.access && printable(death.region ?? 'none')],
    ['instruction', death.instruction],
    ['in', `${place}, thread ${death.tid}`],
  ];
  const known = details.filter((row): row is string[] => Boolean(row[1]));
  return [
    `Process ${pid} was killed by ${signal}: ${death.reason}.`,
    ...formatTable(known).map((line) => `  ${line}`),
  ];
}

function describeSwap({ swapOuts, swapIns }: Stats): string[] {
  return swapOuts > 0
    ? [`${counted(swapOuts, 'page')} went to swap, and ${formatCount(swapIns)} came back.`]
    : [];
}

function describeFrames({ frames }: RunResult): string[] {
  return frames.total > 0 && frames.inUse === 0
    ? [`All ${formatCount(frames.total)} frames are free again.`]
    : [];
}

export function verdictOf({ ok, stopped }: RunResult): string {
  if (stopped) return stopped === 'time' ? 'Stopped: the time is up.' : 'Stopped: interrupted.';
  return ok ? 'OK' : 'FAILED';
}
