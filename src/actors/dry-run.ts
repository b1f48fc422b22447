import { type AnyActorScope, type AnyMachineSnapshot, createActor, createMachine } from 'xstate';

const self = createActor(createMachine({}));

function ignore(): void {}

/**
 * The snapshot that a step of a chart gives, and the names of the actions that it would run.
 * XState's `transition()` tells the same, but builds an actor and a system for each answer.
 */
export function dryRun(step: (scope: AnyActorScope) => AnyMachineSnapshot): [AnyMachineSnapshot, string[]] {
  const actions: string[] = [];
  const snapshot = step({
    self,
    id: self.id,
    sessionId: self.sessionId,
    system: self.system,
    logger: ignore,
    defer: ignore,
    emit: ignore,
    stopChild: ignore,
    actionExecutor: ({ type }) => void actions.push(type),
  });
  return [snapshot, actions];
}
