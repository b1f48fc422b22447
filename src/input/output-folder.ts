import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from './input-error.js';
import { sha256 } from './sha256.js';

const SHORTEST_SUFFIX = 4;

/** Refuses a folder that could not be written to, before a campaign has spent its time. It makes nothing. */
export function checkFolder(folder: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    if (!statSync(nearest).isDirectory()) throw new Error(`${nearest} is a file`);
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

/** Writes `NAME-HASH.json` whole or not at all, and never over other content. Returns its path. */
export function writeNew(folder: string, name: string, text: string): string {
  return withTemporary(folder, text, (temporary) => {
    const hash = sha256(text);
    for (let length = SHORTEST_SUFFIX; length <= hash.length; length += 2) {
      const path = join(folder, `${name}-${hash.slice(0, length)}.json`);
      if (claim(temporary, path) || readFileSync(path, 'utf8') === text) return path;
    }
    throw new Error(`every name for ${name} is taken`);
  });
}

/** Writes a file whole or not at all. */
export function writeOver(folder: string, name: string, text: string): void {
  withTemporary(folder, text, (temporary) => renameSync(temporary, join(folder, name)));
}

/** A link fails if the name is taken, where a rename would replace the file. */
function claim(temporary: string, path: string): boolean {
  try {
    linkSync(temporary, path);
  } catch {
    if (existsSync(path)) return false;
    // The file system has no hard links.
    renameSync(temporary, path);
  }
  return true;
}

function withTemporary<Result>(folder: string, text: string, publish: (temporary: string) => Result): Result {
  const temporary = join(folder, `.${randomUUID()}.tmp`);
  try {
    makeFolder(folder);
    writeFileSync(temporary, text);
    return publish(temporary);
  } catch (error) {
    throw cannotWrite(folder, error);
  } finally {
    if (existsSync(temporary)) rmSync(temporary);
  }
}

/** Node's own `recursive` spins for ever under a parent that takes no entries, such as a deleted folder. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another shard may have just made it.
    if (!existsSync(folder)) throw error;
  }
}

function cannotWrite(folder: string, error: unknown): InputError {
  return new InputError(
    `Cannot write to ${folder}: ${(error as Error).message}. Name another folder with --out.`,
  );
}
