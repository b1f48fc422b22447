import { chooseName } from '../../../input/names.js';
import { BlockFlag, CallNumber, NUMBER_REGISTER } from '../../mobius/abi.js';
import type { Operand, Value } from '../language/value.js';
import { buildFor, type PortableBuilder, type Program, type Target } from '../target.js';

interface MobiusExtras {
  /** `vmm_alloc`: readable and writable, with any further flags, where the kernel likes. */
  alloc(pages: Operand, flags?: number): Value;
  /** Starts a child process, and yields its id. It exits with status 0 at the body's end. */
  fork(body: () => void): Value;
  /** Starts a thread, whose body is a function of `argument` alone. Yields what waits for its end. */
  thread(name: string, argument: Operand, body: (argument: Value) => void): () => void;
}

export type MobiusBuilder = PortableBuilder & MobiusExtras;

const THREAD_STACK_BYTES = 8192;
const STACK_ALIGNMENT = 16;
const names = Object.keys(CallNumber) as (keyof typeof CallNumber)[];

const mobius: Target<MobiusExtras> = {
  kernel: 'mobius',
  format: { kind: 'elf', linkAddress: 0x40_0000 },
  convention: {
    numberRegister: NUMBER_REGISTER,
    firstArgumentRegister: 0,
    numberOf: (name) => CallNumber[chooseName('system call', name, names)],
  },

  calls: {
    exit: (p, status) => void p.syscall('exit', status),
    read: (p, address, length) => p.syscall('read', address, length),
    write: (p, address, length) => void p.syscall('write', address, length),
    reportFailure: (p, line, length) => void p.syscall('expectation_failed', line, length),
  },

  extras: (_compilation, p) => ({
    alloc: (pages, flags = 0) => p.syscall('vmm_alloc', pages, 0, BlockFlag.read | BlockFlag.write | flags),

    fork(body) {
      const pid = p.syscall('fork');
      p.if(pid.eq(0), () => {
        body();
        p.exit(0);
      });
      return pid;
    },

    thread(name, argument, body) {
      const hasEnded = p.global();
      const stack = p.buffer(THREAD_STACK_BYTES, { align: STACK_ALIGNMENT });
      const entry = p.function(name, (given) => {
        body(given);
        p.store(hasEnded, 1, { release: true });
      });
      p.syscall('thread_create', entry.address(), stack.add(THREAD_STACK_BYTES), argument);
      return () => p.until(() => p.load(hasEnded, { acquire: true }));
    },
  }),
};

/** Builds an executable for the `mobius` kernel. */
export function mobiusProgram(body: (p: MobiusBuilder) => void): Program {
  return buildFor(mobius, body);
}
