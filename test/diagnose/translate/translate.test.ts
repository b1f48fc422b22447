import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { formatAnswer } from '../../../src/diagnose/translate/report.js';
import { translate } from '../../../src/diagnose/translate/translate.js';
import { InputError } from '../../../src/input/input-error.js';

const folder = mkdtempSync(join(tmpdir(), 'corewalk-translate-'));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

function saved(content) {
  const path = join(folder, String(files++));
  writeFileSync(path, content);
  return path;
}

/** A sparse file with these 32-bit words at these offsets. */
function raw(size, words, order = 'LE') {
  const path = saved('');
  const file = openSync(path, 'r+');
  ftruncateSync(file, size);
  for (const [offset, value] of words) {
    const bytes = Buffer.alloc(4);
    bytes[`writeUInt32${order}`](value);
    writeSync(file, bytes, 0, 4, offset);
  }
  closeSync(file);
  return path;
}

const rowsOf = ({ mappings }) =>
  mappings.map(({ virtual, size, physical, privileged, unprivileged }) => [
    virtual,
    size,
    physical,
    privileged,
    unprivileged,
  ]);

function expectRefusal(question, message) {
  expect(() => translate(question)).toThrow(InputError);
  expect(() => translate(question)).toThrow(message);
}

describe('aarch64', () => {
  // 39-bit addresses: two user pages in a row, one with AF clear, and a read-only 2 MiB block.
  const words = [
    [0, 0x4000_1003],
    [0x1000, 0x4000_2003],
    [0x1008, 0x4020_0481],
    [0x2008, 0x4800_0443],
    [0x2010, 0x4800_1443],
    [0x2018, 0x4800_2043],
  ];
  const reg = ['TTBR0_EL1=0x40000000', 'tcr_el1=0x800019'];
  const question = { mmu: 'AArch64', base: '0x40000000', reg, dump: raw(0x3000, words) };

  test('shows each level, then the address and rights', () => {
    const answer = translate({ ...question, at: '0x2abc' });
    expect(answer).toMatchObject({
      physical: '0x48001abc',
      privileged: 'rw-',
      unprivileged: 'rwx',
      fault: null,
    });
    expect(answer.steps.map(({ name }) => name)).toEqual([
      'TTBR0_EL1',
      'level 1 [0]',
      'level 2 [0]',
      'level 3 [2]',
    ]);
    expect(formatAnswer(answer)).toContain('AP[1]=1 AP[2]=0 SH=0 AF=1');
    expect(formatAnswer(answer)).toContain('\n  level 1 [0]  at 0x40000000  0x40001003');
  });

  test.each([
    [{ at: '0x0' }, null, /translation fault at level 3 \(ESR_EL1 0x96000007\)/],
    [{ at: '0x40000000' }, null, /translation fault at level 1/],
    [{ at: '0x8000000000' }, null, /translation fault at level 0/],
    [{ at: '0x3000' }, null, /access flag fault at level 3/],
    [{ at: '0x200008', access: 'write' }, '0x40200008', /permission fault at level 2 \(ESR_EL1 0x9600004e\)/],
    [{ reg: [...reg, 'esr=0x9200000e,far=0x200008'] }, '0x40200008', /ESR_EL1 0x9200000e/],
  ])('gives the exact fault for %j', (more, physical, fault) => {
    expect(translate({ ...question, ...more })).toMatchObject({
      physical,
      fault: expect.stringMatching(fault),
    });
  });

  test('lists the mappings, merged', () => {
    expect(rowsOf(translate(question))).toEqual([
      ['0x1000', 0x2000, '0x48000000', 'rw-', 'rwx'],
      ['0x3000', 0x1000, null, '---', '---'],
      ['0x200000', 0x20_0000, '0x40200000', 'r-x', '--x'],
    ]);
  });

  test('lists the upper range', () => {
    const answer = translate({ ...question, reg: ['ttbr1_el1=0x40000000', 'tcr_el1=0x80190080'] });
    expect(formatAnswer(answer)).toContain('0xffffff8000001000-0xffffff8000002fff');
  });

  test("reads GDB's text, with only the descriptors of one walk", () => {
    const text =
      '(gdb) x/gx 0x40000000\n0x40000000 <pgd>:\t0x0000000040001003\n' +
      '\x1b[34m0x40001000\x1b[m:\t0x40002003\t0x00000000\n' +
      '[10:11:12] 0x40002000:\t0x0000000000000000\t0x0000000048000443\n';
    for (const content of [text, Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')]) {
      const listed = { ...question, base: undefined, dump: saved(content) };
      expect(translate({ ...listed, at: '0x1004' }).physical).toBe('0x48000004');
      expect(translate(listed).warnings.join()).toMatch(/outside the dump at 0x40002010/);
      expectRefusal({ ...listed, at: '0x2000' }, /leaves the dump at 0x40002010/);
    }
  });

  test("moves a listing of the kernel's own addresses to --base", () => {
    const dump = saved('0xffff800000a00000 <swapper_pg_dir>:\t0x0000000080000401\n');
    expect(translate({ ...question, dump, at: '0x1234' }).physical).toBe('0x80001234');
    expectRefusal({ ...question, dump, base: undefined }, /0xffff800000a00000.*--base/);
  });

  test('walks a dump far too large to read whole', () => {
    expect(translate({ ...question, dump: raw(2 ** 33, words), at: '0x1000' }).physical).toBe('0x48000000');
  });

  test('ends the listing of a table whose every entry points at itself', () => {
    const dump = raw(
      0x1000,
      Array.from({ length: 512 }, (_, index) => [index * 8, 0x4000_0403]),
    );
    const cyclic = { ...question, dump, reg: ['ttbr0_el1=0x40000000', 'tcr_el1=0x800010'] };
    const { mappings, warnings } = translate(cyclic);
    expect(mappings.reduce((sum, { size }) => sum + size, 0)).toBe(2 ** 48);
    expect(mappings.at(-1).note).toMatch(/table at 0x40000000 again/);
    expect(warnings[0]).toMatch(/descriptor at 0x40000000 points back at its own table/);
    expect(translate({ ...cyclic, at: '0x0' }).warnings).toEqual([warnings[0]]);
  });

  test.each([
    [{ reg: ['tcr_el1=0x19'], at: '0x1000' }, /TTBR0_EL1 is missing/],
    [{ reg: ['tcr_el1=0x19'] }, /TTBR0_EL1 is missing/],
    [{ reg: ['ttbr0_el1=0x40000000'] }, /TCR_EL1 is missing/],
    [{ reg: [reg[0], 'tcr_el1=0x190019'], at: '0xffffff8000000000' }, /TTBR1_EL1 is missing/],
    [{ reg: [reg[0], 'tcr_el1=0x4019'], at: '0x0' }, /64 KiB granule/],
    [{ reg: ['ttbr_el1=0'] }, /Did you mean "ttbr0_el1"/],
    [{ reg: ['ttbr0_el1'] }, /not a register and its value/],
    [{ reg: [...reg, 'tcr=0x10'] }, /two values/],
    [{ at: 'main' }, /--at: "main" is not a number/],
    [{ base: undefined }, /outside the dump at 0x40000000.*--base/],
    [
      { dump: raw(0x2000, words.slice(0, 3)), at: '0x1000' },
      /leaves the dump at 0x40002008, after 0x40001000/,
    ],
    [{ dump: saved('') }, /is empty/],
    [{ dump: saved('Cannot access memory at address 0x40000000\n') }, /is text, but has no line like/],
    [{ dump: join(folder, 'absent') }, /does not exist/],
    [{ dump: folder }, /is a directory/],
    [{ dump: undefined }, /Give a memory dump/],
    [{ mmu: undefined }, /--mmu/],
    [{ mmu: 'r4000' }, /software refills/],
    [{ mmu: 'armv7m' }, /mpu explain/],
  ])('refuses bad input %#', (more, message) => expectRefusal({ ...question, ...more }, message));
});

describe('ia32', () => {
  const dump = raw(0x3000, [
    [0x1000, 0x2007],
    [0x1c00, 0x0040_0083],
    [0x1ffc, 0x1003],
    [0x2004, 0x9005],
  ]);
  const question = { mmu: 'ia32', dump, reg: ['CR3=00001000 CR0=80010011 CR4=00000010'] };

  test('lists small pages, large pages and a recursive mapping', () => {
    const answer = translate(question);
    expect(rowsOf(answer)).toEqual([
      ['0x1000', 0x1000, '0x9000', 'r-x', 'r-x'],
      ['0xc0000000', 2 ** 22, '0x400000', 'rwx', '---'],
      ['0xffc00000', 0x1000, '0x2000', 'rwx', '---'],
      ['0xfff00000', 0x1000, '0x400000', 'rwx', '---'],
      ['0xfffff000', 0x1000, '0x1000', 'rwx', '---'],
    ]);
    expect(answer.warnings).toEqual([expect.stringMatching(/0x1ffc points back/)]);
  });

  test('gives the error code', () => {
    expect(translate({ ...question, at: '0xc0000010', unprivileged: true }).fault).toMatch(/error code 0x5/);
    expect(translate({ ...question, at: '0x5000' })).toMatchObject({
      physical: null,
      fault: expect.stringMatching(/not present/),
    });
  });

  test('says what it assumes, and what it cannot model', () => {
    expect(translate({ ...question, reg: ['cr3=0x1000'], at: '0x1000' }).warnings.join()).toMatch(
      /CR0.*WP.*CR4.*PSE/,
    );
    expectRefusal({ ...question, reg: ['cr3=0x1000', 'cr4=0x20'] }, /PAE/);
    expectRefusal({ ...question, reg: [] }, /CR3 is missing/);
    expectRefusal({ ...question, at: '0x100000000' }, /32 bits/);
  });
});

describe('ppc32', () => {
  // VSID 0x123 with page index 0x405 hashes to group 0x126, and with 0x406 to secondary group 0x2da.
  const dump = raw(
    0x2_0000,
    [
      [0x1_4988, 0x8000_9181],
      [0x1_498c, 0x0077_7001],
      [0x1_b680, 0x8000_91c1],
      [0x1_b684, 0x0077_8001],
    ],
    'BE',
  );
  const bat = ['dbat1u=0xc0000006', 'dbat1l=0x00000002'];
  const question = { mmu: 'ppc32', dump, reg: ['sdr1=0x10000', 'sr1=0x20000123', ...bat] };

  test('searches both groups, and lists pages and blocks', () => {
    const answer = translate({ ...question, at: '0x10406010' });
    expect(answer).toMatchObject({ physical: '0x778010', privileged: 'rwx', unprivileged: 'r-x' });
    expect(answer.steps.map(({ name }) => name)).toEqual(['SR1', 'primary group', 'secondary group [0]']);
    expect(translate({ ...question, at: '0x10407000' }).fault).toMatch(/DSISR 0x40000000/);
    expect(rowsOf(translate(question))).toEqual([
      ['0x10405000', 0x2000, '0x777000', 'rwx', 'r-x'],
      ['0xc0000000', 2 ** 18, '0x0', 'rw-', '---'],
    ]);
  });

  test("reads a listing's words as big-endian", () => {
    const listed = saved('0x14980:\t0x00000000\t0x00000000\t0x80009181\t0x00777001\n');
    expect(translate({ ...question, dump: listed, at: '0x10405000' }).physical).toBe('0x777000');
  });

  test('asks only for the registers that the walk needs', () => {
    expect(translate({ ...question, reg: bat, at: '0xc0020004' }).physical).toBe('0x20004');
    expectRefusal({ ...question, at: '0x30000000' }, /SR3 is missing/);
    expectRefusal({ ...question, reg: ['sr1=0x123'], at: '0x10000000' }, /SDR1 is missing/);
    expectRefusal({ ...question, reg: [bat[0]] }, /DBAT1L is missing/);
  });
});
