import { printable } from './printable.js';

const MAX_LENGTH = 1500;

/**
 * The user's input is at fault, not the simulator. The message names the cause and the fix;
 * the command line prints it alone and exits with status 2.
 */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** Messages name what a file holds, so none may steer a terminal or flood it. Lines stay lines. */
  constructor(message = '', options?: ErrorOptions) {
    super(shortened(message.split(/\r?\n/).map(printable).join('\n')), options);
  }
}

/** The subject is at a message's start, and the cause and the fix are at its end. */
function shortened(message: string): string {
  if (message.length <= MAX_LENGTH) return message;
  return `${message.slice(0, MAX_LENGTH / 3)}…${message.slice(-MAX_LENGTH / 3)}`;
}
