import { isLosslessNumber, parse, stringify } from 'lossless-json';
import { type Decimal, isDecimal } from '#domain';
import { asObject, type JsonObject, parseJson } from '../core/json.js';

const PLACES = 8;

/** Every parameter is text, whichever way it came. */
export type Parameters = Readonly<Record<string, string | undefined>>;

/** A bigint is written as a bare number, and a decimal as a string of at least 8 places. */
export function render(message: unknown): string {
  return stringify(message, (_, value) => (isDecimal(value) ? padded(value) : value)) ?? '';
}

function padded(value: Decimal): string {
  return value.eq(value.round(PLACES)) ? value.toFixed(PLACES) : value.toFixed();
}

export function readFrame(text: string): JsonObject | undefined {
  return asObject(parseJson(text, parse));
}

export function parametersOf(params: unknown): Parameters {
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : isLosslessNumber(value) ? value.value : render(value);
  const entries = Object.entries(asObject(params) ?? {});
  return Object.fromEntries(entries.map(([name, value]) => [name, textOf(value)]));
}
