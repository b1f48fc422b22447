import { SharedMemory } from '../../actors/shared-memory.js';
import { chartsFor } from '../scenario/charts.js';
import type { WorkerControl } from './protocol.js';
import { WorkerLoop } from './worker-loop.js';

export function createWorkerControl(): WorkerControl {
  let memory: SharedMemory;
  let loop: WorkerLoop;
  return {
    async start(setup, newMemory) {
      if (newMemory) memory = new SharedMemory(newMemory);
      loop = new WorkerLoop(setup, memory, await chartsFor(setup.plan));
      return { counters: loop.machine.board.counters.offset, footprint: loop.machine.footprint() };
    },
    run: () => loop.run(),
    query: () => ({ cpus: loop.machine.board.counters.perCpu(), remains: loop.machine.remains() }),
  };
}
