import { z } from 'zod';
import { type Decimal, parseDecimal } from '#domain';
import { textOf } from './wire-json.js';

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

export const optionalText = blankable(wireText);
export const optionalDecimal = blankable(wireDecimal);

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
