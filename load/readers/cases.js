// A case is a reader and a seed. It damages a good file, gives it to the reader, and judges what comes of it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Random } from '../../src/actors/random.js';
import { InputError } from '../../src/index.js';
import { cpio } from './cpio.js';
import { dump, mpuExplain, mpuPlan } from './dumps.js';
import { elf } from './elf.js';
import { scenario } from './scenario.js';
import { replay, report } from './stored.js';

/**
 * Each makes its good files, and returns a function of a `Random` that writes a damaged one. That returns
 * the function that uses the file, whose result is the text that the user would see.
 */
export const READERS = {
  elf,
  cpio,
  scenario,
  replay,
  report,
  dump,
  'mpu-explain': mpuExplain,
  'mpu-plan': mpuPlan,
};

const MAX_REFUSAL_LENGTH = 2000;
/** A terminal would obey these, and not show them. */
const CONTROL_CHARACTER = /[^\P{Cc}\n\t]/u;

/** Returns a function that runs a seed's case, and gives `'result'` or `'refusal'`. For anything else it throws. */
export function casesOf(reader, { folder, mayCompile }) {
  const files = {
    url: (name) => pathToFileURL(join(folder, name)).href,
    save(name, content) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
  const damage = READERS[reader]({ files, mayCompile });

  return async (seed) => {
    const use = damage(new Random(seed));
    const { outcome, text } = await outcomeOf(use);
    const shown = JSON.stringify(text.slice(0, 300));
    if (CONTROL_CHARACTER.test(text)) throw new Error(`The ${outcome} has a control character: ${shown}`);
    if (outcome === 'refusal' && text.length > MAX_REFUSAL_LENGTH)
      throw new Error(`The refusal has ${text.length} characters: ${shown}`);
    return outcome;
  };
}

async function outcomeOf(use) {
  try {
    return { outcome: 'result', text: await use() };
  } catch (error) {
    if (error instanceof InputError) return { outcome: 'refusal', text: error.message };
    throw error;
  }
}
