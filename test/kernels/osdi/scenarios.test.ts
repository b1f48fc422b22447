/** test/scenarios runs every built-in scenario on both engines. These look at what some of them show. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { pictureOf } from '../../../src/hardware/screen.js';
import { osdiProgram } from '../../../src/guest/osdi/program.js';
import { program, run, stress } from '../../../src/index.js';
import { osdiPaging } from '../../../src/kernels/osdi/translation.js';
import { OSDI_SCENARIOS } from '../../../src/scenarios/osdi/catalogue.js';
import { corewalk, folderWith, ROOT } from '../../cli/command.js';
import { newcArchive } from '../../input/archives.js';
import { builtIn, ENGINES, runBody, runClean } from './running.js';

const folder = folderWith({
  'first.img': osdiProgram((p) => void p.syscall('exec', p.string('second.img'), 0), 'raw').image,
  'initramfs.cpio': newcArchive({ './second.img': osdiProgram((p) => p.print('second\n'), 'raw').image }),
  'broken.cpio': '070701',
});

it('the table of requirements names every scenario, and no other', () => {
  const named = readFileSync(join(ROOT, 'docs/osdi.md'), 'utf8').match(/(?<=^\|.*`)osdi-[a-z-]+(?=`)/gm);
  expect(new Set(named)).toEqual(new Set(OSDI_SCENARIOS.map(({ name }) => name)));
});

it("boots with the lab's registers and maps", async () => {
  const { stdout } = await runClean(builtIn('osdi-boot'));
  const lines = [
    `TCR_EL1 = 0x${(((64 - 48) << 0) + ((64 - 48) << 16) + 0b10 * 2 ** 30).toString(16)}`,
    `MAIR_EL1 = 0x${(0b01000100 << 8).toString(16)}`,
    '    0x40000000 is 0x40000000, in 1 GiB of device memory',
    '0xffff000000080000 is 0x80000, in 1 GiB of device memory',
    '0xffff000000080000 is 0x80000, in 2 MiB of normal memory',
    '0xffff00003f000000 is 0x3f000000, in 2 MiB of device memory',
    '0x80000 faults',
  ];
  expect(stdout).toMatch(new RegExp(lines.join('\n.*'), 's'));
  expect((await runClean(builtIn('osdi-boot-pages'))).stdout).toMatch(/515 table frames.*4 KiB of normal/s);
});

it("gives user pages the lab's descriptor bits", () => {
  const { format } = osdiPaging({ mmu: 'aarch64', addressBits: 48 });
  const bits = (...numbers) => numbers.reduce((sum, bit) => sum + (1n << BigInt(bit)), 0x12345003n);
  expect(format.page(0x12345, 3)).toBe(bits(54, 53, 10, 6, 2));
  expect(format.page(0x12345, 5)).toBe(bits(53, 10, 7, 6, 2));
});

it('flushes the whole TLB at a switch of address space', async () => {
  const missesWith = async (turns) => {
    const body = (p) => {
      p.syscall('fork');
      p.repeat(turns, () => void p.syscall('schedule'));
    };
    return (await runBody(body, { machine: { cpus: 1 } })).stats.tlbMisses;
  };
  expect((await missesWith(15)) - (await missesWith(5))).toBe(2 * 10);
});

it.each(ENGINES)('--screen saves what was drawn on the %s engine', async (engine) => {
  const file = join(folder, `${engine}.png`);
  expect(await corewalk(['run', 'osdi-framebuffer', '--engine', engine, '--screen', file])).toMatchObject({
    status: 0,
  });
  const { width, height, data } = decode(readFileSync(file));
  const pixel = (x, y) => [...data.subarray((y * width + x) * 3, (y * width + x + 1) * 3)];
  expect([width, height]).toEqual([1024, 768]);
  expect([pixel(0, 0), pixel(32, 31), pixel(95, 0), pixel(96, 0), pixel(0, 32)]).toEqual([
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [0, 0, 0],
    [0, 0, 0],
  ]);
});

it.each([
  [16, true, [0x00, 0xf8, 0xe0, 0x07], [248, 0, 0, 0, 252, 0]],
  [24, false, [1, 2, 3, 4, 5, 6], [3, 2, 1, 6, 5, 4]],
])('reads pixels of %i bits', (depth, isRgb, bytes, rgb) => {
  const screen = { width: 1, height: 2, depth, isRgb, pitch: depth / 8, bytes: Uint8Array.from(bytes) };
  expect([...pictureOf(screen).rgb]).toEqual(rgb);
});

it.each([
  [
    ['--initramfs', 'initramfs.cpio', '--screen', 'none.png'],
    0,
    /second.*no program asked for a framebuffer/s,
  ],
  [['--initramfs', 'broken.cpio'], 2, /broken.cpio is truncated/],
  [['--screen', 'missing/screen.png'], 2, /missing.screen.png cannot be written/],
])('runs a raw image with %j', async (flags, status, output) => {
  const result = await corewalk(['run', 'first.img', '--kernel', 'osdi', ...flags], { cwd: folder });
  expect(result.stdout + result.stderr).toMatch(output);
  expect(result.status).toBe(status);
});

it.each([
  ['unix', osdiProgram((p) => p.instruction(0, p.syscall('fork')))],
  ['osdi', program((p) => p.instruction(0, p.syscall('getpid')))],
])("hints at --kernel when %s gets another kernel's call", async (kernel, { image }) => {
  const { messages } = await run({ kernel, program: { image } }, { engine: 'deterministic' });
  expect(messages).toEqual([expect.stringContaining('--kernel')]);
});

it.each(['osdi-copy-on-write', 'osdi-reclaim', 'osdi-signals'])('%s is clean under stress', async (name) => {
  expect(await stress(builtIn(name), { runs: 20, seed: 1, workers: 1 })).toMatchObject({
    ok: true,
    runs: 20,
  });
});
