/** Turns actors' fields and events into a little plain data that a person can read. */
import type { Actor } from '../../actors/actor.js';
import { hex } from '../../hardware/memory/page.js';
import { Space } from '../../services/memory/space.js';
import { Operation } from '../../services/operation.js';

const MAX_DEPTH = 3;
const MAX_ITEMS = 16;
const MAX_TEXT = 200;
/** A number this large is more likely an address or a length than a count. */
const SMALLEST_HEX = 0x1000;
const HEX_FIELD = /(address|physical|frames?)$/i;

/** The data that an actor's guards and actions work on. */
export function contextOf(actor: Actor): Record<string, unknown> {
  const { address: _mailbox, ...fields } = actor;
  const awaited = actor instanceof Operation ? actor.here.cpu.awaited : undefined;
  return readableFields(awaited?.size ? { ...fields, awaited } : fields);
}

export function readableFields(object: object, depth = 0): Record<string, unknown> {
  const fields = Object.entries(object).map(([name, value]) => [name, readable(value, name, depth)]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/** Undefined for machinery: functions, shared memory, and the objects that an actor works with. */
function readable(value: unknown, name: string, depth: number): unknown {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return hex(value);
  if (typeof value === 'number') return readableNumber(value, name);
  if (typeof value === 'string') return value.length > MAX_TEXT ? `${value.slice(0, MAX_TEXT)}…` : value;
  if (typeof value !== 'object' || value === null || depth >= MAX_DEPTH) return undefined;
  if (value instanceof Space) return value.id.value;
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (Array.isArray(value) || value instanceof Set) return readableItems(value, name, depth + 1);
  if (value instanceof Map) return readableItems(value.values(), name, depth + 1);
  if (Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  const fields = readableFields(value, depth + 1);
  return Object.keys(fields).length > 0 ? fields : undefined;
}

function readableNumber(value: number, name: string): number | string {
  if (!Number.isFinite(value)) return String(value);
  const isHex = Number.isInteger(value) && value >= (HEX_FIELD.test(name) ? 0 : SMALLEST_HEX);
  return isHex ? hex(value) : value;
}

function readableItems(items: Iterable<unknown>, name: string, depth: number): unknown[] | undefined {
  const shown: unknown[] = [];
  let isMachinery = false;
  for (const item of items) {
    if (item === undefined) continue;
    if (shown.length === MAX_ITEMS) return [...shown, '…'];
    const value = readable(item, name, depth);
    if (value === undefined) isMachinery = true;
    else shown.push(value);
  }
  return isMachinery && shown.length === 0 ? undefined : shown;
}
