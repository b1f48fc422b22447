import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { program } from '../../src/index.js';
import { corewalk, folderWith, ROOT } from './command.js';

const hello = program((p) => p.print('hello\n')).image;
/** Offsets in an ELF header, from the System V ABI. */
const [CLASS, MACHINE, FIRST_SEGMENT_TYPE] = [4, 18, 64];
const [ELFCLASS32, EM_X86_64, PT_INTERP] = [1, 62, 3];

const stuck = (code: string) => `
  import { program, scenario, variant } from 'corewalk';
  export const faulty = variant({ chart: 'fault', actions: { fillWithZeros() { ${code} } } });
  export default scenario({
    variants: [{ module: import.meta.url, export: 'faulty' }],
    program: program((p) => p.store(p.mmap({ length: 4096 }), 1)),
  });`;

const cwd = folderWith({
  hello,
  truncated: hello.subarray(0, 100),
  narrow: hello.with(CLASS, ELFCLASS32),
  x86: hello.with(MACHINE, EM_X86_64),
  dynamic: hello.with(FIRST_SEGMENT_TYPE, PT_INTERP),
  empty: '',
  'main.c': 'int main() {}\n',
  'broken.json': '{ "program": "hello"\n  "args": [] }',
  'field.json': '{ "program": "hello", "machine": { "cpu": 2 } }',
  'no-kernel.js':
    "import { programFor } from 'corewalk'; export default { program: programFor('f9', () => {}) };",
  'replay.json': '{ "format": "corewalk-replay", "version": 1 }',
  'nothing.js': "import { program } from 'corewalk';",
  'dies.js': stuck('process.exit(7);'),
  'throws.js': stuck("throw new Error('not today');"),
  'loads-for-ever.js': `${stuck('')}
    import { isMainThread } from 'node:worker_threads';
    while (!isMainThread);`,
  fails: program((p) => p.exit(3)).image,
  forever: program((p) => p.loop(() => p.print('again\n'))).image,
  spins: program((p) => {
    p.print('started\n');
    p.loop(() => {});
  }).image,
  echo: program((p) => {
    const line = p.buffer(64);
    p.readLine(line, 64);
    p.print('got ', { text: line }, '\n');
  }).image,
});

describe.concurrent('corewalk', () => {
  it('runs the tour in one screen', async () => {
    const { status, stdout, stderr } = await corewalk(['run', 'tour']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Concurrent faults.*Fork.*Shootdown/s);
    expect(stderr).toMatch(/4 aarch64 CPUs.*worker thread.*frames are free again.*OK/s);
    expect((stdout + stderr).split('\n').length).toBeLessThanOrEqual(25);
  });

  it('gives its version', async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(await corewalk(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  });

  it('lists, as JSON, a scenario for every bug', async () => {
    const { scenarios, kernels, shootdowns, bugs } = JSON.parse((await corewalk(['list', '--json'])).stdout);
    expect(scenarios).toContainEqual(expect.objectContaining({ name: 'fork-cow', kernel: 'unix' }));
    expect(kernels[0]).toMatchObject({ name: 'unix', mmus: expect.arrayContaining(['aarch64']) });
    expect(shootdowns.map(({ name }) => name)).toContain('mask');
    for (const { scenario } of bugs) expect(scenarios.map(({ name }) => name)).toContain(scenario);
  });

  it.each(['1M', '1mb', '1 MiB', '0x100000'])('reads the size %s, and prints one object', async (size) => {
    const args = ['run', 'hello', '--memory', size, '--engine', 'deterministic', '--json'];
    const result = JSON.parse((await corewalk(args, { cwd })).stdout);
    expect(result).toMatchObject({
      ok: true,
      stdout: 'hello\n',
      digest: expect.any(String),
      processes: [{ pid: 1, exitCode: 0, signal: null }],
      violations: [],
      frames: { total: 255 },
      stats: { shootdowns: expect.any(Number), ipis: 0, swapOuts: 0, contextSwitches: expect.any(Number) },
    });
  });

  it('exits with 1 when the first process fails', async () => {
    const { status, stderr } = await corewalk(['run', 'fails'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining('Process 1 exited with 3.')]);
  });

  it.each(['fork.ts', 'unmap.js'])('runs examples/%s', async (name) =>
    expect((await corewalk(['run', `examples/${name}`])).status).toBe(0),
  );
});

describe.concurrent.each(['parallel', 'deterministic'])('the %s engine', (engine) => {
  const run = (args, options = {}) => corewalk(['run', ...args, '--engine', engine], { cwd, ...options });

  it('passes standard input on', async () => {
    expect(await run(['echo'], { input: 'café\n' })).toMatchObject({ status: 0, stdout: 'got café\n' });
  });

  it('gives a summary after --time', async () => {
    const { status, stderr } = await run(['forever', '--time', '300ms']);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Stopped: the time is up/)]);
  });

  it('gives a summary after Ctrl-C', async () => {
    const { status, stderr } = await run(['spins'], { onOutput: (child) => child.kill('SIGINT') });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/instructions.*Stopped: interrupted/s)]);
  });

  it('ends quietly when its reader has gone', async () => {
    const result = await run(['forever'], { onOutput: (child) => child.stdout.destroy() });
    expect(result).toMatchObject({ status: 1, stderr: '' });
  });

  it("names a variant's action that throws", async () => {
    const { status, stderr } = await run(['throws.js']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^corewalk: .*fillWithZeros.*not today\n$/)]);
  });
});

describe.concurrent('a worker', () => {
  it('that dies fails the run', async () => {
    const { status, stderr } = await corewalk(['run', 'dies.js'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Worker thread \d died.*7/)]);
  });

  it('that never starts does not outlast --time', async () => {
    const args = ['run', 'loads-for-ever.js', '--time', '100ms', '--workers', '1'];
    const { status, stderr } = await corewalk(args, { cwd });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/did not stop/)]);
  });
});

describe.concurrent('bad input gets one message and status 2', () => {
  it.each([
    ['run truncated', /truncated/],
    ['run narrow', /32-bit/],
    ['run x86', /x86/],
    ['run dynamic', /-static/],
    ['run empty', /empty/],
    ['run main.c', /main\.c.*ELF/],
    ['run ./missing', /missing/],
    ['run .', /folder|directory/],
    ['run fork-cwo', /fork-cow/],
    ['run hello --mmu arch64', /aarch64/],
    ['run tour --kernel osdi', /tour is built for the unix kernel/],
    ['run no-kernel.js', /Run it with --kernel f9/],
    ['run hello --cpus 257', /256/],
    ['run hello --memory lots', /lots/],
    ['run hello --set tlbEntrys=4', /tlbEntries/],
    ['run hello --set locks=region', /Give it with --setting\./],
    ['run hello --setting tlbEntries=4', /Give it with --set\./],
    ['run hello --setting prices.step=4', /Give it with --set\./],
    ['run hello --cpu 2', /--cpus/],
    ['run hello -v', /after --/],
    ['run replay.json', /corewalk replay/],
    ['run broken.json', /line 2/],
    ['run field.json', /cpus/],
    ['run nothing.js', /export default/],
    ['rnu hello', /run/],
  ])('%s', async (line, message) => {
    const { status, stdout, stderr } = await corewalk(line.split(' '), { cwd });
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
