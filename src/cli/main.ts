import { runCommandLine } from './command-line.js';

// A reader that has gone, such as `head`, wants no more and needs no message.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`corewalk: cannot write the output: ${error.message}\n`);
  process.exit(1);
});

void runCommandLine(process.argv.slice(2)).then((status) => (process.exitCode = status));
