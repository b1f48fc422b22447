// Runs the programs of bench/ or load/: `npm run bench` for all, `npm run bench -- NAME… [OPTION…]` for some.
// Each .js or .ts file of the folder is one. It runs in a process of its own, gets the options as its arguments,
// prints its own table, and exits with a status other than 0 if it fails.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, parse } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const [folder, ...words] = process.argv.slice(2);
const files = readdirSync(join(root, folder)).filter((file) => /\.[jt]s$/.test(file));
const programs = new Map(files.map((file) => [parse(file).name, join(root, folder, file)]));

const firstOption = words.findIndex((word) => word.startsWith('-'));
const chosen = firstOption < 0 ? words : words.slice(0, firstOption);
const options = words.slice(chosen.length);

function refuse(problem) {
  console.error(`${problem} Choose from: ${[...programs.keys()].join(', ')}.`);
  process.exit(2);
}

const unknown = chosen.find((name) => !programs.has(name));
if (unknown) refuse(`There is no "${unknown}" in ${folder}/.`);
if (options.length > 0 && chosen.length === 0) refuse(`Put a name before ${options[0]}.`);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of chosen.length > 0 ? chosen : programs.keys()) {
  console.log(`\n${name}`);
  // Compiled as the package is, so that a program may import from src/.
  const outfile = join(root, 'dist', folder, `${name}.mjs`);
  const settings = { bundle: true, packages: 'external', format: 'esm', platform: 'node', target: 'node20' };
  await build({ ...settings, entryPoints: [programs.get(name)], outfile });
  const { status } = spawnSync(process.execPath, [outfile, ...options], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
