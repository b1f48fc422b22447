import type { EventObject } from 'xstate';
import type { Actor } from '../actors/actor.js';
import type { ChartLibrary } from '../actors/chart-library.js';
import { type Address, type Host, NOBODY } from '../actors/host.js';
import { Cpu } from '../hardware/processor/cpu.js';

export interface DispatcherParts {
  readonly charts: ChartLibrary;
  readonly plainCharts: boolean;
  /** This thread's number, and how many there are. */
  readonly worker: number;
  readonly workers: number;
}

interface Letter {
  readonly to: Address;
  readonly event: EventObject;
  readonly from: Address;
}

/**
 * What both engines do for the actors of a thread: it numbers them and delivers their messages.
 * An address is `slot * workers + worker`, so it says where its actor lives.
 */
export abstract class Dispatcher implements Host {
  readonly charts: ChartLibrary;
  readonly plainCharts: boolean;
  readonly worker: number;
  readonly workers: number;
  onEvent: Host['onEvent'] = undefined;
  onTransition: Host['onTransition'] = undefined;
  /** Who posted the message that is being delivered, if it said. */
  sender: Address = NOBODY;
  private readonly actors = new Map<Address, Actor>();
  private nextSlot = 0;
  private letters: Letter[] = [];

  constructor({ charts, plainCharts, worker, workers }: DispatcherParts) {
    this.charts = charts;
    this.plainCharts = plainCharts;
    this.worker = worker;
    this.workers = workers;
  }

  abstract transmit(to: Address, event: EventObject, latency: number): void;
  abstract postAfter(cycles: number, to: Address, event: EventObject): () => void;
  abstract now(): number;
  abstract choose(count: number): number;
  /** A CPU has had a message, and may have become runnable. */
  protected abstract reconsider(cpu: Cpu): void;

  /** The actors on this thread that have an address. */
  get residents(): Actor[] {
    return [...this.actors.values()];
  }

  install<Event extends EventObject>(cpu: number, create: () => Actor<Event>): Address<Event> {
    const worker = cpu % this.workers;
    return worker === this.worker ? this.spawn(create()) : this.nextSlot++ * this.workers + worker;
  }

  spawn<Event extends EventObject>(actor: Actor<Event>): Address<Event> {
    actor.address = this.nextSlot++ * this.workers + this.worker;
    this.actors.set(actor.address, actor);
    return actor.start().address;
  }

  remove(address: Address): void {
    this.actors.delete(address);
  }

  post(to: Address, event: EventObject, from: Address = NOBODY): void {
    this.letters.push({ to, event, from });
  }

  /** Delivers what has been posted on this thread, and what is posted meanwhile. */
  protected drain(): void {
    const { letters } = this;
    if (letters.length === 0) return;
    for (const { to, event, from } of letters) {
      const actor = this.actors.get(to);
      if (!actor) throw new Error(`"${event.type}" was sent to actor ${to}, which does not exist.`);
      this.sender = from;
      // As in XState, an actor that has ended gets no more events.
      if (!actor.interpreter.state.isFinal) actor.receive(event, from);
      if (actor instanceof Cpu) this.reconsider(actor);
    }
    this.sender = NOBODY;
    this.letters = [];
  }
}
