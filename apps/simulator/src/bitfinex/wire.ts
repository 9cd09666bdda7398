import { isLosslessNumber, LosslessNumber, parse, stringify } from 'lossless-json';
import { type Decimal, isDecimal, type Side } from '#domain';
import { parseJson } from '../core/json.js';

export type Row = readonly unknown[];

/** Every figure is a bare number, and one below 0.000001 has an exponent. */
export function encode(value: unknown): string {
  const write = (each: unknown): string =>
    isDecimal(each) && each.e < -6 ? each.toExponential() : String(each);
  return stringify(value, null, undefined, [{ test: isDecimal, stringify: write }]) ?? 'null';
}

/** Undefined if it is not JSON. */
export function decode(text: string): unknown {
  return parseJson(text, parse);
}

/** The digits of a bare whole number. */
export function integerOf(value: unknown): string | undefined {
  return isLosslessNumber(value) && /^\d+$/.test(value.value) ? value.value : undefined;
}

/** Null for an id that is no number, such as one given through the control API. */
export function bareId(id: string | undefined): LosslessNumber | null {
  return id !== undefined && /^(0|[1-9]\d*)$/.test(id) ? new LosslessNumber(id) : null;
}

export function signed(amount: Decimal, side: Side): Decimal {
  return side === 'BUY' ? amount : amount.neg();
}

/** Bitfinex's rows are arrays in which most places are null. */
export function rowOf(length: number, fields: Readonly<Record<number, unknown>>): Row {
  return Array.from({ length }, (_, index) => fields[index] ?? null);
}
