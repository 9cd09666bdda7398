import { isLosslessNumber, parse } from 'lossless-json';

/** A bare number with a fraction, an exponent or over 15 digits. It may also match inside a string. */
const MAY_LOSE_DIGITS = /(?:^|[:,[])\s*-?(?:\d+[.eE]|\d{16})/;

/** Numbers keep their digits, for `wire-fields.ts` to read. Undefined if it is not JSON. */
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
