import type { AnyMachineSnapshot, AnyStateMachine, EventObject, StateValue } from 'xstate';
import { hashText } from './digest.js';
import { dryRun } from './dry-run.js';

/** An action or a guard, called with its actor as `this`. */
export type Behaviour = (this: unknown, event: EventObject) => unknown;

/**
 * What a state does with an event: a tree whose branches are guards and whose leaves are
 * transitions. Branches and leaves share one class, which keeps the loop that follows them fast.
 */
export class Decision {
  guard: Behaviour | undefined = undefined;
  ifTrue: Decision = this;
  ifFalse: Decision = this;
  actions: Behaviour[] = [];
  /** Undefined at a leaf where the chart has no transition. */
  target: ChartState | undefined = undefined;
  /** The guard that selects this leaf, if one does. */
  guardName = '';
  isTaken = false;
}

/** A row of the table. */
export class ChartState {
  readonly hash: number;
  readonly isFinal: boolean;
  /** The state goes on by itself, with `done`. */
  readonly isStep: boolean;
  readonly events: string[];
  private readonly decisions = new Map<string, Decision>();
  private doneDecision: Decision | undefined = undefined;
  /** Most states get the same event again and again. */
  private lastType = '';
  private lastDecision = new Decision();

  constructor(
    readonly table: ChartTable,
    readonly name: string,
    readonly snapshot: AnyMachineSnapshot,
  ) {
    this.hash = hashText(`${table.machine.id}.${name}`);
    this.isFinal = snapshot.status === 'done';
    const nodes = this.isFinal ? [] : snapshot._nodes;
    this.events = [...new Set(nodes.flatMap((node) => [...node.transitions.keys()]))];
    this.isStep = this.events.includes('done');
  }

  hasDerived(type: string): boolean {
    return this.decisions.has(type);
  }

  decisionWhenDone(): Decision {
    return (this.doneDecision ??= this.decisionFor('done'));
  }

  decisionFor(type: string): Decision {
    if (type === this.lastType) return this.lastDecision;
    let decision = this.decisions.get(type);
    if (!decision) this.decisions.set(type, (decision = this.table.derive(this, type, [])));
    this.lastType = type;
    return (this.lastDecision = decision);
  }
}

/** One transition of a chart, for reports of what was never reached. */
export interface TransitionRecord {
  from: string;
  event: string;
  guard: string;
  to: string;
  isTaken: boolean;
}

/** XState's own answers for one chart, remembered by state, event and guard outcomes. */
export class ChartTable {
  readonly start = new Decision();
  private readonly states = new Map<string, ChartState>();
  /** The chart with guards that answer from `script` and note their names in `asked`. */
  private readonly probe: AnyStateMachine;
  private script: boolean[] = [];
  private asked: string[] = [];

  constructor(
    readonly machine: AnyStateMachine,
    readonly behaviours: ReadonlyMap<string, Behaviour>,
  ) {
    const scripted = (name: string) => (): boolean => this.script[this.asked.push(name) - 1] ?? false;
    const guards = Object.fromEntries([...behaviours.keys()].map((name) => [name, scripted(name)]));
    this.probe = machine.provide({ guards });
    const [snapshot, actions] = dryRun((scope) => this.probe.getInitialSnapshot(scope));
    this.start.target = this.stateOf(snapshot);
    this.start.actions = this.resolve(actions);
  }

  stateOf(snapshot: AnyMachineSnapshot): ChartState {
    const name = nameOf(snapshot.value);
    let state = this.states.get(name);
    if (!state) {
      state = new ChartState(this, name, this.probe.resolveState({ value: snapshot.value, context: {} }));
      this.states.set(name, state);
    }
    return state;
  }

  /** Asks XState what `from` does with an event, when the first guards answer `outcomes`. */
  derive(from: ChartState, type: string, outcomes: boolean[]): Decision {
    this.script = outcomes;
    this.asked = [];
    const [next, actions] = dryRun((scope) => this.probe.transition(from.snapshot, { type }, scope));
    const decision = new Decision();
    const undecided = this.asked.at(outcomes.length);
    if (undecided !== undefined) {
      decision.guard = this.behaviours.get(undecided);
      decision.ifTrue = this.derive(from, type, [...outcomes, true]);
      decision.ifFalse = this.derive(from, type, [...outcomes, false]);
    } else if (next !== from.snapshot || actions.length > 0) {
      decision.guardName = this.asked[outcomes.lastIndexOf(true)] ?? '';
      decision.target = this.stateOf(next);
      decision.actions = this.resolve(actions);
    }
    return decision;
  }

  /** The transitions that have been taken. It derives nothing. */
  taken(): TransitionRecord[] {
    return this.list((state) => state.events.filter((event) => state.hasDerived(event))).filter(
      ({ isTaken }) => isTaken,
    );
  }

  /** Completes the table, and lists every transition that can be reached from the start. */
  transitions(): TransitionRecord[] {
    return this.list((state) => state.events);
  }

  private list(eventsOf: (state: ChartState) => string[]): TransitionRecord[] {
    const records: TransitionRecord[] = [];
    // Deriving a state adds its successors to the map, so this loop visits them too.
    for (const state of this.states.values()) {
      for (const event of eventsOf(state)) {
        for (const { guardName, target, isTaken } of leavesOf(state.decisionFor(event))) {
          if (target) records.push({ from: state.name, event, guard: guardName, to: target.name, isTaken });
        }
      }
    }
    return records;
  }

  private resolve(actions: readonly string[]): Behaviour[] {
    return actions.flatMap((name) => this.behaviours.get(name) ?? []);
  }
}

function leavesOf(decision: Decision): Decision[] {
  return decision.guard ? [...leavesOf(decision.ifTrue), ...leavesOf(decision.ifFalse)] : [decision];
}

function nameOf(value: StateValue): string {
  if (typeof value === 'string') return value;
  const regions = Object.entries(value).map(([key, inner]) => `${key}.${nameOf(inner ?? '')}`);
  return regions.join(', ');
}
