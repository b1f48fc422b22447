import type { AnyEventObject, EventObject, StateValue } from 'xstate';
import type { Actor } from '../../actors/actor.js';
import { DONE } from '../../actors/interpreter.js';
import type { Address } from '../../actors/host.js';
import type { Dispatcher } from '../dispatcher.js';
import { contextOf, readableFields } from './readable.js';

/** An actor begins to handle an event. */
export interface Reception {
  readonly actor: number;
  readonly event: AnyEventObject;
  /** The actor whose action sent it, on the same thread. */
  readonly caller: number | undefined;
  /** Otherwise the address that posted it, or `NOBODY`. */
  readonly sender: Address | undefined;
}

interface Details {
  /** What has begun on this thread since the last event with details, oldest first. */
  readonly receptions: readonly Reception[];
  readonly value: StateValue;
  readonly context: Record<string, unknown>;
}

export interface CreationDetails extends Details {
  readonly address: Address;
  /** The chart that it runs, variants and all, as JSON. */
  readonly definition: string;
}

export interface StepDetails extends Details {
  readonly event: AnyEventObject;
}

/** Gathers what only an inspector wants to know of one thread's actors. */
export class DetailRecorder {
  private receptions: Reception[] = [];
  /** The transitions in progress, outermost first. */
  private readonly stack: Reception[] = [];

  constructor(
    private readonly host: Dispatcher,
    private readonly idOf: (actor: Actor) => number,
  ) {
    host.onEvent = (actor, event): void => this.began(actor, event);
  }

  ofCreation(actor: Actor): CreationDetails {
    const definition = JSON.stringify(actor.state.table.machine.config);
    return { ...this.of(actor), address: actor.address, definition };
  }

  /** Ends the innermost transition. */
  ofStep(actor: Actor): StepDetails {
    return { ...this.of(actor), event: (this.stack.pop() as Reception).event };
  }

  private began(actor: Actor, event: EventObject): void {
    const caller = this.stack.at(-1)?.actor;
    const isOwn = event === DONE;
    const reception = {
      actor: this.idOf(actor),
      event: { ...readableFields(event), type: event.type },
      caller: isOwn ? undefined : caller,
      sender: isOwn || caller !== undefined ? undefined : this.host.sender,
    };
    this.receptions.push(reception);
    this.stack.push(reception);
  }

  private of(actor: Actor): Details {
    const { receptions } = this;
    this.receptions = [];
    return { receptions, value: actor.state.snapshot.value, context: contextOf(actor) };
  }
}
