import { Errno, FileDescriptor, Syscall } from '../../linux/index.js';
import type { Target } from '../target.js';
import { convention } from './convention.js';
import { faults, type Faults } from './faults.js';
import { mappings, type Mappings } from './mappings.js';
import { tasks, type Tasks } from './tasks.js';
import { waiting, type Waiting } from './waiting.js';

export interface LinuxExtras extends Mappings, Tasks, Waiting, Faults {}

export const linux: Target<LinuxExtras> = {
  kernel: 'unix',
  format: { kind: 'elf', linkAddress: 0x40_0000 },
  convention,

  calls: {
    exit: (p, status) => void p.syscall(Syscall.exitGroup, status),
    read: (p, address, length) => p.syscall(Syscall.read, FileDescriptor.stdin, address, length),
    write: (p, address, length) => void p.syscall(Syscall.write, FileDescriptor.stdout, address, length),
    reportFailure(p, line, length) {
      const answer = p.syscall(Syscall.expectationFailed, line, length.sub(1));
      p.if(answer.eq(-Errno.ENOSYS), () => p.syscall(Syscall.write, FileDescriptor.stderr, line, length));
    },
  },

  extras(compilation, p) {
    const memory = mappings(p);
    return Object.assign(
      memory,
      tasks(compilation, p, memory),
      waiting(compilation, p),
      faults(compilation, p),
    );
  },
};
