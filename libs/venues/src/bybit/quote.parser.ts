import { z } from 'zod';
import type { Instrument, Quote } from '#domain';
import { quoteLevelOf } from '../shared/quote-level.js';
import { optionalDecimal, readWire, wireDecimal } from '../shared/wire-fields.js';

const bestLevel = z
  .array(z.tuple([wireDecimal, wireDecimal]))
  .transform(([best]) => best && quoteLevelOf(...best));
const bookRow = z.object({ b: bestLevel, a: bestLevel });

const tickerRow = z.object({
  bid1Price: optionalDecimal,
  bid1Size: optionalDecimal,
  ask1Price: optionalDecimal,
  ask1Size: optionalDecimal,
});

/** At depth 1, every message is a snapshot. */
export function parseBook(raw: unknown, { symbolId }: Instrument): Quote {
  const { b: bid, a: ask } = readWire(bookRow, raw);
  return { symbolId, bid, ask };
}

export function parseTicker(raw: unknown, { symbolId }: Instrument): Quote {
  const row = readWire(tickerRow, raw);
  return {
    symbolId,
    bid: quoteLevelOf(row.bid1Price, row.bid1Size),
    ask: quoteLevelOf(row.ask1Price, row.ask1Size),
  };
}
