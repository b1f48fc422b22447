// Compiles the package to dist/. Every thread loads the simulator anew, so it is one script with its bytecode
// (see src/launch/launch.ts), and each entry point is a small module that takes its exports from there.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const inDist = (path) => join(root, 'dist', path);

const ENTRY_POINTS = {
  index: 'src/index.ts',
  cli: 'src/cli/main.ts',
  scripts: 'src/scenarios/scripts.ts',
  'workers/host': 'workers/host.ts',
  'workers/scale': 'workers/scale.ts',
  'workers/stress': 'workers/stress.ts',
};

/** The libraries that every run loads, which are compiled in. */
const INLINED = ['comlink', 'commander', 'fastest-levenshtein', 'tinyqueue', 'valibot', 'xstate'];
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const EXTERNAL = Object.keys(dependencies).filter((name) => !INLINED.includes(name));

const COMMON = { absWorkingDir: root, bundle: true, format: 'esm', logLevel: 'warning' };
const FOR_NODE = {
  ...COMMON,
  platform: 'node',
  target: 'node20',
  external: EXTERNAL,
  mainFields: ['module', 'main'],
  conditions: ['module'],
};

async function buildSimulator() {
  const loaders = Object.entries(ENTRY_POINTS).map(([name, file]) => `'${name}': () => require('./${file}')`);
  await build({
    ...FOR_NODE,
    stdin: { contents: `module.exports = { ${loaders.join(', ')} };`, resolveDir: root },
    outfile: inDist('simulator.js'),
    format: 'cjs',
    external: [...EXTERNAL, '*/native-import.js'],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'scriptUrl' },
    banner: { js: `(function (require, scriptUrl) { 'use strict'; const module = {};` },
    footer: { js: 'return module.exports; })' },
  });
}

function writeBytecode() {
  // V8 would compile each function only when it is first called. The flag must be as it was when the cache is made.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(inDist('simulator.js'), 'utf8'), {
    filename: inDist('simulator.js'),
  });
  setFlagsFromString('--lazy');
  writeFileSync(inDist('simulator.cache'), script.createCachedData());
}

async function writeEntryPoints() {
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: ENTRY_POINTS,
    outdir: 'dist',
    splitting: true,
    write: false,
    metafile: true,
  });
  mkdirSync(inDist('workers'), { recursive: true });
  for (const name of Object.keys(ENTRY_POINTS)) {
    const { exports } = metafile.outputs[`dist/${name}.js`];
    const isProgram = name === 'cli';
    const lines = [
      ...(isProgram ? ['#!/usr/bin/env node'] : []),
      `import { entryPoints } from '${name.includes('/') ? '..' : '.'}/launch.js';`,
      `const entry = entryPoints['${name}']();`,
      ...exports.map((key) => `export ${key === 'default' ? key : `const ${key} =`} entry.${key};`),
    ];
    writeFileSync(inDist(`${name}.js`), `${lines.join('\n')}\n`, { mode: isProgram ? 0o755 : 0o644 });
  }
}

function licenceOf(name) {
  const folder = join(root, 'node_modules', name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

export default async function bundle() {
  await buildSimulator();
  writeBytecode();
  await writeEntryPoints();
  await build({
    ...FOR_NODE,
    entryPoints: { launch: 'src/launch/launch.ts', 'workers/module-hooks': 'workers/module-hooks.ts' },
    outdir: 'dist',
  });
  await build({
    ...COMMON,
    entryPoints: { page: 'src/viewer/page/main.ts', style: 'src/viewer/page/style/page.css' },
    outdir: 'dist/viewer',
    target: 'es2023',
  });
  writeFileSync(inDist('third-party-licences.txt'), INLINED.map(licenceOf).join('\n\n'));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundle();
