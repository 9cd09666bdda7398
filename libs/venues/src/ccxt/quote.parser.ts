import type { Instrument, Quote, QuoteLevel } from '#domain';
import { quoteLevelOf } from '../shared/quote-level.js';
import { dig, type Row } from './ccxt-api.js';
import { decimalIn } from './row-fields.js';

export function quoteOfBook(book: Row, { symbolId }: Instrument): Quote {
  const best = (side: string): QuoteLevel | undefined =>
    quoteLevelOf(decimalIn(dig(book, side, '0', '0')), decimalIn(dig(book, side, '0', '1')));
  return { symbolId, bid: best('bids'), ask: best('asks') };
}
