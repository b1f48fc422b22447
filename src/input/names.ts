import { closest, distance } from 'fastest-levenshtein';
import { InputError } from './input-error.js';
import { quoted } from './printable.js';

const MAX_LISTED = 20;
/** With a suggestion, a longer list would only hide it. */
const MAX_LISTED_BESIDE_SUGGESTION = 12;
/** No name is this long, and comparing a longer text only takes time. */
const MAX_COMPARED_LENGTH = 100;

/** Finds `given` among the known names, in any letter case. `kind` is a noun, such as "kernel". */
export function chooseName<Name extends string>(kind: string, given: string, known: readonly Name[]): Name {
  const wanted = String(given).trim().toLowerCase();
  const folded = known.map((name) => name.toLowerCase());
  if (folded.includes(wanted)) return known[folded.indexOf(wanted)];

  const sentences = [`Unknown ${kind} ${quoted(given)}.`];
  if (known.length === 0) throw new InputError(`${sentences[0]} There are none to choose from.`);

  const typed = wanted.slice(0, MAX_COMPARED_LENGTH);
  const nearest = closest(typed, folded);
  const isTypo = distance(typed, nearest) <= Math.max(typed.length, nearest.length) / 2;
  const completion = typed === '' ? undefined : folded.find((name) => name.includes(typed));
  const suggestion = isTypo ? nearest : completion;
  if (suggestion) sentences.push(`Did you mean "${known[folded.indexOf(suggestion)]}"?`);
  if (!suggestion || known.length <= MAX_LISTED_BESIDE_SUGGESTION)
    sentences.push(`Choose from: ${listOf(known)}.`);
  throw new InputError(sentences.join(' '));
}

function listOf(names: readonly string[]): string {
  const others = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(', ') + (others > 0 ? `, and ${others} more` : '');
}

/** The same among things that have names. Given none, it is the first. */
export function chooseByName<Item extends { readonly name: string }>(
  kind: string,
  given: string | undefined,
  items: readonly Item[],
): Item {
  if (given === undefined) return items[0];
  const names = items.map((item) => item.name);
  return items[names.indexOf(chooseName(kind, given, names))];
}
