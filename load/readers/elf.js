// Executables, through every kernel's loader and through the calls that start another program.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileHeader, SectionType } from '../../src/guest/elf/format.js';
import { readSections, readSymbols } from '../../src/guest/elf/symbols.js';
import { program, programFor } from '../../src/index.js';
import { KERNELS } from '../../src/kernels/kernels.js';
import { mutateBinary } from './mutate-bytes.js';
import { runBriefly } from './use.js';

const FREESTANDING = '-O2 -nostdlib -ffreestanding -mno-outline-atomics';
const ROADRUNNER = `${FREESTANDING} -Iinclude/roadrunner include/roadrunner/start.c examples/roadrunner/copies.c`;
/** Only these have relocations, notes and thread-local storage. */
const GCC_BUILDS = [
  ['unix', '-O2 -static examples/write-barrier.c'],
  ['unix', '-O2 -static-pie examples/write-barrier.c'],
  ['roadrunner', `-static-pie ${ROADRUNNER}`],
  ['roadrunner', `-static -Wl,--emit-relocs ${ROADRUNNER}`],
  ['roadrunner', `-static -fno-pie -mcmodel=large -Wl,--emit-relocs ${ROADRUNNER}`],
  ['mobius', `${FREESTANDING} -static -Iinclude/mobius include/mobius/start.S examples/mobius.c`],
  ['f9', `${FREESTANDING} -static -Iinclude/f9 -Tinclude/f9/f9.ld include/f9/start.S examples/f9.c`],
  [
    'lukos',
    `${FREESTANDING} -static -Wl,-Ttext-segment=0 -Iinclude/lukos include/lukos/start.c examples/lukos/threads.c`,
  ],
];

/** The flags that choose another way of loading. */
const SETTINGS = { roadrunner: ['demand-paging=true'], mobius: ['commit=block'], f9: ['invalidAccess=kill'] };

/** Programs that start the guest's file /a.out. */
const LAUNCHERS = {
  unix: (p) => p.syscall('execve', p.string('/a.out'), p.buffer(8), p.buffer(8)),
  osdi: (p) => p.syscall('exec', p.string('/a.out'), 0),
};

function build(kernel, body) {
  return (kernel === 'unix' ? program(body) : programFor(kernel, body)).image;
}

function greet(p) {
  const answer = p.function('answer', () => p.load(p.global(42)));
  p.store(p.buffer(8192), 1);
  p.print(answer(), '\n');
}

function compiled(files) {
  return GCC_BUILDS.flatMap(([kernel, flags]) => {
    const path = files.save('compiled', '');
    const { error, status, stderr } = spawnSync('aarch64-linux-gnu-gcc', [...flags.split(' '), '-o', path]);
    if (error?.code === 'ENOENT') return [];
    if (status !== 0) throw new Error(`gcc ${flags} failed:\n${stderr}`, { cause: error });
    return [{ kernel, image: readFileSync(path) }];
  });
}

function tablesOf(image) {
  const { phoff, phnum, phentsize, shoff, shnum, shentsize } = fileHeader.read(image, 0);
  const programHeaders = { offset: phoff, size: phnum * phentsize };
  const isTable = ({ type, size }) =>
    size > 0 && type !== SectionType.progbits && type !== SectionType.nobits;
  const sections = readSections(image).filter(isTable);
  return [
    { offset: 0, size: fileHeader.size },
    { offset: shoff, size: shnum * shentsize },
    ...sections.flatMap((section) => [section, programHeaders]),
  ];
}

export function elf({ files, mayCompile }) {
  const built = KERNELS.map(({ name }) => ({ kernel: name, image: build(name, greet) }));
  const samples = [...built, ...(mayCompile ? compiled(files) : [])];

  return (random) => {
    const sample = random.pick(samples);
    const image = mutateBinary(random, sample.image, tablesOf(sample.image));
    const path = files.save('a.out', image);
    const own = KERNELS.find(({ name }) => name === sample.kernel);
    const { name: kernel, mmus } = random.below(5) > 0 ? own : random.pick(KERNELS);
    const flags = { kernel, mmu: random.pick(mmus), setting: random.pick([[], SETTINGS[kernel] ?? []]) };
    const launcher = random.below(3) === 0 && LAUNCHERS[kernel];
    return () => {
      readSymbols(image).describe(fileHeader.read(sample.image, 0).entry);
      if (!launcher) return runBriefly(path, flags);
      return runBriefly(files.save('launcher', build(kernel, launcher)), {
        ...flags,
        file: [`${path}:/a.out`],
      });
    };
  };
}
