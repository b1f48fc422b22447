// Seeded damage to a file's bytes. Each change takes the `Random` first, and leaves its input alone.

const POWERS = [0, 1, 4, 7, 8, 12, 15, 16, 20, 24, 28, 30, 31, 32, 39, 47, 48, 52, 53, 63, 64];
const WIDTHS = [1, 2, 4, 4, 8, 8, 8];
const NUMERALS = [
  '0',
  '1',
  '-1',
  '00000000',
  '7fffffff',
  '80000000',
  'FFFFFFFF',
  'ffffffffffffffff',
  '1e999',
];
const TOKENS = [
  '\n',
  '\r',
  '\0',
  '\x1b[2J',
  ' ',
  ':',
  ',',
  '=',
  '/',
  '../',
  'a/',
  '"',
  '\\',
  '[',
  '{"a":',
  '0x',
  '9',
  'é',
];
const REPEATS = [1, 1, 1, 1, 1, 2, 2, 70, 300, 300_000];
const MAX_PIECE = 200;
const MAX_REPEATED_BYTES = 2 ** 20;

/** A power of two, or a neighbour of one. */
export function boundary(random) {
  return (1n << BigInt(random.pick(POWERS))) + BigInt(random.below(3) - 1);
}

/** One to three changes, and most often one: a file that is still accepted tests the most. */
export function several(random, value, change) {
  const count = random.pick([1, 1, 1, 2, 2, 3]);
  for (let made = 0; made < count; made++) value = change(value);
  return value;
}

/** `tables` are the `{ offset, size }` that hold lengths, offsets and counts. They get most of the changes. */
export function mutateBinary(random, bytes, tables = []) {
  return several(random, Buffer.from(bytes), (file) => {
    const isAimed = tables.length > 0 && random.below(5) > 0;
    const { offset, size } = isAimed ? random.pick(tables) : { offset: 0, size: file.length };
    const change = random.pick(
      isAimed ? [flipBit, setField, setField, copyRow] : [flipBit, setField, ...RESIZES],
    );
    return change(random, file, offset + random.below(size));
  });
}

/** For a file whose numbers are written out. */
export function mutateText(random, bytes) {
  const changes = [flipBit, setNumeral, setNumeral, setDigit, setDigit, insertToken, repeatLine, ...RESIZES];
  return several(random, Buffer.from(bytes), (file) =>
    random.pick(changes)(random, file, random.below(file.length)),
  );
}

function spliced(file, at, count, inserted = '') {
  return Buffer.concat([file.subarray(0, at), Buffer.from(inserted), file.subarray(at + count)]);
}

function overwritten(file, at, bytes) {
  return spliced(file, at, bytes.length, bytes).subarray(0, file.length);
}

function repeated(random, piece) {
  return Buffer.alloc(Math.min(piece.length * random.pick(REPEATS), MAX_REPEATED_BYTES), piece);
}

function flipBit(random, file, at) {
  return overwritten(file, at, [file[at] ^ (1 << random.below(8))]);
}

/** Gives an aligned little-endian field a boundary value, or moves it by one. */
function setField(random, file, near) {
  const width = random.pick(WIDTHS);
  const at = near - (near % width);
  const word = Buffer.alloc(8);
  word.set(file.subarray(at, at + width));
  const [old, edge] = [word.readBigUInt64LE(), boundary(random)];
  const value = random.pick([edge, edge, -edge, old + edge, old - edge, BigInt(file.length), 0n]);
  word.writeBigUInt64LE(BigInt.asUintN(64, value));
  return overwritten(file, at, word.subarray(0, width));
}

/** Copies a field or a whole row over that of the next row, for the sizes that ELF's rows have. */
function copyRow(random, file, near) {
  const at = near - (near % 8);
  const stride = random.pick([8, 16, 24, 56, 64]);
  return overwritten(file, at + stride, file.subarray(at, at + random.pick([8, stride])));
}

/** Changes the next number. One in a field of fixed width must keep its length, so half of them do. */
function setNumeral(random, file, near) {
  const found = /(?<=0x)[\da-f]+|\d[\da-f]{0,7}/i.exec(file.toString('latin1', near, near + MAX_PIECE));
  if (!found) return file;
  const { length } = found[0];
  const numeral = random.pick([random.pick(NUMERALS), boundary(random).toString(random.pick([10, 16]))]);
  const fitted = numeral.padStart(length, '0').slice(-length);
  return spliced(file, near + found.index, length, random.pick([numeral, fitted]));
}

function setDigit(random, file, near) {
  const distance = file.toString('latin1', near, near + MAX_PIECE).search(/\d/);
  return overwritten(file, near + Math.max(distance, 0), random.below(16).toString(16));
}

function insertToken(random, file, at) {
  const tokens = repeated(random, Buffer.from(random.pick(TOKENS)));
  return spliced(file, at, random.pick([0, tokens.length]), tokens);
}

function repeatLine(random, file, at) {
  const start = file.lastIndexOf('\n', at) + 1;
  const end = file.indexOf('\n', start) + 1 || file.length;
  return spliced(file, start, 0, repeated(random, file.subarray(start, end)));
}

function truncate(_random, file, at) {
  return file.subarray(0, at);
}

function cutPiece(random, file, at) {
  return spliced(file, at, 1 + random.below(MAX_PIECE));
}

function repeatPiece(random, file, at) {
  const from = random.pick([at, random.below(file.length)]);
  return spliced(file, at, 0, repeated(random, file.subarray(from, from + 1 + random.below(MAX_PIECE))));
}

const RESIZES = [truncate, cutPiece, repeatPiece];
