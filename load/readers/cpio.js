// Archives, as `--initramfs` unpacks them for a guest that then reads a file.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { program, programFor } from '../../src/index.js';
import { mutateBinary, mutateText } from './mutate-bytes.js';
import { runBriefly } from './use.js';

const AT_FDCWD = -100;
const BUFFER_BYTES = 512;

function readAndList(p) {
  const buffer = p.buffer(BUFFER_BYTES);
  const open = (path) => p.syscall('openat', AT_FDCWD, p.string(path), 0);
  p.syscall('read', open('/a.txt'), buffer, BUFFER_BYTES);
  for (const folder of ['/', '/sub']) p.syscall('getdents64', open(folder), buffer, BUFFER_BYTES);
}

export function cpio({ files }) {
  const lines = readFileSync('test/input/fixtures/cpio-archives.txt', 'utf8').trim().split('\n');
  const samples = lines.map((line) => Buffer.from(line.split(' ')[1], 'base64'));
  const mapFile = (p) => p.load(p.mmap({ length: 1, file: p.syscall('file_start', p.string('a.txt')) }));
  const guests = [
    { kernel: 'unix', path: files.save('unix-guest', program(readAndList).image) },
    { kernel: 'osdi', path: files.save('osdi-guest', programFor('osdi', mapFile).image) },
  ];
  const damages = [
    mutateText,
    mutateText,
    mutateBinary,
    (random, archive) => gzipSync(mutateText(random, archive)),
    (random, archive) => mutateBinary(random, gzipSync(archive)),
    (random, archive) => Buffer.concat([random.pick(samples), mutateText(random, archive)]),
  ];

  return (random) => {
    const initramfs = files.save('initramfs.cpio', random.pick(damages)(random, random.pick(samples)));
    const { kernel, path } = random.pick(guests);
    return () => runBriefly(path, { kernel, initramfs });
  };
}
