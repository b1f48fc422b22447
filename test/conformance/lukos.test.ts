import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { compileForKernel } from './kernel-example.js';

const image = () => compileForKernel('lukos', 'threads.c', ['-static', '-Wl,-Ttext-segment=0']);

describe.each(['deterministic', 'parallel'] as const)('the C example, on the %s engine', (engine) => {
  test('runs its threads', async () => {
    const result = await run({ kernel: 'lukos', program: { image: image() } }, { engine });
    expect(result).toMatchObject({ ok: true, stdout: 'the sum is right\n' });
  });

  test('reaches the vmm calls only with the setting', async () => {
    const scenario = { kernel: 'lukos', program: { image: image() }, args: ['share'] };
    expect((await run(scenario, { engine })).processes[0].exitCode).toBe(3);
    const result = await run({ ...scenario, settings: { 'kernel-calls': true } }, { engine });
    expect(result.stdout).toBe('the sum is right\nthe view has the same words\n');
    expect(result.processes[0].death).toMatchObject({ access: 'write', address: '0x40000028' });
  });
});

test('another kernel refuses the C example, with a hint', async () => {
  await expect(run({ program: { image: image() } })).rejects.toThrow('Run it with --kernel lukos');
});
