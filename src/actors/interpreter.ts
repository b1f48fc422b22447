import type { EventObject } from 'xstate';
import type { Actor } from './actor.js';
import type { ChartState, ChartTable, Decision } from './chart-table.js';
import type { Host } from './host.js';
import { StockInterpreter } from './stock-interpreter.js';

export const DONE = { type: 'done' } as const;
const START = { type: 'xstate.init' } as const;

/**
 * Takes one actor through its chart. It is an object of its own because actors have a hundred
 * classes, and V8 is slow to reach a field through code that has seen more than four.
 */
export class Interpreter {
  state: ChartState;
  hasStarted = false;
  private readonly stock: StockInterpreter | undefined;

  constructor(
    private readonly actor: Actor,
    private readonly host: Host,
    table: ChartTable,
  ) {
    this.state = table.start.target as ChartState;
    this.stock = host.plainCharts ? new StockInterpreter(table, actor) : undefined;
  }

  start(): void {
    this.hasStarted = true;
    this.host.onEvent?.(this.actor, START);
    if (this.stock) this.state = this.stock.start();
    else this.follow(this.state.table.start, START);
    this.host.onTransition?.(this.actor, undefined);
  }

  send(event: EventObject): void {
    this.transition(event);
    while (this.state.isStep) this.transition(DONE);
  }

  transition(event: EventObject): void {
    const { actor, host } = this;
    host.onEvent?.(actor, event);
    if (this.stock) {
      this.state = this.stock.send(event) ?? this.refuse(event);
    } else {
      let decision = event === DONE ? this.state.decisionWhenDone() : this.state.decisionFor(event.type);
      while (decision.guard)
        decision = decision.guard.call(actor, event) ? decision.ifTrue : decision.ifFalse;
      this.follow(decision, event);
    }
    host.onTransition?.(actor, event);
  }

  private follow(leaf: Decision, event: EventObject): void {
    const { actions } = leaf;
    const target = leaf.target ?? this.refuse(event);
    leaf.isTaken = true;
    for (let index = 0; index < actions.length; index++) actions[index].call(this.actor, event);
    this.state = target;
  }

  private refuse({ type }: EventObject): never {
    const { name, table } = this.state;
    throw new Error(`State "${name}" of chart "${table.machine.id}" has no transition for "${type}".`);
  }
}
