/** The program builder's user library for the osdi kernel. */
import { chooseName } from '../../input/names.js';
import type { Compilation } from '../builder/compiler/compilation.js';
import type { ImageFormat } from '../builder/compiler/link.js';
import { withStackBytes } from '../builder/language/memory.js';
import type { Operand, Value } from '../builder/language/value.js';
import { buildFor, type PortableBuilder, type Program, type Target } from '../builder/target.js';
import { Prot } from '../linux/index.js';
import { LINK_ADDRESS, NUMBER_REGISTER, OsdiCall, OsdiMapFlag } from './abi.js';

export interface OsdiMapOptions {
  address?: Operand;
  length: Operand;
  /** A sum of 1 (read), 2 (write) and 4 (execute). Read and write by default. */
  prot?: Operand;
  fixed?: boolean;
  populate?: boolean;
  /** What `file_start` gave. Without it the region is anonymous. */
  file?: Operand;
  offset?: Operand;
}

export interface OsdiExtras {
  /** Starts a child task, and yields its id. It exits with status 0 at the body's end. */
  fork(body: () => void): Value;
  /** Waits for that child to end, or else for any. Yields its id, or -1 if there is none. */
  wait(child?: Operand): Value;
  /** Yields the region's address, or -1. */
  mmap(options: OsdiMapOptions): Value;
  /** Lends `body` that many bytes of the stack. It must not jump out. */
  onStack(bytes: Operand, body: (address: Value) => void): void;
}

export interface OsdiBuilder extends PortableBuilder, OsdiExtras {}

const CALL_NAMES = Object.keys(OsdiCall) as (keyof typeof OsdiCall)[];

function extras(compilation: Compilation, p: PortableBuilder): OsdiExtras {
  return {
    fork(body) {
      const child = p.syscall('fork');
      p.if(child.eq(0), () => {
        body();
        p.exit(0);
      });
      return child;
    },
    onStack: (bytes, body) => withStackBytes(compilation, bytes, body),
    wait: (child = 0) => p.syscall('wait', child, 0),
    mmap({ address = 0, length, prot = Prot.read | Prot.write, fixed, populate, file, offset = 0 }) {
      const flags =
        (file === undefined ? OsdiMapFlag.anonymous : 0) |
        (fixed ? OsdiMapFlag.fixed : 0) |
        (populate ? OsdiMapFlag.populate : 0);
      return p.syscall('mmap', address, length, prot, flags, file ?? -1, offset);
    },
  };
}

function targetOf(kind: ImageFormat['kind']): Target<OsdiExtras> {
  return {
    kernel: 'osdi',
    format: { kind, linkAddress: LINK_ADDRESS },
    convention: {
      numberRegister: NUMBER_REGISTER,
      firstArgumentRegister: 0,
      numberOf: (name) => OsdiCall[chooseName('system call', name, CALL_NAMES)],
    },
    calls: {
      exit: (p, status) => void p.syscall('exit', status),
      read: (p, address, length) => p.syscall('uart_read', address, length),
      write: (p, address, length) => void p.syscall('uart_write', address, length),
      reportFailure: (p, line, length) => void p.syscall('expectation_failed', line, length),
    },
    extras,
  };
}

/** Builds a program for the osdi kernel. A raw one runs at whatever address it is loaded. */
export function osdiProgram(body: (p: OsdiBuilder) => void, format: 'elf' | 'raw' = 'elf'): Program {
  return buildFor(targetOf(chooseName('format', format, ['elf', 'raw'] as const)), body);
}
