import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { parseDuration } from '../../src/input/duration.js';
import { readInputFile } from '../../src/input/file.js';
import { InputError } from '../../src/input/input-error.js';
import { parseJson } from '../../src/input/json.js';
import { chooseName } from '../../src/input/names.js';
import { printable } from '../../src/input/printable.js';
import { formatSize, parseSize } from '../../src/input/size.js';
import { decodeText } from '../../src/input/text.js';

function expectRefusal(action: () => unknown, message: RegExp | string) {
  expect(action).toThrow(InputError);
  expect(action).toThrow(message);
}

describe('decodeText', () => {
  const encoders = {
    'UTF-8': (text: string) => Buffer.from(text),
    'UTF-16LE': (text: string) => Buffer.from(text, 'utf16le'),
    'UTF-16BE': (text: string) => Buffer.from(text, 'utf16le').swap16(),
  };

  it.each(Object.entries(encoders))('reads %s with any mark and line ending', (_name, encode) => {
    for (const text of ['{\n"name": "LμKOS 😀"\n}\n', '"内存管理单元的测试场景"\n', '1', '']) {
      for (const mark of ['', '\ufeff']) {
        for (const ending of ['\n', '\r\n', '\r']) {
          expect(decodeText(encode(mark + text.replaceAll('\n', ending)), 'a.json')).toBe(text);
        }
      }
    }
  });

  it('refuses what is not text', () => {
    expectRefusal(() => decodeText(Buffer.from('Möbius', 'latin1'), 'a.json'), /a\.json is not valid UTF-8/);
    expectRefusal(() => decodeText(Uint8Array.of(0xff, 0xfe, 0x7b), 'a.json'), /UTF-16LE/);
    expectRefusal(() => decodeText(Uint8Array.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0), 'a.json'), /UTF-32/);
  });
});

describe('sizes', () => {
  it.each(['64M', '64mb', ' 64 MiB ', '0x4000000', '0X400_0000', '65536k', '67108864 bytes', 2 ** 26])(
    'reads %s',
    (text) => expect(parseSize(text, '--memory')).toBe(2 ** 26),
  );

  it('reads fractions', () => expect(parseSize('1.5G', '--memory')).toBe(3 * 2 ** 29));

  it.each(['', 'M', '-1M', '64 Q', '1,5G', '1.1K', '99999999T', -1, 0.5, NaN, Infinity])(
    'refuses %s',
    (text) => expectRefusal(() => parseSize(text, '--memory'), /^--memory: /),
  );

  it('formats in the largest unit', () => {
    expect([0, 1023, 4096, 3 * 2 ** 29].map(formatSize)).toEqual(['0 B', '1023 B', '4 KiB', '1.5 GiB']);
  });
});

describe('parseDuration', () => {
  it.each([
    ['30s', 30_000],
    ['500MS', 500],
    ['2m', 120_000],
    ['1 min', 60_000],
    ['1.5 hours', 5_400_000],
    ['250us', 0.25],
    ['10', 10_000],
    [0.5, 500],
  ])('reads %s', (text, milliseconds) => expect(parseDuration(text, '--time')).toBe(milliseconds));

  it.each(['', 'soon', '-1s', '3 parsecs', '9999h', NaN])('refuses %s', (text) =>
    expectRefusal(() => parseDuration(text, '--time'), /^--time: /),
  );
});

describe('chooseName', () => {
  const kernels = ['unix', 'osdi', 'roadrunner'];

  it('ignores letter case', () => expect(chooseName('kernel', ' UNIX', kernels)).toBe('unix'));

  it('suggests a name only if one is near, and lists a few', () => {
    const choose = (given: string) => () => chooseName('kernel', given, kernels);
    expectRefusal(
      choose('unx'),
      'Unknown kernel "unx". Did you mean "unix"? Choose from: unix, osdi, roadrunner.',
    );
    expectRefusal(choose('road'), 'Did you mean "roadrunner"?');
    expectRefusal(choose('zephyr\x1b'), 'Unknown kernel "zephyr\\x1b". Choose from');
  });

  it('suggests the nearest of many', () => {
    const many = Array.from({ length: 50 }, (_, index) => `scenario-${index}`);
    expectRefusal(() => chooseName('scenario', 'senario-17', many), /Did you mean "scenario-17"\?$/);
  });

  it('lists the first of many if none is near', () => {
    const many = Array.from({ length: 50 }, (_, index) => `scenario-${index}`);
    expectRefusal(
      () => chooseName('scenario', 'tour', many),
      /^Unknown scenario "tour"\. Choose from: scenario-0, .*, scenario-19, and 30 more\.$/,
    );
  });
});

describe('readInputFile', () => {
  const folder = mkdtempSync(join(tmpdir(), 'corewalk-input-'));
  const path = join(folder, 'file');
  writeFileSync(path, 'abc');
  afterAll(() => rmSync(folder, { recursive: true }));

  it('reads up to its limit', () => expect(readInputFile(path, 3)).toEqual(Uint8Array.of(97, 98, 99)));

  it('explains each failure', () => {
    expectRefusal(() => readInputFile(path, 2), /larger than the limit of 2 B/);
    expectRefusal(() => readInputFile(folder, 2), /is a directory/);
    expectRefusal(() => readInputFile(join(folder, 'other'), 2), /does not exist/);
    expectRefusal(() => readInputFile(join(path, 'inner'), 2), /does not exist/);
  });
});

describe('parseJson', () => {
  const parse = (text: string) => parseJson(Buffer.from(text), 'a.json');

  it.each([
    ['{\r\n  "cpus": 4,\r\n}', 'line 3, column 1: remove the comma before "}"'],
    ['{ cpus: 4 }', 'line 1, column 3: expected a name in double quotes, but found "c"'],
    ['[1\n 2]', 'line 2, column 2: expected "," or "]"'],
    ['{"path": "C:\\Users"}', 'column 13: write a backslash in a string as two'],
    ['{"name": "cut', 'expected a closing quote, but the file ends'],
    ['{} {}', 'expected the end of the file'],
    [' \n', 'a.json is empty'],
  ])('places the error in %j', (text, message) => expectRefusal(() => parse(text), message));

  it('limits nesting', () => {
    expect(parse('['.repeat(64) + ']'.repeat(64))).toHaveLength(1);
    expectRefusal(() => parse('['.repeat(1e6)), /column 66: it nests deeper than the limit of 64/);
  });

  it('accepts exactly what JSON.parse does', () => {
    const insertion = fc.constantFrom('', ...'{}[]",:\\-.e0 \n\t');
    const property = fc.property(
      fc.json({ maxDepth: 4 }),
      fc.nat(),
      fc.nat(1),
      insertion,
      (json, at, cut, inserted) => {
        const text = [...json].toSpliced(at % json.length, cut, inserted).join('');
        let expected;
        try {
          expected = JSON.parse(text);
        } catch {
          return expectRefusal(() => parse(text), 'a.json');
        }
        expect(parse(text)).toEqual(expected);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('a refusal', () => {
  it('keeps its lines, and cannot steer a terminal', () => {
    expect(new InputError('a\x1b[2J\r\nb\rc').message).toBe('a\\x1b[2J\nb\\rc');
  });

  it('keeps its start and its end when it is too long', () => {
    const { message } = new InputError(`The field ${'x'.repeat(100_000)} is unknown. Remove it.`);
    expect(message).toMatch(/^The field x{1,750}…x{1,750} is unknown\. Remove it\.$/);
  });
});

it('printable escapes what could steer a terminal, and nothing else', () => {
  expect(printable('a\x1b[2J\r\n\x9b\u202e é😀')).toBe('a\\x1b[2J\\r\\n\\x9b\\u202e é😀');
});
