/** Node's module hooks for users' files. They run on Node's loader thread. */
import { readFileSync } from 'node:fs';
import { createRequire, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Service, TSError } from 'ts-node';
import { distUrl } from './dist-url.js';
import { decodeText } from './text.js';

const TYPESCRIPT = /\.m?ts$/i;
const IS_ES_MODULE = /\bfrom\s*['"]corewalk['"]|^export default\b/m;

let compiler: Promise<Service> | undefined;

async function createCompiler(): Promise<Service> {
  const { create } = await import('ts-node');
  return create({
    transpileOnly: true,
    skipProject: true,
    pretty: false,
    // The user's project may have a TypeScript that ts-node cannot drive.
    compiler: createRequire(import.meta.url).resolve('typescript'),
    // With 'esnext', a file under node_modules would come out as CommonJS.
    compilerOptions: { module: 'preserve', moduleResolution: 'bundler', target: 'es2022' },
  });
}

async function transpile(source: string, path: string): Promise<string> {
  const service = await (compiler ??= createCompiler());
  try {
    return service.compile(source, path);
  } catch (error) {
    // ts-node's own error loses its message on the way to the main thread.
    throw new SyntaxError((error as Partial<TSError>).diagnosticText ?? String(error));
  }
}

/** `corewalk` is the copy that is running, so a scenario works in any folder. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === 'corewalk') return { url: distUrl('index.js').href, shortCircuit: true };
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!specifier.startsWith('.') || !TYPESCRIPT.test(context.parentURL ?? '')) throw error;
    return next(`${specifier.replace(/\.js$/, '')}.ts`, context);
  }
};

/** A scenario is an ES module, whatever the nearest package.json says. */
export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
  const path = fileURLToPath(url);
  const read = (): string => decodeText(readFileSync(path), path);
  if (TYPESCRIPT.test(path)) {
    const source = await transpile(read(), path.replace(TYPESCRIPT, '.ts'));
    return { format: 'module', source, shortCircuit: true };
  }
  const source = path.endsWith('.js') && !path.includes('node_modules') ? read() : '';
  return IS_ES_MODULE.test(source) ? { format: 'module', source, shortCircuit: true } : next(url, context);
};
