import { setup } from 'xstate';
import type { ProcessTableEvent } from '../process/process-table.js';
import { named, type Request } from '../vocabulary.js';
import type { SignalInfo } from './signals/signals.js';

/** What a thread or a process has used. `cycles` includes those of its `instructions`. */
export type Usage = Record<
  'cycles' | 'instructions' | 'pageFaults' | 'swapIns' | 'sleeps' | 'preemptions',
  number
>;
export type Limit = readonly [soft: bigint, hard: bigint];

/** How `clone` made a thread or a process. `creator` is a row of the thread table. */
export interface Origin {
  readonly creator: number;
  readonly flags: number;
}

/** Some processes: one, a group, or all if neither is given. Group 0 is the asker's. */
export interface Selection {
  readonly process?: number;
  readonly group?: number;
}

export interface Identity {
  readonly parent: number;
  readonly group: number;
  readonly session: number;
}

export type ChildReport = { readonly pid: number; readonly status: number; readonly usage: Usage };

/** `pid` is the process that asks. A negative number in an answer is an error. */
export type UnixProcessEvent =
  | Request<'createProcess', { parent: number; thread: number; origin: Origin }, number>
  | Request<'createThread', { pid: number; thread: number; origin: Origin }, number>
  /** Answers undefined if there is such a child, but it has nothing to report. */
  | Request<'wait', { pid: number; selection: Selection; options: number }, ChildReport | number | undefined>
  | Request<
      'broadcast',
      { pid: number; selection: Selection; info: SignalInfo; cpu: number; thread: number },
      number
    >
  | Request<'identify', { target: number }, Identity | number>
  /** Without a group it starts a session. */
  | Request<'regroup', { pid: number; target: number; group: number | undefined }, number>
  /** `thread` is the asker's row. A `tid` is one of the asker's process. */
  | Request<'usage', { pid: number; tid?: number; thread: number }, { own: Usage; children: Usage } | number>
  /** Answers the old limit. */
  | Request<'exchangeLimit', { target: number; resource: number; limit: Limit | undefined }, Limit | number>
  | Request<'setDeathSignal', { pid: number; signal: number }, number>
  /** Kills the process's other threads, and answers how many are left. */
  | Request<'isolate', { pid: number; thread: number; cpu: number }, number>
  | Request<
      'executed',
      { pid: number; thread: number; cpu: number; file: number; commandLine: string },
      number
    >
  // From the owner of signals.
  | { type: 'changed'; pid: number; status: number; cpu: number }
  | { type: 'disown'; pid: number; ignoresChildren: boolean };

/**
 * The process table of `unix`. To the shared one it adds groups, sessions, stopped children, limits and
 * usage, and it tells the owners of signals, timers and files as processes come and go.
 */
export const familiesChart = setup({
  types: {} as { events: ProcessTableEvent | UnixProcessEvent },
  actions: named(
    'addProcess',
    'refuseProcess',
    'addThread',
    'killThreads',
    'removeThread',
    'endProcess',
    'halt',
    'answerReport',
    'broadcast',
    'identify',
    'regroup',
    'answerUsage',
    'exchangeLimit',
    'setDeathSignal',
    'killOthers',
    'refuseIsolation',
    'replaceProgram',
    'noteChange',
    'disown',
    'refuseUnknown',
    'ignore',
  ),
  guards: named(
    'isFull',
    'isShortOfMemory',
    'isGone',
    'isDying',
    'isLastThread',
    'isEmpty',
    'isUnknownTarget',
    'hasLostToAnother',
  ),
}).createMachine({
  id: 'families',
  initial: 'serving',
  states: {
    serving: {
      on: {
        createProcess: [
          { guard: 'isFull', actions: 'refuseProcess' },
          { guard: 'isShortOfMemory', actions: 'refuseProcess' },
          { actions: 'addProcess' },
        ],
        createThread: { actions: 'addThread' },
        kill: [
          { guard: 'isGone', actions: 'ignore' },
          { guard: 'isDying', actions: 'ignore' },
          { actions: 'killThreads' },
        ],
        threadExited: [
          { guard: 'isLastThread', target: 'ended', actions: ['removeThread', 'endProcess'] },
          { actions: 'removeThread' },
        ],
        wait: { actions: 'answerReport' },
        broadcast: { actions: 'broadcast' },
        identify: [{ guard: 'isUnknownTarget', actions: 'refuseUnknown' }, { actions: 'identify' }],
        regroup: [{ guard: 'isUnknownTarget', actions: 'refuseUnknown' }, { actions: 'regroup' }],
        exchangeLimit: [{ guard: 'isUnknownTarget', actions: 'refuseUnknown' }, { actions: 'exchangeLimit' }],
        usage: { actions: 'answerUsage' },
        setDeathSignal: { actions: 'setDeathSignal' },
        isolate: [{ guard: 'hasLostToAnother', actions: 'refuseIsolation' }, { actions: 'killOthers' }],
        executed: { actions: 'replaceProgram' },
        changed: [{ guard: 'isGone', actions: 'ignore' }, { actions: 'noteChange' }],
        disown: { actions: 'disown' },
      },
    },
    ended: { on: { done: [{ guard: 'isEmpty', target: 'halted' }, 'serving'] } },
    halted: { type: 'final', entry: 'halt' },
  },
});
