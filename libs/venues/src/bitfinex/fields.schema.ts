import type { z } from 'zod';
import { type Decimal, type Side, ZERO } from '#domain';
import { optionalText, readWire } from '../shared/wire-fields.js';

export const REDUCE_ONLY = 1024;
export const POST_ONLY = 4096;

/** Bitfinex writes "none" as null or as 0. */
export const cidField = optionalText.transform((cid) => (cid === '0' ? undefined : cid));

/** None for what is not an array. */
export function cellsOf(row: unknown): readonly unknown[] {
  return Array.isArray(row) ? row : [];
}

/** Reads an array whose fields are known by their places. Bitfinex may add more at the end. */
export function rowReader<Row>(
  schema: z.ZodType<Row>,
  places: Readonly<Record<keyof NoInfer<Row>, number>>,
): (row: unknown) => Row {
  const entries = Object.entries<number>(places);
  return (row) => {
    const named = Object.fromEntries(entries.map(([name, place]) => [name, cellsOf(row)[place]]));
    return readWire(schema, named);
  };
}

export function sideOf(signedAmount: Decimal): Side {
  return signedAmount.lt(ZERO) ? 'SELL' : 'BUY';
}

export function signed(amount: Decimal, side: Side): Decimal {
  return side === 'BUY' ? amount : amount.neg();
}
