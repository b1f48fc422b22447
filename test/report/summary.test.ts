import { expect, it } from 'vitest';
import { planOf } from '../../src/engine/scenario/plan.js';
import { program, run } from '../../src/index.js';
import { formatSummary } from '../../src/report/summary.js';

async function summaryOf(body, name = 'sample') {
  const scenario = { name, program: program(body) };
  return formatSummary(planOf(scenario), await run(scenario, { engine: 'deterministic' }));
}

it('gives the address, access, region and function of a fatal fault', async () => {
  const summary = await summaryOf((p) => {
    const page = p.mmap({ length: 4096, prot: 'r', address: 0x5000_0000, fixed: true });
    p.function('scribble', (at) => p.store(at, 1))(page.add(8));
  });
  expect(summary).toContain('Process 1 was killed by SIGSEGV');
  expect(summary).toMatch(/address +0x50000008\n +access +write\n +region +0x50000000-0x50001000 r--/);
  expect(summary).toMatch(/in +scribble.*FAILED\n$/s);
});

it('gives the word and address of an undefined instruction, once it is reached', async () => {
  const summary = await summaryOf((p) => {
    p.if(p.variable(0), () => p.instruction(0x0000dead));
    p.instruction(0x0000beef);
  });
  expect(summary).toMatch(/SIGILL.*instruction +0x0000beef\n +in +.*\(0x[0-9a-f]+\)/s);
});

it('lets no name or message drive the terminal', async () => {
  const summary = await summaryOf((p) => p.fail('\x1b[2Jgone'), '\x1b]0;title\x07');
  expect(summary).toContain('gone');
  expect([...summary].filter((character) => character < ' ' && character !== '\n')).toEqual([]);
});

it('tells of swap only if pages went there', async () => {
  const scenario = { program: program(() => {}) };
  const result = await run(scenario, { engine: 'deterministic' });
  const swapped = { ...result, stats: { ...result.stats, swapOuts: 1200, swapIns: 7 } };
  expect(formatSummary(planOf(scenario), result)).not.toContain('swap');
  expect(formatSummary(planOf(scenario), swapped)).toContain('1,200 pages went to swap, and 7 came back.');
});

it('shortens a long list of failed processes', async () => {
  const summary = await summaryOf((p) => p.repeat(25, () => p.wait(p.fork(() => p.exit(2)))));
  expect(summary.match(/exited with 2/g)).toHaveLength(10);
  expect(summary).toContain('15 more processes');
});
