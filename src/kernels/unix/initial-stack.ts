import type { Random } from '../../actors/random.js';
import { Auxv, CLOCK_TICKS_PER_SECOND } from '../../guest/linux/index.js';
import { HWCAP } from '../../hardware/cpu/cores.js';
import { alignDown, PAGE_SIZE } from '../../hardware/memory/page.js';
import { textBytes } from './bytes.js';
import type { Invocation, Layout } from './layout.js';

const WORD = 8;
const STACK_ALIGNMENT = 16;
const RANDOM_BYTES = 16;
const PLATFORM = 'aarch64';

/** The bytes from a new program's SP to the stack's top: argc, argv, the environment, the auxiliary vector. */
export function initialStack(
  { path, argv, envp }: Invocation,
  layout: Layout,
  top: number,
  random: Random,
): Uint8Array {
  const noise = Uint8Array.from({ length: RANDOM_BYTES }, () => random.below(256));
  const blobs = [noise, ...[PLATFORM, path, ...argv, ...envp].map((text) => textBytes(`${text}\0`))];
  const blobStart = top - WORD - blobs.reduce((sum, blob) => sum + blob.length, 0);
  let next = blobStart;
  const [noiseAt, platformAt, pathAt, ...textsAt] = blobs.map((blob) => (next += blob.length) - blob.length);

  const { entry, programHeaders } = layout.executable;
  const auxiliary = [
    [Auxv.hwcap, HWCAP],
    [Auxv.pagesz, PAGE_SIZE],
    [Auxv.clktck, CLOCK_TICKS_PER_SECOND],
    [Auxv.phdr, programHeaders.address],
    [Auxv.phent, programHeaders.size],
    [Auxv.phnum, programHeaders.count],
    [Auxv.entry, entry],
    ...[Auxv.base, Auxv.flags, Auxv.uid, Auxv.euid, Auxv.gid, Auxv.egid, Auxv.secure].map((key) => [key, 0]),
    [Auxv.random, noiseAt],
    [Auxv.execfn, pathAt],
    [Auxv.platform, platformAt],
    [Auxv.null, 0],
  ];
  const endOfList = 0;
  const words = [
    argv.length,
    ...textsAt.toSpliced(argv.length, 0, endOfList),
    endOfList,
    ...auxiliary.flat(),
  ];

  const sp = alignDown(blobStart - words.length * WORD, STACK_ALIGNMENT);
  const stack = Buffer.alloc(top - sp);
  words.forEach((word, index) => stack.writeBigUInt64LE(BigInt(word), index * WORD));
  stack.set(Buffer.concat(blobs), blobStart - sp);
  return stack;
}
