import { z } from 'zod';
import type { Instrument, Quote } from '#domain';
import { quoteLevelOf } from '../shared/quote-level.js';
import { optionalDecimal, readWire, wireDecimal } from '../shared/wire-fields.js';

const bestLevel = z
  .array(z.tuple([wireDecimal, wireDecimal], z.unknown()))
  .transform(([best]) => best && quoteLevelOf(best[0], best[1]));
const booksSchema = z.array(z.object({ bids: bestLevel, asks: bestLevel }));
const tickerRow = z.object({
  bidPx: optionalDecimal,
  bidSz: optionalDecimal,
  askPx: optionalDecimal,
  askSz: optionalDecimal,
});

/** At depth 1, every message is a snapshot. */
export function parseBooks(raw: unknown, { symbolId }: Instrument): Quote[] {
  return readWire(booksSchema, raw).map(({ bids, asks }) => ({ symbolId, bid: bids, ask: asks }));
}

export function parseTicker(raw: unknown, { symbolId }: Instrument): Quote {
  const { bidPx, bidSz, askPx, askSz } = readWire(tickerRow, raw);
  return { symbolId, bid: quoteLevelOf(bidPx, bidSz), ask: quoteLevelOf(askPx, askSz) };
}
