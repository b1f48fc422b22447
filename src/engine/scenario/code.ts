import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { distUrl } from '../../input/dist-url.js';
import { importModule } from '../../input/import-module.js';
import { InputError } from '../../input/input-error.js';
import { chooseName } from '../../input/names.js';
import { nativeImport } from '../../input/native-import.js';
import { quoted } from '../../input/printable.js';
import type { CodeReference } from './scenario.js';

/** The module that has the scripts of the built-in scenarios, wherever the package is. */
export const BUILT_IN_SCRIPTS = 'corewalk:scripts';

export function moduleUrl(module: string, folder: string): string {
  if (module === BUILT_IN_SCRIPTS) return module;
  if (!module.startsWith('file:')) return pathToFileURL(resolve(folder, module)).href;
  modulePath(module);
  return module;
}

/** Throws an `InputError` for a URL that names no file of this machine. */
export function modulePath(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    const message = `The module ${quoted(url)} is not a local file's URL. Write it as in file:///home/me/code.js.`;
    throw new InputError(message, { cause: error });
  }
}

/** The same reference, with a path made into a URL. */
export function locateCode(reference: CodeReference, folder: string): CodeReference {
  return { module: moduleUrl(reference.module, folder), export: reference.export };
}

/** As in `export "main" of /home/me/demo.ts`. */
export function describeReference(reference: CodeReference): string {
  return `export "${reference.export}" of ${pathOf(reference)}`;
}

/** Takes a located reference. */
export async function importReference(reference: CodeReference): Promise<unknown> {
  const path = pathOf(reference);
  const exports: Record<string, unknown> =
    reference.module === BUILT_IN_SCRIPTS
      ? await nativeImport(distUrl('scripts.js').href)
      : await importModule(new URL(reference.module), path);
  return exports[chooseName(`export of ${path}`, reference.export, Object.keys(exports))];
}

function pathOf({ module }: CodeReference): string {
  return module === BUILT_IN_SCRIPTS ? module : modulePath(module);
}
