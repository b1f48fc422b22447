import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadTarget } from '../../src/cli/target.js';
import { filesOf } from '../../src/engine/scenario/files.js';
import { program, run } from '../../src/index.js';

const textsOf = (files) =>
  Object.fromEntries(filesOf(files).map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));

describe("a scenario's files", () => {
  it('come from text, Base64 or the host, at absolute paths', () => {
    const files = { 'a/../b': { text: 'é' }, '/tmp//c': { base64: 'aGk=' }, '../d': 'LICENSE' };
    expect(textsOf(files)).toEqual({ '/b': 'é', '/tmp/c': 'hi', '/d': readFileSync('LICENSE', 'utf8') });
  });

  it.each([
    [{ '/tmp/': { text: '' } }, /names no file/],
    [{ a: {} }, /exactly one of/],
    [{ a: { text: '' }, 'a/b': { text: '' } }, /"\/a" is a file/],
    [{ a: 'no-such-file' }, /does not exist/],
  ])('refuse %j', (files, message) => expect(() => filesOf(files)).toThrow(message));

  it('lie at most 48 deep, as programs do', async () => {
    const pathOf = (parts) => '/a'.repeat(parts);
    expect(textsOf({ [pathOf(48)]: { text: 'deep' } })).toEqual({ [pathOf(48)]: 'deep' });
    expect(() => filesOf({ [pathOf(49)]: { text: '' } })).toThrow('more than 48 parts');
    const { image } = program(() => {});
    await expect(run({ program: { name: pathOf(49), image } })).rejects.toThrow('more than 48 parts');
  });

  it('are added by --file', async () => {
    const { files } = await loadTarget('./program', { file: ['LICENSE', 'LICENSE:/x', 'LICENSE:/tmp/'] });
    expect(Object.keys(textsOf(files))).toEqual(['/LICENSE', '/x', '/tmp/LICENSE']);
  });
});
