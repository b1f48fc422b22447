import { chooseName } from '../../input/names.js';
import type { Target } from '../builder/target.js';
import { ROUTINES, SYSTEM_CALLS } from './abi.js';

const NUMBERS: Readonly<Record<string, number>> = { ...SYSTEM_CALLS, ...ROUTINES };

export const lukosTarget: Target<object> = {
  kernel: 'lukos',
  format: { kind: 'elf', linkAddress: 0 },
  convention: {
    numberRegister: 0,
    firstArgumentRegister: 1,
    numberOf: (name) => NUMBERS[chooseName('system call', name, Object.keys(NUMBERS))],
  },
  calls: {
    exit: (p, status) => void p.syscall('process_exit', status),
    read: (p, address, length) => p.syscall('console_read', address, length),
    write: (p, address, length) => void p.syscall('console_write', address, length),
    reportFailure: (p, line, length) => void p.syscall('expectation_failed', line, length),
  },
  extras: () => ({}),
};
