// Seeded changes that leave a document well-formed JSON, so that they reach what lies behind the parser.
import { boundary, mutateBinary, mutateText, several } from './mutate-bytes.js';

const ODD_TEXTS = [
  '',
  ' ',
  '\0',
  '\x1b[2J',
  '\ud800',
  '.',
  '%',
  'file:',
  'file:///%',
  'file:///',
  'a/'.repeat(100_000),
  'corewalk:scripts',
];
const ODD_KEYS = [
  '__proto__',
  'constructor',
  'toString',
  'length',
  '',
  '0',
  '-1',
  'module',
  '\x1b[2J',
  'a/'.repeat(100_000) + 'a',
];
const ODD_VALUES = [null, true, false, 0, -1, 0.5, 1e308, [], [[]], [null], {}, 'NaN', 'x'.repeat(100_000)];
const SIZES = ['64KiB', '68KiB', '128KiB', '1MiB', '3GiB', '1e99GiB'];
const COPIES = [2, 2, 3, 256, 2000, 200_000];
const DEPTHS = [1, 1, 2, 50, 1000];
const MAX_COPIED_BYTES = 2 ** 22;

const isContainer = (value) => typeof value === 'object' && value !== null;

/** `donors` are other good documents. Their fields are spliced in at the same place. */
export function mutateJson(random, document, donors) {
  return several(random, document, (value) => changeInside(random, value, donors));
}

/** Goes down at random. A field of a wide object is as likely as one of a narrow one is. */
function changeInside(random, value, donors, depth = 0) {
  const keys = isContainer(value) ? Object.keys(value) : [];
  const goesDown = keys.length > 0 && random.below(depth === 0 ? 8 : 4) > 0;
  if (!goesDown) return changeWhole(random, value, donors);
  const weightOf = (key) => 1 + (isContainer(value[key]) ? Math.min(Object.keys(value[key]).length, 8) : 0);
  const key = random.pick(keys.flatMap((each) => Array(weightOf(each)).fill(each)));
  const inner = donors.map((donor) => donor?.[key]).filter((donor) => donor !== undefined);
  const changed = changeInside(random, value[key], inner, depth + 1);
  return Array.isArray(value) ? value.with(Number(key), changed) : { ...value, [key]: changed };
}

function changeWhole(random, value, donors) {
  const kind = random.below(10);
  if (kind === 0) return random.pick(ODD_VALUES);
  if (kind === 1) return nested(random, value);
  if (kind < 4 && donors.length > 0) return random.pick(donors);
  if (Array.isArray(value)) return changeList(random, value);
  if (isContainer(value)) return changeFields(random, value, donors.filter(isContainer));
  if (typeof value === 'string') return changeText(random, value);
  if (typeof value !== 'number') return !value;
  const edge = Number(boundary(random));
  return random.pick([
    edge,
    edge,
    -edge,
    value + 1,
    value - 1,
    value * 2,
    random.below(50),
    random.pick(SIZES),
  ]);
}

function nested(random, value) {
  const wrap = random.pick([(inner) => [inner], (inner) => ({ module: inner })]);
  return Array.from({ length: random.pick(DEPTHS) }).reduce(wrap, value);
}

function changeList(random, list) {
  if (list.length === 0) return [random.pick([...ODD_VALUES, ...ODD_TEXTS])];
  const index = random.below(list.length);
  const room = Math.ceil(MAX_COPIED_BYTES / JSON.stringify(list[index]).length);
  const copies = Array(Math.min(random.pick(COPIES), room)).fill(list[index]);
  const lengthened = list.slice(0, index).concat(copies, list.slice(index + 1));
  return random.pick([[], list.toReversed(), list.toSpliced(index, 1), lengthened]);
}

function changeFields(random, object, donors) {
  const entries = Object.entries(object);
  const foreign = donors.flatMap((donor) => Object.entries(donor));
  const odd = [random.pick(ODD_KEYS), random.pick(entries)?.[1] ?? 1];
  const grafted = [...entries, random.pick(foreign) ?? odd];
  const shortened = entries.toSpliced(random.below(entries.length), 1);
  return Object.fromEntries(random.pick([shortened, grafted, grafted, [...entries, odd]]));
}

function changeText(random, text) {
  const isBase64 = text.length > 100 && /^[\w+/]+=*$/.test(text);
  if (isBase64 && random.below(4) > 0)
    return mutateBinary(random, Buffer.from(text, 'base64')).toString('base64');
  const odd = random.pick(ODD_TEXTS);
  return random.pick([odd, text + odd, text.toUpperCase(), mutateText(random, text).toString()]);
}
