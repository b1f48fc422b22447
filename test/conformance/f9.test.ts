import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { F9Call, F9Error, KIP, POOL_NAMES } from '../../src/guest/f9/abi.js';
import { run } from '../../src/index.js';
import { compileText } from './toolchain.js';
import { readFileSync } from 'node:fs';

const pathOf = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const FLAGS = ['-static', '-nostdlib', '-ffreestanding', '-Wall', '-Wextra', '-Werror'];
const F9 = ['-I', pathOf('include/f9'), '-T', pathOf('include/f9/f9.ld'), pathOf('include/f9/start.S')];
const example = readFileSync(pathOf('examples/f9.c'), 'utf8');

/** The compiler's cache knows the text alone, so the text names the files that it is built with. */
function build(text, flags) {
  const files = ['f9.h', 'f9.ld', 'start.S'].map((name) =>
    readFileSync(pathOf(`include/f9/${name}`), 'base64'),
  );
  return { image: compileText('c', `${text}\n// ${files.join()}\n`, [...FLAGS, ...flags]) };
}

describe.each(['-O0', '-O2'])('the C example at %s', (level) => {
  it.each(['deterministic', 'parallel'])('runs on the %s engine', async (engine) => {
    const scenario = {
      kernel: 'f9',
      program: build(example, [level, ...F9]),
      settings: { invalidAccess: 'kill' },
    };
    expect(await run(scenario, { engine })).toMatchObject({
      ok: true,
      stdout: 'HELLO FROM ANOTHER SPACE\nthe thread died of the unmapped buffer\n',
    });
  });

  it('panics the kernel by default', async () => {
    const { processes } = await run(
      { kernel: 'f9', program: build(example, [level, ...F9]) },
      { engine: 'deterministic' },
    );
    expect(processes[0].death).toMatchObject({
      tid: 2,
      address: '0x10000400',
      function: expect.stringMatching(/^shout/),
    });
  });
});

it('another kernel refuses the C example, with a hint', async () => {
  await expect(run({ program: build(example, ['-O2', ...F9]) })).rejects.toThrow('Run it with --kernel f9');
});

it('the header has the numbers of the kernel', () => {
  const { write, read, ...calls } = F9Call;
  delete calls.expectation_failed;
  const numbers = {
    ...calls,
    console_write: write,
    console_read: read,
    ...F9Error,
    ...Object.fromEntries(POOL_NAMES.map((name, id) => [name, id])),
  };
  const checks = Object.entries(numbers).map(([name, value]) => {
    const constant = `F9_${name.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase()}`;
    return `_Static_assert(${constant} == ${value}, "${constant}");`;
  });
  const main = `int main(void) { return (uintptr_t)F9_POOLS != ${KIP.start}; }`;
  const program = build(['#include <f9.h>', ...checks, main].join('\n'), F9);
  return expect(run({ kernel: 'f9', program }, { engine: 'deterministic' })).resolves.toMatchObject({
    ok: true,
  });
});

it('a program linked for Linux is refused with the flags to use', () => {
  const program = build('void _start(void) {}', []);
  return expect(run({ kernel: 'f9', program })).rejects.toThrow(/is at 0x400000.*-T include\/f9\/f9.ld/);
});
