// The first seeds of `npm run load -- readers`, without its caps on time and memory.
import { expect, test } from 'vitest';
import { casesOf, READERS } from '../../load/readers/cases.js';
import { folderWith } from '../cli/command.js';

const CASES = 30;
const folder = folderWith({});

test.each(Object.keys(READERS))(
  'damaged %s files give results and clear refusals, and nothing else',
  async (reader) => {
    const runCase = casesOf(reader, { folder, mayCompile: false });
    const outcomes = new Set();
    for (let seed = 1; seed <= CASES; seed++)
      outcomes.add(await runCase(seed).catch((error) => `seed ${seed}: ${error.stack}`));
    expect(outcomes).toEqual(new Set(['result', 'refusal']));
  },
);
