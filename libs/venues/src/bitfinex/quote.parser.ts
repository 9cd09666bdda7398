import { z } from 'zod';
import { type Quote, ZERO } from '#domain';
import { quoteLevelOf } from '../shared/quote-level.js';
import { optionalDecimal, wireDecimal } from '../shared/wire-fields.js';
import { cellsOf, rowReader } from './fields.schema.js';

const readLevelRow = rowReader(
  z.object({ price: wireDecimal, count: wireDecimal, amount: wireDecimal }),
  { price: 0, count: 1, amount: 2 },
);
const readTickerRow = rowReader(z.object({ bid: optionalDecimal, ask: optionalDecimal }), {
  bid: 1,
  ask: 3,
});

/** A book one level deep, after a snapshot or after the change of one level. */
export function applyToBook(book: Quote, payload: unknown): Quote {
  const cells = cellsOf(payload);
  const isSnapshot = cells.length === 0 || Array.isArray(cells[0]);
  if (!isSnapshot) return withLevel(book, payload);
  // The best level of each side comes first, and so must be applied last.
  return cells.reduceRight(withLevel, { symbolId: book.symbolId });
}

function withLevel(book: Quote, raw: unknown): Quote {
  const { price, count, amount } = readLevelRow(raw);
  const side = amount.gt(ZERO) ? 'bid' : 'ask';
  if (count.gt(ZERO)) return { ...book, [side]: quoteLevelOf(price, amount.abs()) };
  return book[side]?.price.eq(price) === true ? { ...book, [side]: undefined } : book;
}

/** A ticker's sizes are sums over 25 levels, so they are left out. */
export function parseTicker(raw: unknown, symbolId: string): Quote {
  const { bid, ask } = readTickerRow(raw);
  return { symbolId, bid: quoteLevelOf(bid), ask: quoteLevelOf(ask) };
}
