/** Finds MPU registers in a paste, line by line. docs/mpu.md shows each form. */
import { alignDown } from '../../hardware/memory/page.js';
import { MIN_REGION_SIZE } from '../../hardware/mmu/armv7m/region.js';
import { RASR, REGISTER_ADDRESSES } from '../../hardware/mmu/armv7m/registers.js';
import { InputError } from '../../input/input-error.js';
import { type ListingLine, parseListingLine } from '../memory-listing.js';
import type { Line } from '../paste.js';
import type { Reading, ReadingName } from './reading.js';

const WORD_BYTES = 4;
const PAIR_BYTES = 2 * WORD_BYTES;
const RASR_ATTRIBUTES = 2 ** 16;
const MAX_LINE_LENGTH = 4096;
const MAIR0_ADDRESS = 0xe000edc0;

const REGISTERS_BY_ADDRESS = new Map<number, ReadingName>([
  ...(['type', 'ctrl', 'rnr', 'cfsr', 'mmfar'] as const).map(
    (name) => [REGISTER_ADDRESSES[name], name] as const,
  ),
  ...[0, 1, 2, 3].flatMap((alias) =>
    (['rbar', 'rasr'] as const).map((name) => [REGISTER_ADDRESSES[name] + alias * PAIR_BYTES, name] as const),
  ),
  [MAIR0_ADDRESS, 'mair'],
]);

const SYNONYMS: Record<string, ReadingName | undefined> = { mmfsr: 'cfsr', mmsr: 'cfsr', mmar: 'mmfar' };

const F9_TITLE = /--- ?mpu ?---/;
const F9_REGION =
  /\bb ?: ?(?:0x)?([\da-f]{1,8})\W{1,3}sz ?: ?2 ?(?:\*\*|\^) ?(\d+)\W{1,3}attr ?: ?(?:0x)?([\da-f]{1,4})\b/;
/** A debugger's command to show memory, whose count would pass for a value. */
const READ_COMMAND = /(?:^|[ >])(?:x\/|(?:md[bhw]|mem(?:8|16|32)?|read32|rw) (?:phys )?(?:0x)?e000e)/;
const REGISTER_ADDRESS = /\b(?:0x)?(e000ed[\da-f]{2})(?:ul?)?\b/g;
const GDB_RESULT = /^\$\d+ = (?=\w+$)/;
const HEADER = /\b(?:mpu_)?(rbar|rasr)\W{1,9}(?:mpu_)?(?!\1)(rbar|rasr|rlar)\b/;
const ROW = /(?:\b|_)(?:region|rgn|slot|mpu|entry)(?: (?:no|number))?[ _#:=.[(]{0,3}(\d{1,3})\b(?! regions)/;
const LABELLED = new RegExp(
  String.raw`(?<![a-z\d])(?<label>rbar|rasr|rlar|mair|ctrl|type|rnr|cfsr|mmfsr|mmsr|mmfar|mmar)(?:_n?s)?` +
    String.raw`(?:(?<alias>_a[123])|_?(?<index>\d\d?)|[ [(]{1,2}(?<bracketed>\d\d?)(?:[\])]|(?= ?[:=])))?` +
    String.raw`(?: address| register)?(?:[ :=|,;"')]|->){1,6}` +
    String.raw`(?<digits>0x[\da-f_]+|[\da-f]{8}|(?=[a-f]{0,7}\d)[\da-f]+)(?:ul?|h)?\b`,
  'g',
);
/** No hexadecimal word is this long, so the debugger printed in decimal. */
const DECIMAL_PAIR = /(?:rbar|rasr)\w{0,3}"? ?[=:] ?[1-9]\d{8,9}\b/;
const C_EXPRESSION = /(?:rbar|rasr|rnr|mpu->ctrl) ?(?:\|=|=[^;=]{0,200}(?:\||<<|\+))[^;]{0,200};/;
const WORD = /^(?:0x[\da-f]{1,8}|(?=.*\d)[\da-f]{7,8})$/;
const ROW_TOKEN = /^(?:r|0x0?)?(\d\d?)\.?$/;
const MENTIONS_MPU = /mpu|region|\brgn|\bslot/;

export function readingsOfText(lines: readonly Line[], source: string): Reading[] {
  return new TextReader(lines, source).readings;
}

class TextReader {
  readonly readings: Reading[] = [];
  private readonly isDecimal: boolean;
  /** The words on lines that name RBAR, which include the logger's prefix. */
  private readonly familiarWords: Set<string>;
  /** The order of the columns, once a header has given it. */
  private header: ReadingName[] | undefined = undefined;
  /** The bytes of a register that a listing has shown only in part. */
  private partial = 0;
  private place = '';

  constructor(
    lines: readonly Line[],
    private readonly source: string,
  ) {
    this.isDecimal = lines.some(({ text }) => DECIMAL_PAIR.test(text));
    this.familiarWords = new Set(lines.flatMap(({ text }) => (text.includes('rbar') ? wordsOf(text) : [])));
    lines.forEach(({ number, text }, index) => {
      this.place = `line ${number}`;
      // GDB answers `print MPU->RBAR` on the next line.
      this.readLine(index > 0 ? text.replace(GDB_RESULT, () => `${lines[index - 1].text} = `) : text);
    });
  }

  private readLine(text: string): void {
    if (text.length > MAX_LINE_LENGTH) {
      if (!text.includes('rbar')) return;
      this.fail(`it is over the limit of ${MAX_LINE_LENGTH} characters. Give a region a line.`);
    }
    if (F9_TITLE.test(text)) this.add('title', 0);
    if (READ_COMMAND.test(text) || this.readF9(text)) return;
    const isLabelled = /rbar|rasr|rlar/.test(text.replace(/<[^>]{0,200}>/, ''));
    const listing = isLabelled ? undefined : parseListingLine(text);
    if (listing) return this.readListing(listing);

    const named = text.replace(REGISTER_ADDRESS, (address, digits: string) => {
      const name = REGISTERS_BY_ADDRESS.get(parseInt(digits, 16));
      return name ? `mpu_${name}` : address;
    });
    const header = HEADER.exec(named);
    if (header) this.header = [header[1], header[2]] as ReadingName[];
    const rest = named.replace(HEADER, 'mpu');
    if (!this.readLabelled(rest)) this.readBarePair(rest);
  }

  private readF9(text: string): boolean {
    const match = F9_REGION.exec(text);
    if (!match) return false;
    const [base, shift, attributes] = [parseInt(match[1], 16), Number(match[2]), parseInt(match[3], 16)];
    if (shift < 1 || shift > RASR.size.max + 1)
      this.fail('a region has from 2**5 to 2**32 bytes. Check "sz".');
    if (base !== alignDown(base, MIN_REGION_SIZE)) {
      this.fail('the base is not aligned to 32 bytes, so no RBAR can hold it. Check "b".');
    }
    this.add('rbar', base);
    this.add('rasr', attributes * RASR_ATTRIBUTES + RASR.encode32({ size: shift - 1, enable: 1 }));
    return true;
  }

  private readListing({ address, symbol, values }: ListingLine): void {
    const digits = values[0].length;
    const width = values.length > 1 && [2, 4].includes(digits) ? digits / 2 : digits > 8 ? 8 : WORD_BYTES;
    const isTable = MENTIONS_MPU.test(symbol) && !REGISTERS_BY_ADDRESS.has(Number(address));
    const offsetInTable = Number(/\+(\d+)$/.exec(symbol)?.[1] ?? 0);
    const bytes = values.flatMap((value) => [
      ...Buffer.from(value.padStart(2 * width, '0'), 'hex').reverse(),
    ]);
    bytes.forEach((byte, index) => {
      const at = Number(address) + index;
      const lane = at % WORD_BYTES;
      this.partial = (lane === 0 ? 0 : this.partial) + byte * 256 ** lane;
      if (lane < WORD_BYTES - 1) return;
      const name = REGISTERS_BY_ADDRESS.get(at - lane);
      const isFirstOfPair = (offsetInTable + index) % PAIR_BYTES < WORD_BYTES;
      if (name) this.add(name, this.partial, { isAlias: at - lane > REGISTER_ADDRESSES.rasr });
      else if (isTable) this.add(isFirstOfPair ? 'rbar' : 'rasr', this.partial, { doubt: 'foreign' });
    });
  }

  /** Returns whether the line names either register of a pair. */
  private readLabelled(text: string): boolean {
    if (C_EXPRESSION.test(text)) this.fail('this is a C expression. Paste the value that it gives.');
    const matches = [...text.matchAll(LABELLED)];
    const hasPair = matches.some(({ groups }) => /^r(?:bar|asr|lar)$/.test(groups?.label ?? ''));
    const row = ROW.exec(text);
    if (row && (hasPair || this.isHeading(text, row))) this.add('row', Number(row[1]));
    else if (hasPair) this.addRowBefore(tokensOf(text.slice(0, matches[0].index).replace(/mpu\W*_?$/, '')));

    for (const match of matches) {
      const { label, alias, index, bracketed, digits } = match.groups as Record<string, string | undefined>;
      const name = SYNONYMS[label as string] ?? (label as ReadingName);
      const isCommonWord = name === 'ctrl' || name === 'type';
      if (isCommonWord && !hasPair && !this.isAboutMpu(text.slice(0, match.index))) continue;
      const number = index ?? bracketed;
      if (number !== undefined && (name === 'rbar' || name === 'rasr')) this.add('row', Number(number));
      this.add(name, this.valueOf(digits as string), { isAlias: alias !== undefined });
    }
    return hasPair;
  }

  /** "Region 3" labels the pair below it. "Fault in region 3" and "MPU 1 enabled" do not. */
  private isHeading(text: string, row: RegExpExecArray): boolean {
    if (text.split(/\W/).some((token) => WORD.test(token))) return false;
    const around = row[0].includes('mpu') ? text : text.slice(0, row.index);
    return wordsOf(around).every((word) => word === 'mpu' || this.familiarWords.has(word));
  }

  /** Many devices have a CTRL or a TYPE. */
  private isAboutMpu(before: string): boolean {
    const words = wordsOf(before);
    return words.includes('mpu') || words.every((word) => this.familiarWords.has(word));
  }

  private readBarePair(text: string): void {
    const isDescribed = /\b(?:base|addr)/.test(text) && /\battr/.test(text);
    const tokens = tokensOf(
      isDescribed ? text.replace(/\b(?:base|addr(?:ess)?|attr(?:ibute)?s?)\b/g, '') : text,
    );
    const isWord = (index: number): boolean => WORD.test(tokens[index] ?? '');
    const isValue = (index: number): boolean => isWord(index) || tokens[index] === '0';
    let first = tokens.findIndex((token) => WORD.test(token));
    if (first < 0) return;
    if (isWord(first + 2) && ROW_TOKEN.test(tokens[first])) first++;
    const isPair = isValue(first) && isValue(first + 1);
    if (!isPair || (isWord(first + 2) && !this.header)) return;

    const before = tokens.slice(0, first);
    const isForeign = wordsOf(before.join(' ')).some((word) => !this.familiarWords.has(word));
    const doubt = isDescribed || MENTIONS_MPU.test(text) ? undefined : isForeign ? 'foreign' : 'bare';
    const row = ROW.exec(text);
    if (row) this.add('row', Number(row[1]));
    else this.addRowBefore(before);
    (this.header ?? ['rbar', 'rasr']).forEach((name, column) =>
      this.add(name, parseInt(tokens[first + column], 16), { doubt }),
    );
  }

  private addRowBefore(tokens: readonly string[]): void {
    const row = ROW_TOKEN.exec(tokens.at(-1) ?? '');
    if (row) this.add('row', Number(row[1]));
  }

  private valueOf(digits: string): number {
    const isDecimal = this.isDecimal && /^\d+$/.test(digits);
    const value = parseInt(digits.replaceAll('_', ''), isDecimal ? 10 : 16);
    if (!(value < 2 ** 32))
      this.fail(`${digits.slice(0, 20)} does not fit a 32-bit register. Check the value.`);
    return value;
  }

  private add(name: ReadingName, value: number, more: Pick<Reading, 'isAlias' | 'doubt'> = {}): void {
    this.readings.push({ name, value, place: this.place, ...more });
  }

  private fail(cause: string): never {
    throw new InputError(`${this.source}, ${this.place}: ${cause}`);
  }
}

function tokensOf(text: string): string[] {
  const plain = text.replace(/\b0x([\da-f]{4})_?([\da-f]{4})(?:ul?)?\b/g, '0x$1$2');
  return plain.split(/[ ,;:=|/#*"'`(){}[\]<>-]+/).filter((token) => token !== '');
}

/** Runs of letters that are no part of a number. */
function wordsOf(text: string): string[] {
  return text.split(/[^a-z\d]+/).filter((word) => /^[a-z]{2,}\d*$/.test(word) && !WORD.test(word));
}
