import { setTimeout } from 'node:timers/promises';
import type * as Stately from '@statelyai/inspect';
import type {
  AnyMachineSnapshot,
  InspectedSnapshotEvent,
  InspectionEvent,
  Observer,
  StateValue,
} from 'xstate';
import type { Plan } from '../engine/scenario/plan.js';
import { type ActorFilter, type ActorView, Inspection } from '../engine/tap/inspection.js';
import type { EventConsumer } from '../engine/tap/run-event.js';
import { parseDuration } from '../input/duration.js';
import { printable } from '../input/printable.js';
import { nativeImport } from '../input/native-import.js';
import { validate, wholeNumber } from '../input/validate.js';
import { Bridge } from './bridge.js';
import { COMMANDS, Controls } from './controls.js';
import { parseFilter } from './filter.js';

const DEFAULT_PACE = '250ms';
const MAX_PORT = 65535;
/** In milliseconds: how often a run that is held back looks whether it may go on. */
const POLL_INTERVAL = 10;
/** The library's default of 10 would cut a chart with nested states short. */
const DEFINITION_DEPTH = 32;
const GUEST_STATES: StateValue[] = ['user', 'executing'];

/** As they were typed. */
export interface InspectorFlags {
  readonly inspectOnly?: string;
  readonly inspectPace?: string;
  readonly inspectPort?: string;
  readonly time?: string | number;
}

export interface Terminal {
  say(text: string): void;
  /** Undefined unless a person types at it. */
  readonly keyboard?: NodeJS.ReadableStream;
}

/** A run that a person watches: it moves only while a viewer keeps up and the controls allow it. */
export class InspectorSession {
  private readonly observer: Observer<InspectionEvent>;
  private readonly states = new WeakMap<object, StateValue>();
  private isStopped: () => boolean = () => false;
  private hasInvited = false;

  private constructor(
    { createInspector }: typeof Stately,
    private readonly bridge: Bridge,
    private readonly controls: Controls,
    private readonly terminal: Terminal,
    private readonly filter: ActorFilter | undefined,
    private readonly timeLimit: number,
  ) {
    const adapter = { send: (event: Stately.StatelyInspectionEvent) => bridge.send(event) };
    this.observer = createInspector(adapter, { serializationDepthLimit: DEFINITION_DEPTH }).inspect;
  }

  static async open(plan: Plan, flags: InspectorFlags, terminal: Terminal): Promise<InspectorSession> {
    const { inspectOnly, inspectPace = DEFAULT_PACE, inspectPort = 0, time } = flags;
    const filter = inspectOnly === undefined ? undefined : parseFilter(inspectOnly, plan.machine.cpus);
    const pace = parseDuration(inspectPace, '--inspect-pace');
    const timeLimit = time === undefined ? Infinity : parseDuration(time, 'time');
    const stately = await nativeImport<typeof Stately>('@statelyai/inspect');
    const bridge = await Bridge.listen(validate(wholeNumber(0, MAX_PORT), inspectPort, '--inspect-port'));
    const controls = new Controls(pace, terminal.say, terminal.keyboard);
    return new InspectorSession(stately, bridge, controls, terminal, filter, timeLimit);
  }

  /** What the guest reads in place of the keyboard, if the controls have that. */
  get guestInput(): AsyncIterable<Uint8Array> | undefined {
    return this.controls.guestInput;
  }

  /** Call it as the run begins. It holds nothing back once the run has been told to stop. */
  consumer(signal: AbortSignal): EventConsumer {
    const deadline = performance.now() + this.timeLimit;
    this.isStopped = (): boolean => signal.aborted || performance.now() >= deadline;
    return new Inspection((event) => this.show(event), this.filter);
  }

  close(): Promise<void> {
    this.controls.close();
    return this.bridge.close();
  }

  private async show(event: InspectionEvent): Promise<void> {
    const { bridge, controls } = this;
    await this.until(() => controls.stepsLeft > 0 || !bridge.hasViewer);
    if (!bridge.hasViewer && !this.isStopped()) {
      this.invite();
      await this.until(() => bridge.hasViewer);
      return this.show(event);
    }
    await this.until(() => bridge.hasRoom);
    if (this.isStopped()) return;
    this.observer.next?.(event);
    if (event.type === '@xstate.event') return;
    // The library sends from a timer of its own, which fires before this one.
    await setTimeout();
    if (event.type === '@xstate.snapshot' && !this.isRoutine(event)) await this.linger(event);
  }

  private invite(): void {
    const { say, keyboard } = this.terminal;
    const reason = this.hasInvited ? 'The inspector has gone away.' : 'The run waits for the inspector.';
    say(`${reason} Open ${this.bridge.url} to go on, or press Ctrl-C to stop.`);
    if (keyboard && !this.hasInvited) say(COMMANDS);
    this.hasInvited = true;
  }

  /** A CPU that only carries on, in the kernel or in guest code, is not worth waiting for. */
  private isRoutine({ actorRef, event, snapshot }: InspectedSnapshotEvent): boolean {
    if ((actorRef as ActorView).logic?.id !== 'cpu') return false;
    const { value } = snapshot as AnyMachineSnapshot;
    const before = this.states.get(actorRef) ?? '';
    this.states.set(actorRef, value);
    if (event.type !== 'turn' && event.type !== 'done') return false;
    return value === before || (GUEST_STATES.includes(before) && GUEST_STATES.includes(value));
  }

  private async linger({ actorRef, event, snapshot }: InspectedSnapshotEvent): Promise<void> {
    const { controls } = this;
    if (controls.isStepping) {
      controls.stepsLeft = Math.max(0, controls.stepsLeft - 1);
      const state = JSON.stringify((snapshot as AnyMachineSnapshot).value).replaceAll('"', '');
      this.terminal.say(printable(`${(actorRef as ActorView).id}: ${event.type} → ${state}`));
    }
    const start = performance.now();
    await this.until(() => controls.isStepping || performance.now() >= start + controls.pace);
  }

  private async until(condition: () => boolean): Promise<void> {
    while (!condition() && !this.isStopped()) await setTimeout(POLL_INTERVAL);
  }
}
