import type { AnyStateMachine, EventObject, StateMachine } from 'xstate';
import type { ActorClass } from './chart-library.js';
import type { ChartState } from './chart-table.js';
import { type Address, type Host, NOBODY } from './host.js';
import { Interpreter } from './interpreter.js';

/** The methods that an actor needs to run a chart. Say `implements Runs<typeof chart>`. */
export type Runs<Chart extends AnyStateMachine> =
  Chart extends StateMachine<
    infer _Context,
    infer _Event,
    infer _Children,
    infer _Actor,
    infer Action,
    infer Guard,
    infer _Delay,
    infer _Value,
    infer _Tag,
    infer _Input,
    infer _Output,
    infer _Emitted,
    infer _Meta,
    infer _Schema,
    infer _Other
  >
    ? Record<Action['type'], (event: never) => void> & Record<Guard['type'], (event: never) => boolean>
    : never;

/** The event of one type out of a chart's events. */
export type EventOf<Event extends EventObject, Type extends Event['type']> = Extract<Event, { type: Type }>;

/**
 * Data, and a chart that decides what happens to it. A subclass names the chart in `static chart`
 * and has a method for each of its actions and guards.
 */
export abstract class Actor<Event extends EventObject = EventObject> {
  readonly interpreter: Interpreter;
  address: Address<Event> = NOBODY;

  constructor(readonly host: Host) {
    this.interpreter = new Interpreter(
      this,
      host,
      host.charts.tableFor(this.constructor as unknown as ActorClass),
    );
  }

  get state(): ChartState {
    return this.interpreter.state;
  }

  get chartId(): string {
    return this.state.table.machine.id;
  }

  /** Runs the first state's entry actions. */
  start(): this {
    this.interpreter.start();
    return this;
  }

  /** Handles an event and the steps that follow from it. For callers on the actor's own thread. */
  send(event: Event): void {
    this.interpreter.send(event);
  }

  /** Handles a message. */
  receive(event: Event, from: Address): void;
  receive(event: Event): void {
    this.send(event);
  }

  /** The action of a transition that is meant to do nothing. An event with no transition is an error. */
  ignore(): void {}
}
