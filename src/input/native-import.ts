/**
 * Node's own `import()`, for users' modules and for packages that are ES modules only. A script that starts
 * from bytecode has none, so the build keeps this file out of the simulator's script.
 */
export function nativeImport<Exports = Record<string, unknown>>(specifier: string): Promise<Exports> {
  return import(/* @vite-ignore */ specifier) as Promise<Exports>;
}
