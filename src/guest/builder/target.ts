import { Compilation } from './compiler/compilation.js';
import { link, type ImageFormat } from './compiler/link.js';
import { requireCallback } from './language/arguments.js';
import { consoleCalls, type BasicCalls, type Console } from './language/console.js';
import { core, type Core } from './language/core.js';
import type { SyscallConvention } from './language/instructions.js';

export interface Program {
  /** The executable file. */
  readonly image: Uint8Array;
  /** The kernel whose calls it makes. Any other refuses it. */
  readonly kernel?: string;
}

/** What the builder offers on every kernel. */
export interface PortableBuilder extends Core, Console {}

/** All that the builder knows of a kernel. `Extras` are the builder's calls that only this kernel has. */
export interface Target<Extras extends object> {
  readonly kernel: string;
  readonly format: ImageFormat;
  readonly convention: SyscallConvention;
  readonly calls: BasicCalls;
  extras(compilation: Compilation, p: PortableBuilder): Extras;
}

/** Runs `body` once, and links what it built. A program that reaches its end exits with status 0. */
export function buildFor<Extras extends object>(
  target: Target<Extras>,
  body: (p: PortableBuilder & Extras) => void,
): Program {
  requireCallback('program()', body);
  const compilation = new Compilation();
  const language = core(compilation, target.convention);
  const portable = Object.assign(language, consoleCalls(compilation, language, target.calls));
  const p = Object.assign(portable, target.extras(compilation, portable));
  compilation.compile(compilation.main, () => {
    body(p);
    p.exit(0);
  });
  return { image: link(compilation, target.format), kernel: target.kernel };
}
