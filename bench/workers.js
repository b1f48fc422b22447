// What a second worker thread gives to a machine of four CPUs.
import { commandsFor } from './support/guests.js';
import { formatRatio, formatSeconds, interleavedMedians, printTable } from './support/measure.js';

const ROUNDS = 3;

const rows = [];
for (const workload of ['busy-processes', 'churning-threads']) {
  const { qemu, corewalk } = commandsFor('memory.c', workload);
  // For the checksum.
  await qemu();
  const on = (workers) => () => corewalk('--cpus=4', `--workers=${workers}`);
  const tasks = { one: on(1), two: on(2), copies: () => Promise.all([on(1)(), on(1)()]) };
  const { one, two, copies } = await interleavedMedians(tasks, ROUNDS);
  const [speedUp, ofCopies] = [one / two, (2 * one) / copies];
  rows.push([
    workload,
    ...[one, two].map(formatSeconds),
    ...[speedUp, ofCopies, speedUp / ofCopies].map(formatRatio),
  ]);
}
printTable(['workload', 'one worker', 'two', 'speed-up', 'of two independent copies', 'ratio'], rows);
