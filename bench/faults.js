// First-touch page faults beside qemu-aarch64, whose faults are the host kernel's.
import { commandsFor } from './support/guests.js';
import { formatRatio, formatSeconds, interleavedMedians, printTable } from './support/measure.js';

/** As in bench/guests/memory.c. */
const PAGES = 2 ** 19;
const ROUNDS = 3;

const { qemu, corewalk } = commandsFor('memory.c', 'first-touch');
const tasks = { 'qemu-aarch64': qemu, corewalk: () => corewalk('--cpus=1', '--memory=2200MiB') };
const medians = await interleavedMedians(tasks, ROUNDS);
const rows = Object.entries(medians).map(([name, seconds]) => [
  name,
  formatSeconds(seconds),
  Math.round(PAGES / seconds),
  formatRatio(medians['qemu-aarch64'] / seconds),
]);
printTable(['command', 'time', 'faults a second', 'speed'], rows);
