import { isLosslessNumber, parse } from 'lossless-json';
import { z } from 'zod';
import { type Decimal, parseDecimal } from '#domain';

/** A bare number with a fraction, an exponent or over 15 digits. It may also match inside a string. */
const MAY_LOSE_DIGITS = /(?:^|[:,[])\s*-?(?:\d+[.eE]|\d{16})/;

/** Numbers keep their digits, for the fields below to read. Undefined if it is not JSON. */
export function parseWireJson(text: string): unknown {
  try {
    // Most messages quote their numbers, and the built-in parser is several times quicker.
    return MAY_LOSE_DIGITS.test(text) ? parse(text) : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A string, or a number as it was written. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (Number.isSafeInteger(value)) return String(value);
  return isLosslessNumber(value) ? value.value : undefined;
}

/** One member of what may be an object. */
export function memberOf(value: unknown, name: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, name) : undefined;
}

function field<Value>(what: string, read: (text: string) => Value | undefined): z.ZodType<Value> {
  return z.unknown().transform((raw, context) => {
    const text = textOf(raw);
    const value = text === undefined || text === '' ? undefined : read(text);
    if (value !== undefined) return value;
    context.addIssue({ code: 'custom', message: `is not ${what}` });
    return z.NEVER;
  });
}

export const wireText = field('text', (text) => text);
export const wireDecimal = field<Decimal>('a decimal', parseDecimal);
export const wirePositive = field<Decimal>('a decimal above 0', (text) => {
  const value = parseDecimal(text);
  return value?.gt('0') === true ? value : undefined;
});
export const wireTimeMs = field('a time', (text) =>
  /^\d{1,15}$/.test(text) ? Number(text) : undefined,
);

/** Venues say "no value" with an empty string, a null or no field at all. */
export function blankable<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return z
    .preprocess((raw) => (raw === '' || raw === null ? undefined : raw), schema.optional())
    .optional();
}

/** Compiled on first use, so that only the venues in use pay for it. */
const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** `schema` must be a constant. Throws an error that names the field, and does not quote the message. */
export function readWire<Value>(schema: z.ZodType<Value>, raw: unknown): Value {
  let compiled = compiledSchemas.get(schema) as z.ZodType<Value> | undefined;
  if (compiled === undefined) compiledSchemas.set(schema, (compiled = z.compile(schema)));
  const result = compiled.safeParse(raw);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => `${path.join('.')} ${message}`);
  throw new Error(faults.slice(0, 3).join('; ').trim());
}
