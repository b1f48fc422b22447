import { posix } from 'node:path';
import { readInputFile } from '../../input/file.js';
import { InputError } from '../../input/input-error.js';
import { quoted } from '../../input/printable.js';
import { formatSize } from '../../input/size.js';
import type { GuestFile } from '../../kernels/kernel.js';
import type { FileSource } from './scenario.js';

const MAX_FILES = 1024;
const MAX_TOTAL_BYTES = 256 * 2 ** 20;
const MAX_NAME_BYTES = 255;
/** So that the folders of all files and programs together fit in a guest's file system. */
const MAX_DEPTH = 48;

/** Reads a scenario's files. A relative guest path starts at `/`, as a guest's does. */
export function filesOf(sources: Readonly<Record<string, FileSource | string>> = {}): GuestFile[] {
  const entries = Object.entries(sources);
  if (entries.length > MAX_FILES)
    throw new InputError(`There are ${entries.length} files, but the limit is ${MAX_FILES}. Give fewer.`);
  const files = new Map<string, Uint8Array>();
  let total = 0;
  for (const [given, source] of entries) {
    const bytes = contentsOf(given, source);
    total += bytes.length;
    if (total > MAX_TOTAL_BYTES)
      throw new InputError(`The files are over the limit of ${formatSize(MAX_TOTAL_BYTES)}. Give fewer.`);
    files.set(guestPathOf(given), bytes);
  }
  for (const path of files.keys()) refuseFileAsFolder(path, files);
  return [...files].map(([path, bytes]) => ({ path, bytes }));
}

/** For a file's path, and for a program's name, since the guest finds the program there. */
export function checkDepth(given: string): void {
  if (posix.resolve('/', given).split('/').length - 1 <= MAX_DEPTH) return;
  throw new InputError(
    `The guest path ${quoted(given)} has more than ${MAX_DEPTH} parts. Use fewer folders.`,
  );
}

function guestPathOf(given: string): string {
  checkDepth(given);
  const path = posix.resolve('/', given);
  if (path === '/' || given.endsWith('/') || given.includes('\0'))
    throw new InputError(`The guest path ${quoted(given)} names no file. Write it as in /tmp/data.txt.`);
  if (path.split('/').some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES))
    throw new InputError(
      `The guest path ${quoted(given)} has a name over ${MAX_NAME_BYTES} bytes. Shorten it.`,
    );
  return path;
}

function contentsOf(path: string, source: FileSource | string): Uint8Array {
  const { file, base64, text, bytes }: FileSource = typeof source === 'string' ? { file: source } : source;
  if ([file, base64, text, bytes].filter((given) => given !== undefined).length !== 1)
    throw new InputError(
      `The file ${quoted(path)} needs exactly one of "file", "text", "base64" and "bytes".`,
    );
  if (file !== undefined) return readInputFile(file, MAX_TOTAL_BYTES);
  return (
    bytes ?? new Uint8Array(text === undefined ? Buffer.from(base64 as string, 'base64') : Buffer.from(text))
  );
}

function refuseFileAsFolder(path: string, files: ReadonlyMap<string, Uint8Array>): void {
  for (let folder = posix.dirname(path); folder !== '/'; folder = posix.dirname(folder)) {
    if (files.has(folder))
      throw new InputError(`${quoted(folder)} is a file, so ${quoted(path)} cannot be in it. Rename one.`);
  }
}
