// What people paste or dump from their own machines: page tables, MPU registers and ranges to plan.
import { readMpuDump } from '../../src/diagnose/mpu/dump.js';
import { explainAddress, explainMpu } from '../../src/diagnose/mpu/explain.js';
import { planMpu } from '../../src/diagnose/mpu/plan.js';
import { formatAddress, formatExplanation, formatPlan } from '../../src/diagnose/mpu/report.js';
import { readRequests } from '../../src/diagnose/mpu/requests.js';
import { formatAnswer } from '../../src/diagnose/translate/report.js';
import { translate } from '../../src/diagnose/translate/translate.js';
import { hex } from '../../src/hardware/memory/page.js';
import { boundary, mutateBinary, mutateText } from './mutate-bytes.js';
import { mutateJson } from './mutate-json.js';

/** `words` are 32-bit words by their offset in the dump. `at` is an address that they map. */
const TABLES = [
  {
    mmu: 'aarch64',
    base: 0x4000_0000,
    size: 0x3000,
    registers: { ttbr0_el1: 0x4000_0000, ttbr1_el1: 0x4000_0000, tcr_el1: 0x8019_0019, sctlr_el1: 1 },
    words: { 0: 0x4000_1003, 0x1000: 0x4000_2003, 0x1008: 0x4020_0481, 0x2008: 0x4800_0443 },
    at: 0x1abc,
  },
  {
    mmu: 'ia32',
    base: 0,
    size: 0x3000,
    registers: { cr3: 0x1000, cr0: 0x8001_0011, cr4: 0x10, error_code: 5 },
    words: { 0x1000: 0x2007, 0x1c00: 0x40_0083, 0x1ffc: 0x1003, 0x2004: 0x9005 },
    at: 0x1abc,
  },
  {
    mmu: 'ppc32',
    base: 0x1_0000,
    size: 0x1_0000,
    registers: { sdr1: 0x1_0000, sr1: 0x2000_0123, dbat1u: 0xc000_0006, dbat1l: 2, msr: 0x30 },
    words: { 0x4988: 0x8000_9181, 0x498c: 0x77_7001, 0xb680: 0x8000_91c1, 0xb684: 0x77_8001 },
    at: 0x1040_5000,
    isBigEndian: true,
  },
];

const MPU_DUMPS = [
  '[  3.141] MemManage: CFSR=0x00000082 MMFAR=0x20000404\n[  3.142] MPU_CTRL=0x5\n' +
    'region 0: RBAR=0x20000000 RASR=0x1600001f\nregion 1: RBAR=0x20000001 RASR=0x13000219\n',
  '0x08000000 0x06020027\n3: 20004003, 13000013\n',
  'region,RASR,RBAR\n0,0x06020027,0x08000000\n1,0x13000013,0x20004000\n',
  '0xe000ed90:\t0x00000800\t0x00000001\t0x00000000\t0x20004000\n0xe000eda0:\t0x13000013\n',
  '$1 = {CTRL = 5, RNR = 1, RBAR = 536887297, RASR = 318767123}\n',
  'MPU->RNR = 1;\nMPU->RBAR = 0x20004000UL;\nMPU->RASR = 0x13000013UL;\n',
  '-------MPU------\nb:08000000, sz:2**20, attr:0602\nb:20004000, sz:2**10, attr:1300\n',
  { ctrl: 5, regions: [{ region: 3, rbar: '0x20004000', rasr: 318767123 }] },
  [['0x08000010', '0x06020027']],
];

const MPU_REQUESTS = [
  'flash 0x08000000+384K rx\nram 0x20000000-0x20017fff rw/r write-back\nguard 0x20000400+32 none\n',
  '0x20000020+0x7fc0:rw\n0x40000000+512M:rw/none:device\n0x20001000+96:r\n',
  [
    { name: 'ram', start: '0x20000000', size: '96K', rights: 'rw/r', memory: 'write-back' },
    { start: 0x2000_0400, end: 0x2000_0420, rights: 'none' },
  ],
];

function damagedMemory(random, { size, words, isBigEndian }) {
  const memory = Buffer.alloc(size);
  const entries = Object.entries(words).map(([offset, word]) => ({ offset: Number(offset), size: 8, word }));
  for (const { offset, word } of entries)
    memory[isBigEndian ? 'writeUInt32BE' : 'writeUInt32LE'](word, offset);
  // A table that is full of one descriptor has the most paths through it.
  const { offset } = random.pick(entries);
  if (random.below(50) === 0) memory.fill(Buffer.from(memory.subarray(offset, offset + 8)));
  return mutateBinary(random, memory, entries);
}

function damagedListing(random, { base, words }) {
  const wordAt = (offset) => `0x${(words[offset] ?? 0).toString(16).padStart(8, '0')}`;
  const offsets = Object.keys(words).map(Number);
  const lines = offsets.map((offset) => `${hex(base + offset)}:\t${wordAt(offset)}\t${wordAt(offset + 4)}\n`);
  return mutateText(random, lines.join(''));
}

function damagedPaste(random, samples) {
  const sample = random.pick(samples);
  if (typeof sample === 'string') return mutateText(random, sample);
  if (random.below(4) === 0) return mutateText(random, JSON.stringify(sample, null, 1));
  return Buffer.from(JSON.stringify(mutateJson(random, sample, samples)));
}

export function dump({ files }) {
  return (random) => {
    const sample = random.pick(TABLES);
    const content = random.pick([damagedMemory, damagedListing])(random, sample);
    const sometimesWrong = (value) =>
      hex(random.below(10) > 0 ? value : random.pick([0n, BigInt(value)]) ^ boundary(random));
    const question = {
      dump: files.save('dump', content),
      mmu: sample.mmu,
      base: sometimesWrong(sample.base),
      reg: Object.entries(sample.registers).map(([name, value]) => `${name}=${sometimesWrong(value)}`),
      at: random.pick([undefined, sometimesWrong(sample.at)]),
    };
    return () => formatAnswer(translate(question));
  };
}

export function mpuExplain({ files }) {
  return (random) => {
    const paste = damagedPaste(random, MPU_DUMPS);
    const path = files.save('mpu.txt', paste);
    return () => {
      const read = readMpuDump(paste, path);
      return formatExplanation(explainMpu(read)) + formatAddress(explainAddress(read, 0x2000_4000));
    };
  };
}

export function mpuPlan({ files }) {
  return (random) => {
    const paste = damagedPaste(random, MPU_REQUESTS);
    const path = files.save('ranges.txt', paste);
    const options = { regions: random.pick([1, 8, 16]), hasBackground: random.pick([true, false]) };
    return () => formatPlan(planMpu(readRequests(paste, path), options));
  };
}
