import * as v from 'valibot';
import { InputError } from '../input/input-error.js';
import { parseJson } from '../input/json.js';
import { sha256 } from '../input/sha256.js';
import { validate } from '../input/validate.js';

/** A stored JSON format. Each file says what it is and in which version, and ends with a checksum. */
export interface Format<Body> {
  readonly name: string;
  /** What a message calls such a file. */
  readonly noun: string;
  readonly version: number;
  readonly schema: v.GenericSchema<unknown, Body>;
}

const heading = v.looseObject({ format: v.string(), version: v.number(), checksum: v.optional(v.string()) });

/** It does not depend on spacing or on the order of keys, which editors and tools change. */
function checksumOf(value: unknown): string {
  const sortKeys = (_: string, inner: unknown): unknown => {
    if (typeof inner !== 'object' || inner === null || Array.isArray(inner)) return inner;
    return Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return sha256(JSON.stringify(value, sortKeys));
}

/** One top-level field a line. */
export function encode<Body extends object>({ name, version }: Format<Body>, body: Body): string {
  const content = { format: name, version, ...body };
  const fields = Object.entries({ ...content, checksum: checksumOf(content) });
  return `{\n${fields.map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`).join(',\n')}\n}\n`;
}

export function decode<Body>(format: Format<Body>, bytes: Uint8Array, path: string): Body {
  const { name, noun, version } = format;
  const parsed = parseJson(bytes, path);
  if (!v.is(heading, parsed) || parsed.format !== name) {
    throw new InputError(`${path} is not a ${noun}. Those are written by corewalk stress.`);
  }
  if (parsed.version > version) {
    throw new InputError(
      `${path} is a ${noun} of version ${parsed.version}, but this corewalk reads up to ${version}. Upgrade corewalk.`,
    );
  }
  const { checksum, ...content } = parsed;
  if (checksum !== checksumOf(content)) {
    throw new InputError(
      `${path} has been edited or damaged: its checksum does not match. Use the file as it was written.`,
    );
  }
  return validate(format.schema, content, path);
}
