// The C programs of bench/guests/, and whole commands that run one of their workloads.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { compile, GLIBC, saveImage } from '../../test/conformance/toolchain.js';

/** Each command returns a promise, and rejects if it fails or prints another checksum than the first did. */
export function commandsFor(source, workload) {
  const file = saveImage(compile(resolve('bench/guests', source), [...GLIBC, '-O2']));
  let checksum;
  async function check(program, args) {
    const { stdout } = await promisify(execFile)(program, args);
    checksum ??= stdout;
    if (stdout !== checksum) throw new Error(`${workload} gave ${checksum.trim()}, and then ${stdout}`);
  }
  const argumentsOf = (...flags) => ['dist/cli.js', 'run', file, ...flags, '--', workload];
  return {
    argumentsOf,
    qemu: () => check('qemu-aarch64', ['-cpu', 'cortex-a53', file, workload]),
    corewalk: (...flags) => check(process.execPath, argumentsOf(...flags)),
  };
}
