import { chooseName } from '../../input/names.js';
import type { Target } from '../builder/target.js';
import { ROUTINES, SYSTEM_CALLS } from './abi.js';

const NUMBERS: Readonly<Record<string, number>> = { ...SYSTEM_CALLS, ...ROUTINES };

export const roadrunnerTarget: Target<object> = {
  kernel: 'roadrunner',
  format: { kind: 'position-independent-elf', linkAddress: 0 },
  convention: {
    numberRegister: 8,
    firstArgumentRegister: 0,
    numberOf: (name) => NUMBERS[chooseName('system call', name, Object.keys(NUMBERS))],
  },
  calls: {
    exit: (p, status) => void p.syscall('exit', status),
    read: (p, address, length) => p.syscall('read', address, length),
    write: (p, address, length) => void p.syscall('write', address, length),
    reportFailure: (p, line, length) => void p.syscall('expectation_failed', line, length),
  },
  extras: () => ({}),
};
