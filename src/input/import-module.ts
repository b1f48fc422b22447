import { register } from 'node:module';
import { distUrl } from './dist-url.js';
import { InputError } from './input-error.js';
import { nativeImport } from './native-import.js';

let hasHooks = false;

/** Imports a user's `.js` or `.ts` file. It runs with all the rights of this process. */
export async function importModule(url: URL, name: string): Promise<Record<string, unknown>> {
  if (!hasHooks) register(distUrl('workers/module-hooks.js'));
  hasHooks = true;
  try {
    return await nativeImport(url.href);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new InputError(`${name} could not be loaded: ${reason.trim()}`, { cause: error });
  }
}
