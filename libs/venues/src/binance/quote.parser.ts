import { z } from 'zod';
import type { Instrument, Quote } from '#domain';
import { quoteLevelOf } from '../shared/quote-level.js';
import { readWire, wireDecimal } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';

const levelsSchema = z.array(wireDecimal);

export function parseBook(raw: unknown, instrument: Instrument): Quote {
  return quoteOf(raw, ['b', 'B', 'a', 'A'], instrument);
}

export function parseTicker(raw: unknown, instrument: Instrument): Quote {
  return quoteOf(raw, ['bidPrice', 'bidQty', 'askPrice', 'askQty'], instrument);
}

function quoteOf(row: unknown, keys: readonly string[], { symbolId }: Instrument): Quote {
  const fields = keys.map((key) => memberOf(row, key));
  const [bid, bidAmount, ask, askAmount] = readWire(levelsSchema, fields);
  return { symbolId, bid: quoteLevelOf(bid, bidAmount), ask: quoteLevelOf(ask, askAmount) };
}
