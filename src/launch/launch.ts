/**
 * Starts the simulator on this thread. The build makes it one script, with V8's bytecode beside it,
 * because compiling it would be a quarter of a short run. Node 20 has no such cache for modules.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import * as nativeImportModule from '../input/native-import.js';

/** By entry point: a function that runs its modules, if no other has, and returns its exports. */
type EntryPoints = Record<string, () => unknown>;
type Simulator = (require: (name: string) => unknown, scriptUrl: string) => EntryPoints;

const url = new URL('simulator.js', import.meta.url);
const requirePackage = createRequire(url);

function requireForScript(name: string): unknown {
  return name.endsWith('/native-import.js') ? nativeImportModule : requirePackage(name);
}

// V8 ignores bytecode that is from another version or other flags, and compiles the source.
const script = new Script(readFileSync(url, 'utf8'), {
  filename: fileURLToPath(url),
  cachedData: readFileSync(new URL('simulator.cache', url)),
});

export const entryPoints = (script.runInThisContext() as Simulator)(requireForScript, url.href);
