import { describe, expect, test } from 'vitest';
import { readMpuDump } from '../../../src/diagnose/mpu/dump.js';
import { InputError } from '../../../src/input/input-error.js';

const read = (text) => readMpuDump(Buffer.from(text), 'paste');
const regionsOf = (dump) => dump.regions.map(({ number, rbar, rasr }) => [number, rbar - (rbar % 32), rasr]);

const TWO_REGIONS = [
  [0, 0x0800_0000, 0x0602_0027],
  [1, 0x2000_4000, 0x1300_0013],
];

const FORMS = {
  'bare pairs': '0x08000000 0x06020027\n0x20004000 0x13000013',
  'pairs without 0x': '08000010 06020027\n20004011 13000013',
  'pairs as %x prints them': '8000000 6020027\n20004001 13000013',
  'numbered pairs, out of order': '1: 0X20004000, 0X13000013\n0: 0X08000000, 0X06020027',
  'bracketed numbers': '[0] 08000000 06020027\n[1] 20004001 13000013',
  labels: 'RBAR=0x08000000 RASR=0x06020027\nrbar: 20004000, rasr: 13000013',
  'RASR first': 'Region 0: RASR 0x06020027 RBAR 0x08000000\nRegion 1: RASR 0x13000013 RBAR 0x20004001',
  'the region last': 'RBAR=20004001 RASR=13000013 (region 1)\nRBAR=08000000 RASR=06020027 (region 0)',
  'separate lines':
    'MPU_RBAR = 0x08000000\nMPU_RASR = 0x06020027\n\nMPU_RBAR = 0x20004001\nMPU_RASR = 0x13000013',
  headings:
    'Region #1\n  RBAR 0x20004000\n  RASR 0x13000013\nRegion #0\n  RASR 0x06020027\n  RBAR 0x08000000',
  'indexed labels': 'RBAR[1]=0x20004000\nRASR[1]=0x13000013\nMPU_RBAR0 = 0x08000000\nMPU_RASR0 = 0x06020027',
  'one label for both': 'mpu0 RBAR/RASR: 08000000/06020027\nmpu1 RBAR/RASR: 20004000/13000013',
  'base and attr': 'r0 base=0x08000000 attr=0x06020027\nr1 base=0x20004000 attr=0x13000013',
  'labels with addresses':
    'MPU_RBAR (0xE000ED9C) = 0x08000000\nMPU_RASR (0xE000EDA0) = 0x06020027\n' +
    '0xE000ED9C: MPU_RBAR 0x20004001\n0xE000EDA0: MPU_RASR 0x13000013',
  'a table with RASR first':
    '| # | RASR | RBAR |\n|---|---|---|\n| 0 | 0x06020027 | 0x08000000 |\n| 1 | 0x13000013 | 0x20004000 |',
  'C statements':
    'MPU->RNR = 1;\nMPU->RBAR = 0x20004000UL;\nMPU->RASR = 0x13000013UL;\n' +
    'MPU->RNR = 0;\nMPU->RBAR = 0x0800_0000u;\nMPU->RASR = 0x06020027u;',
  'a C table': '{ 0x08000010UL, 0x06020027UL }, // flash\n{ .RBAR = 0x20004011, .RASR = 0x13000013 },',
  'disabled rows': '0x08000010 0x06020027\n0x20004011 0x13000013\n0x00000000 0x00000000',
  'GDB, a region at a time':
    '(gdb) set *(int *)0xE000ED98 = 0\n(gdb) x/8wx 0xE000ED9C\n' +
    '0xe000ed9c:\t0x08000000\t0x06020027\t0x08000000\t0x06020027\n0xe000edac:\t0x08000000\t0x06020027\t0x08000000\t0x06020027\n' +
    '(gdb) set *(int *)0xE000ED98 = 1\n(gdb) x/8wx 0xE000ED9C\n' +
    '0xe000ed9c:\t0x20004001\t0x13000013\t0x20004001\t0x13000013\n0xe000edac:\t0x20004001\t0x13000013\t0x20004001\t0x13000013',
  'GDB, in bytes and giants':
    '0xe000ed9c:\t0x00\t0x00\t0x00\t0x08\t0x27\t0x00\t0x02\t0x06\n0xe000ed9c:\t0x1300001320004001',
  "GDB's print":
    '(gdb) p/x MPU->RBAR\n$1 = 0x8000000\n(gdb) p/x MPU->RASR\n$2 = 0x6020027\n$3 = {RBAR = 0x20004001, RASR = 0x13000013, RBAR_A1 = 0x20004001, RASR_A1 = 0x13000013}',
  "GDB's print in decimal":
    '$1 = {RNR = 0, RBAR = 134217728, RASR = 100794407}\n$2 = {RNR = 1, RBAR = 536887297, RASR = 318767123}',
  'a table in memory': '0x20000100 <mpu_table>:\t0x08000010\t0x06020027\t0x20004011\t0x13000013',
  OpenOCD:
    '> mww 0xe000ed98 0\n> mdw 0xe000ed9c 2\n0xe000ed9c: 08000000 06020027 \n' +
    '> mww 0xe000ed98 1\n> mdw 0xe000ed9c 2\n0xe000ed9c: 20004001 13000013 ',
  'aliases that differ': '0xe000ed9c: 08000010 06020027 20004011 13000013',
  'J-Link': 'J-Link>mem32 E000ED9C 2\nE000ED9C = 08000000 06020027\nE000ED9C = 20004001 13000013',
  F9: 'MEM: o fpage UTEXT [b:2000f000, sz:2**8]\n-------MPU------\nb:08000000, sz:2**20, attr:0602\nb:20004000, sz:2**10, attr:1300',
};

const JSON_FORMS = [
  '{"regions": [{"rbar": "0x08000000", "rasr": "0x06020027"}, {"RBAR": 536887296, "RASR": 318767123}]}',
  '[{"region": 1, "MPU_RBAR": "20004000", "MPU_RASR": "13000013"}, {"number": 0, "rbar": "0x08000000", "rasr": "0x06020027"}]',
  '```json\n// from the board\n[["0x08000010", "0x06020027"], ["0x20004011", "0x13000013"]]\n```',
];

const NOISE = [
  'Booting image 0x08004000, 16 regions free',
  'SysTick CTRL=0x00000000 type 3',
  'r0 0x20001000 r1 0x00000013 lr 0x08000123',
  'pc/sp: 0x08000456 0x20003ff0',
  '0x20003ff0: 0x00000000 0x03000013',
  'MPU regions: 8',
  'MPU 1 enabled',
  'fault in region 3',
].join('\n');

const eachLine = (text, change) => text.split('\n').map(change).join('\n');
const SAVINGS = {
  'no change': (text) => text,
  'upper case': (text) => text.toUpperCase(),
  'CRLF and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'colour codes': (text) => eachLine(text, (line) => `\x1b[1;31m${line}\x1b[0m`),
  'kernel timestamps': (text) => eachLine(text, (line) => `[   12.345678] ${line}`),
  'ISO timestamps': (text) => eachLine(text, (line) => `2024-03-01T09:08:07.123Z ${line}`),
  "a serial monitor's timestamps": (text) => eachLine(text, (line) => `09:08:07.123 -> ${line}`),
  'hours and minutes': (text) => eachLine(text, (line) => `09:08 ${line}`),
  'other log lines': (text) => `${NOISE}\n${text}\n${NOISE}`,
  'bytes garbled at reset': (text) => Buffer.concat([Buffer.from([0xff, 0, 0xfe, 10]), Buffer.from(text)]),
};

describe.each(Object.entries(FORMS))('%s', (_name, text) => {
  test.each(Object.entries(SAVINGS))('is read with %s', (_saving, save) => {
    const dump = read(save(text));
    expect(regionsOf(dump)).toEqual(TWO_REGIONS);
    expect(dump.warnings).toEqual([expect.stringMatching(/no CTRL.*ENABLE and PRIVDEFENA/)]);
    expect(dump.ctrl).toBe(5);
  });
});

test.each(JSON_FORMS)('reads %s', (text) => {
  expect(regionsOf(read(text))).toEqual(TWO_REGIONS);
  expect(regionsOf(read(SAVINGS['UTF-16'](text)))).toEqual(TWO_REGIONS);
});

test.each([
  'MPU_CTRL = 0x00000001\nRBAR=0x20004000 RASR=0x13000013',
  'ctrl 1\n0x20004000 0x13000013',
  'CTRL: 0x1 RNR: 0\n0x20004000 0x13000013',
  '[00:00:01.000,000] <err> os: CTRL=1\n[00:00:01.000,000] <err> os: RBAR=20004000 RASR=13000013\nuart: ctrl=7',
  '0xe000ed90:\t0x00000800\t0x00000001\t0x00000000\t0x20004000\n0xe000eda0:\t0x13000013',
  '{"ctrl": 1, "regions": [{"rbar": "0x20004000", "rasr": "0x13000013"}]}',
])('finds CTRL in %j', (text) => {
  expect(read(text)).toMatchObject({ ctrl: 1, warnings: [], regions: [{ number: 0, rasr: 0x1300_0013 }] });
});

test("pairs behind a logger's prefix are read where nothing else is", () => {
  expect(regionsOf(read(eachLine(FORMS['bare pairs'], (line) => `INFO main: ${line}`)))).toEqual(TWO_REGIONS);
});

describe('says what it doubts', () => {
  test.each([
    [
      'region 2: RBAR=0x20004015 RASR=0x13000013',
      [5],
      /number 5, which is not its row's \(2\).*programs region 5/,
    ],
    ['region 2: RBAR=0x20004005 RASR=0x13000013', [2], /number 5, which is not its row's \(2\)/],
    ['0x08000010 0x06020027\n0x20004010 0x13000013', [0], /number 0, which is not its row's \(1\)/],
    ['0x08000010 0x06020027\n0x20004015 0x13000013', [0, 5], /number 5, which is not its row's \(1\)/],
    ['0xe000ed9c: 20004003 13000013 20004003 13000013', [3], /the one region that RNR selects/],
    ['RBAR=0x08000000\nRBAR=0x20004000 RASR=0x13000013', [0], /RBAR on line 1 has no RASR/],
    ['0x08000000 0x06020027\nheap: 0x20004000 0x00000013', [0], /pair on line 2 is left out/],
    [`${FORMS.F9}\n-------MPU------\nb:20004000, sz:2**10, attr:1300`, [0], /Another dump starts on line 5/],
  ])('%j', (text, numbers, warning) => {
    const dump = read(text);
    expect(dump.regions.map(({ number }) => number)).toEqual(numbers);
    expect(dump.warnings.join('\n')).toMatch(warning);
  });
});

test.each([
  ['Region 0: RBAR=0x20000003 RLAR=0x2000ffe1', /ARMv8-M/],
  ['# RBAR RLAR\n0 0x20000003 0x2000ffe1', /ARMv8-M/],
  ['0x08000006 0x080fffe1\n0x20000003 0x2000ffe3', /ARMv8-M/],
  ['0x00000006 0x0007ffe1', /ARMv8-M/],
  ['0xe000ed9c: 20000003 2000ffe1 00000000 00000000', /ARMv8-M/],
  ['0xe000ed9c: 10000003 10000101\n0xe000edc0: 0044ffaa', /ARMv8-M/],
  ['[{"rbar": "0x20000003", "rlar": "0x2000ffe1"}]', /ARMv8-M/],
  ['rbar=0 '.repeat(1000), /limit of 4096 characters/],
  ['', /holds no MPU region/],
  [NOISE, /holds no MPU region/],
  ['0x01 garbled 0x13000013', /holds no MPU region/],
  ['0x01 faded 0x13000013', /holds no MPU region/],
  ['0x13000013 0x20004000', /If RASR comes first/],
  ['RBAR=0x120004000 RASR=0x13000013', /line 1: 0x120004000 does not fit/],
  ['MPU->RBAR = 0x20004000 | (1 << 4) | 3;', /C expression/],
  ['b:20004000, sz:2**40, attr:1300', /line 1.*"sz"/],
  ['region 16: RBAR=0x20004000 RASR=0x13000013', /region 16, but the MPU has 16/],
  ['MPU_TYPE=0x800\n0x2000401c 0x13000013', /region 12, but the MPU has 8/],
  ['{"regions": [{"rbar": 1}]}', /regions\[0\] has no "rasr"/],
  ['{"regions": [{"rbar": -1, "rasr": 0}]}', /not a 32-bit value/],
  ['{"regions": [', /bad JSON/],
  [Buffer.from([0, 1, 2, 3, 255, 0, 0, 0]), /UTF/],
])('refuses bad input %#', (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});
