import { chooseName } from '../../../input/names.js';
import { F9Call, NUMBER_REGISTER, USER_SRAM } from '../../f9/abi.js';
import { buildFor, type PortableBuilder, type Program, type Target } from '../target.js';
import { type Messages, messages } from './messages.js';
import { type Threads, threads } from './threads.js';

export interface F9Builder extends PortableBuilder, Messages, Threads {}

const NAMES = Object.keys(F9Call) as (keyof typeof F9Call)[];

const f9: Target<Messages & Threads> = {
  kernel: 'f9',
  format: { kind: 'elf', linkAddress: USER_SRAM.start },
  convention: {
    numberRegister: NUMBER_REGISTER,
    firstArgumentRegister: 0,
    numberOf: (name) => F9Call[chooseName('system call', name, NAMES)],
  },

  calls: {
    exit: (p, status) => void p.syscall('exit', status),
    read: (p, address, length) => p.syscall('read', address, length),
    write: (p, address, length) => void p.syscall('write', address, length),
    reportFailure: (p, line, length) => void p.syscall('expectation_failed', line, length),
  },

  extras(compilation, p) {
    const ipc = messages(compilation, p);
    return Object.assign(ipc, threads(compilation, p, ipc));
  },
};

/** Builds a program for the f9 kernel. `body` is its root thread. */
export function f9Program(body: (p: F9Builder) => void): Program {
  return buildFor(f9, body);
}
