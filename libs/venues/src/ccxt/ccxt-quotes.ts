import type { Instrument, Quote } from '#domain';
import type { QuoteSource, QuoteStream } from '../shared/quote-group.js';
import { has } from './ccxt-api.js';
import type { CcxtClient } from './ccxt-client.js';
import type { CcxtMarkets } from './ccxt-markets.js';
import type { CcxtSockets } from './ccxt-sockets.js';
import { quoteOfBook } from './quote.parser.js';

/** The top of the order book, which every exchange has and a ticker may lack. */
export function quoteSourceOf(
  client: CcxtClient,
  markets: CcxtMarkets,
  sockets: CcxtSockets | undefined,
): QuoteSource {
  const readOne = async (instrument: Instrument): Promise<Quote[]> => {
    const symbol = markets.marketOf(instrument)?.symbol;
    if (symbol === undefined) return [];
    return [quoteOfBook(await client.read((api) => api.fetchOrderBook(symbol)), instrument)];
  };
  const canStream = sockets !== undefined && has(client.exchange.api, 'watchOrderBook');
  return {
    read: async (instruments) => (await Promise.all(instruments.map(readOne))).flat(),
    openStream: canStream ? (onQuote) => openBooks(client, markets, sockets, onQuote) : undefined,
  };
}

function openBooks(
  client: CcxtClient,
  markets: CcxtMarkets,
  sockets: CcxtSockets,
  onQuote: (quote: Quote) => void,
): QuoteStream {
  const stops = new Map<string, () => void>();
  const follow = (instruments: readonly Instrument[]): void => {
    const wanted = new Map(instruments.map((each) => [markets.marketOf(each)?.symbol, each]));
    for (const [symbol, stop] of stops) {
      if (wanted.has(symbol)) continue;
      stop();
      stops.delete(symbol);
      // Not every exchange can, and a book that nobody awaits does no harm.
      client.read((api) => api.unWatchOrderBook(symbol)).catch(() => undefined);
    }
    for (const [symbol, instrument] of wanted) {
      if (symbol === undefined || stops.has(symbol)) continue;
      const stop = sockets.keepWatching({
        next: (api) => api.watchOrderBook(symbol),
        onValue: (book) => onQuote(quoteOfBook(book, instrument)),
      });
      stops.set(symbol, stop);
    }
  };
  return { follow, restart: () => sockets.restart(), close: () => Promise.resolve(follow([])) };
}
