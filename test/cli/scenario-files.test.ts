import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { program } from '../../src/index.js';
import { corewalk, folderWith } from './command.js';

const BOM = '\ufeff';
const json = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8');
const savedAs = {
  'plain.json': json,
  'notepad.JSON': BOM + json.replaceAll('\n', '\r\n'),
  'powershell.json': Buffer.from(BOM + json, 'utf16le'),
  'big-endian.json': Buffer.from(BOM + json, 'utf16le').swap16(),
};

const echo = program((p) => {
  const line = p.buffer(64);
  p.readLine(line, 64);
  p.print({ text: line });
  p.exit(4);
}).image;

const javascript = `
  import { program, scenario } from 'corewalk';
  export default scenario({ program: program((p) => p.print('hello')) });`;
const typescript = `
  import { type Builder, program, scenario } from 'corewalk';
  import { Word } from './words.js';
  export default scenario({ program: program((p: Builder) => p.print(Word.greeting)) });`;
const words = "export enum Word { greeting = 'hello' }";

const cwd = folderWith({
  ...Object.fromEntries(Object.entries(savedAs).map(([name, content]) => [`json/${name}`, content])),
  'json/echo': echo,
  'module/package.json': '{ "type": "module" }',
  'module/a.js': javascript,
  'module/a.ts': typescript,
  'module/words.ts': words,
  'commonjs/package.json': '{ "type": "commonjs" }',
  'commonjs/tsconfig.json': '{ "compilerOptions": { "module": "commonjs", "target": "es5" } }',
  'commonjs/a.js': javascript,
  'commonjs/a.ts': Buffer.from(BOM + typescript, 'utf16le'),
  'commonjs/words.ts': words,
  'commonjs/data.js': "module.exports = { program: '../bare/hello' };",
  'commonjs/no-import.js': "export default { program: '../bare/hello' };",
  'node_modules/installed/a.ts': typescript,
  'node_modules/installed/words.ts': words,
  'bare/a.js': javascript,
  'bare/hello': program((p) => p.print('hello')).image,
  'bare/syntax.ts': 'export default {\n  program: ;\n};',
});

describe.concurrent('a scenario file', () => {
  it.each(Object.keys(savedAs))('of version 1, saved as %s', async (name) => {
    const { status, stdout, stderr } = await corewalk(['run', `json/${name}`, '--engine=deterministic'], {
      cwd,
    });
    expect([status, stdout]).toEqual([0, 'naïve']);
    expect(stderr).toContain('café: unix on 3 aarch64 CPUs, 2 MiB');
  });

  it.each([
    'module/a.js',
    'module/a.ts',
    'commonjs/a.js',
    'commonjs/a.ts',
    'commonjs/data.js',
    'commonjs/no-import.js',
    'node_modules/installed/a.ts',
    'bare/a.js',
  ])('%s runs, with no corewalk installed beside it', async (name) => {
    expect(await corewalk(['run', name, '--workers=1'], { cwd })).toMatchObject({
      status: 0,
      stdout: 'hello',
    });
  });

  it('with a syntax error is refused by its line', async () => {
    const { status, stderr } = await corewalk(['run', 'bare/syntax.ts'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/syntax\.ts\(2,/)]);
  });
});
