import { Controller } from '@nestjs/common';
import { type Instrument, Refusal } from '#domain';
import { type Account, findInstrument, maxQuoteAgeMsOf, type TimedQuote } from '#engine';
import { quoteRowOf } from '#protocol';
import type { Call } from '../http/call.js';
import { HttpRefusal, RequestRefusal } from '../http/http-refusal.js';
import { Input, Route } from '../http/route.decorator.js';
import { within } from '../within.js';

const MAX_SYMBOLS = 100;
const FIRST_QUOTE_WAIT_MS = 5_000;

@Controller()
export class QuotesController {
  @Route('listQuotes')
  async list(@Input() call: Call<'listQuotes'>): Promise<object[]> {
    const account = call.account(call.query.exchange_id);
    const { exchangeId, feed } = account;
    const refused = (refusal: Refusal): Error => new RequestRefusal(refusal, { exchangeId });
    const named = call.query.symbol_id.split(',');
    if (named.length > MAX_SYMBOLS) {
      throw new HttpRefusal(400, `symbol_id has over ${MAX_SYMBOLS} symbols`);
    }
    const instruments = named.map((symbolId) => {
      const found = findInstrument({ symbolId: symbolId.trim() }, feed.catalog);
      if (found instanceof Refusal) throw refused(found);
      return found;
    });
    const symbolIds = instruments.map((each) => each.symbolId);
    const answer = await account.command({ kind: 'watch-quotes', symbolIds });
    if (answer.kind === 'refusal') throw refused(answer.refusal);
    const rows = instruments.map(async (instrument) => {
      const quote = await freshQuote(account, instrument);
      if (quote) return { exchange_id: exchangeId, ...quoteRowOf(instrument, quote) };
      throw refused(new Refusal('VENUE_TIMEOUT', `no quote has come for ${instrument.symbolId}`));
    });
    return Promise.all(rows);
  }
}

/** Or else the last one, whose time shows its age. */
async function freshQuote(
  { feed, controls }: Account,
  { symbolId }: Instrument,
): Promise<TimedQuote | undefined> {
  const latest = feed.latestQuote(symbolId);
  if (latest && Date.now() - latest.timeMs <= maxQuoteAgeMsOf(controls)) return latest;
  let unsubscribe = (): void => undefined;
  const next = new Promise<TimedQuote>((resolve) => {
    unsubscribe = feed.quotes.subscribe((quote) => quote.symbolId === symbolId && resolve(quote));
  });
  return (await within(FIRST_QUOTE_WAIT_MS, next).finally(unsubscribe)) ?? latest;
}
