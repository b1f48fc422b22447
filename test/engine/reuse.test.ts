// Runs share threads and memories, and nothing else.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createArena, releaseMemory, takeMemory } from '../../src/engine/memories.js';
import { endIdleThreads } from '../../src/engine/parallel/threads.js';
import { program, run } from '../../src/index.js';

const hello = { program: program((p) => p.print('hello\n')) };
const threadIds = () => process.report.getReport().workers.map(({ header }) => header.threadId);

it('a later run has the threads of an earlier one, even if that was stopped', async () => {
  await endIdleThreads();
  const before = threadIds();
  const newIds = () => new Set(threadIds().filter((id) => !before.includes(id)));
  await run(hello, { workers: 2, signal: AbortSignal.abort() });
  const kept = newIds();
  expect(kept.size).toBe(2);
  expect(await run(hello, { workers: 2 })).toMatchObject({ ok: true, stdout: 'hello\n' });
  expect(newIds()).toEqual(kept);
});

it.each(['parallel', 'deterministic'] as const)('a run on the %s engine leaves no byte', async (engine) => {
  const RAM_BYTES = 2 ** 20;
  const scenario = { machine: { memory: RAM_BYTES }, program: { random: {} } };
  expect(await run(scenario, { engine, workers: 2 })).toMatchObject({ ok: true });
  const used = takeMemory(RAM_BYTES);
  const ram = createArena(used).size;
  const isZero = (start, end) => used.bytes.subarray(start, end).every((byte) => byte === 0);
  // Only the scratch space at the arena's end may hold anything, and it shows that the memory is that run's.
  expect([isZero(0, 2 ** 22), isZero(ram, ram + RAM_BYTES)]).toEqual([true, true]);
  expect(isZero(ram - 2 ** 20, ram)).toBe(false);
  releaseMemory(used, { zeroedEnd: 0, marks: 0, frames: 0 });
});

it("worker threads see a user's module as it now is, with none of its earlier state", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'corewalk-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const module = join(folder, 'script.mjs');
  writeFileSync(module, `import { next } from './text.mjs'; export function* main(k) { k.print(next()); }`);
  const outputs = [];
  for (const text of ['old', 'new']) {
    writeFileSync(join(folder, 'text.mjs'), `let calls = 0; export const next = () => '${text} ' + ++calls;`);
    outputs.push((await run({ program: { script: { module, export: 'main' } } }, { workers: 1 })).stdout);
  }
  expect(outputs).toEqual(['old 1\n', 'new 1\n']);
});
