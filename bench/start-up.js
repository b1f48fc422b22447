// The time and peak resident memory of a whole command whose guest does next to nothing.
import { commandsFor } from './support/guests.js';
import { command, interleavedMedians, printTable } from './support/measure.js';

const ROUNDS = 7;
/** Node counts in KiB, over all the threads of the process. */
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS))`;

const corewalk = (line) => [`run ${line}`, ['dist/cli.js', 'run', ...line.split(' ')]];
const commands = [
  ['node -e 0', ['-e', '0']],
  ['run a C program', commandsFor('memory.c', 'nothing').argumentsOf()],
  corewalk('fork-cow --engine deterministic'),
  corewalk('fork-cow'),
  corewalk('fork-cow --memory 1GiB'),
  corewalk('fork-cow --memory 1GiB --cpus 128 --workers 2'),
  corewalk('examples/fork.ts'),
];

const tasks = commands.map(([name, args]) => [name, () => command(process.execPath, ...args)]);
const seconds = await interleavedMedians(Object.fromEntries(tasks), ROUNDS);
const rows = commands.map(([name, args]) => {
  const peak = command(process.execPath, '--import', REPORT_PEAK, ...args)
    .trim()
    .split('\n')
    .at(-1);
  const ratio = seconds[name] / seconds['node -e 0'];
  return [name, seconds[name].toFixed(2), `${ratio.toFixed(1)}×`, ((peak * 1024) / 1e6).toFixed(0)];
});
printTable(['command', 'seconds', 'of Node', 'peak MB'], rows);
