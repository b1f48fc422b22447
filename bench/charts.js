// One step of the page-fault chart, from its table and on XState's own interpreter. Actions only count.
import { Bench } from 'tinybench';
import { createActor, createMachine } from 'xstate';
import { faultChart } from '../machines/paging/fault.js';
import { Actor } from '../src/actors/actor.js';
import { DONE } from '../src/actors/interpreter.js';
import { namesUsedBy } from '../src/actors/chart-features.js';
import { ChartLibrary } from '../src/actors/chart-library.js';
import { printTable } from './support/measure.js';

const STEPS = 1000;

// The chart goes round for ever, so that no actor's creation is timed.
const again = { on: { done: faultChart.config.initial } };
const states = Object.entries(faultChart.config.states).map(([name, { type, ...state }]) => [
  name,
  type === 'final' ? { ...state, ...again } : state,
]);
const chart = createMachine({ ...faultChart.config, states: Object.fromEntries(states) });

let calls = 0;
const behaviours = Object.fromEntries(
  [...namesUsedBy(chart).keys()].map((name) => [name, () => ++calls < 0]),
);

class Tabled extends Actor {
  static chart = chart;

  step() {
    this.interpreter.transition(DONE);
  }
}
Object.assign(Tabled.prototype, behaviours);

const tabled = new Tabled({ charts: new ChartLibrary(), plainCharts: false }).start();
const stock = createActor(chart.provide({ actions: behaviours, guards: behaviours })).start();
const tasks = {
  'stock XState': () => {
    for (let step = 0; step < STEPS; step++) stock.send(DONE);
  },
  table: () => {
    for (let step = 0; step < STEPS; step++) tabled.step();
  },
};

const work = Object.values(tasks).map((task) => {
  calls = 0;
  task();
  return calls;
});
if (work[0] !== work[1]) throw new Error(`The two ran different numbers of actions and guards: ${work}`);

const bench = new Bench({ time: 1000, throws: true });
for (const [name, task] of Object.entries(tasks)) bench.add(name, task);
await bench.run();
const microseconds = ({ result }) => (result.latency.p50 * 1000) / STEPS;
printTable(
  ['a step', 'µs', 'speed'],
  bench.tasks.map((task) => [
    task.name,
    microseconds(task).toFixed(3),
    `${(microseconds(bench.tasks[0]) / microseconds(task)).toFixed(0)}×`,
  ]),
);
