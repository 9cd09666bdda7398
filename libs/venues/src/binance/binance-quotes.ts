import { randomUUID } from 'node:crypto';
import type { Instrument, Quote } from '#domain';
import { answerOf } from '../shared/delivery.js';
import { QuoteFeed } from '../shared/quote-feed.js';
import type { QuoteSource, QuoteStream } from '../shared/quote-group.js';
import { QuoteSocket } from '../shared/quote-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { readTickers } from '../shared/tickers.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { categoryOf } from './binance-markets.js';
import { type Category, urlsOf } from './binance-settings.schema.js';
import type { Params } from './binance-signer.js';
import { socketOptionsOf, type SocketParts } from './binance-sockets.js';
import { ENDPOINTS } from './endpoints.js';
import { symbolOf } from './fields.schema.js';
import { parseBook, parseTicker } from './quote.parser.js';

const PATHS = { spot: '/ws', usdm: '/public/ws' };
const MOST_NAMED_SYMBOLS = 100;

export function createBinanceQuotes(parts: SocketParts): QuoteFeed<Category> {
  return new QuoteFeed({
    ...parts.context,
    groupOf: categoryOf,
    sourceOf: (category) => new CategoryQuotes(category, parts),
  });
}

class CategoryQuotes implements QuoteSource {
  constructor(
    private readonly category: Category,
    private readonly parts: SocketParts,
  ) {}

  openStream(onQuote: (quote: Quote) => void): QuoteStream {
    const { category, parts } = this;
    return new QuoteSocket(
      {
        ...socketOptionsOf(parts, category),
        url: urlsOf(parts.settings, category).streams + PATHS[category],
        logger: parts.context.logger,
        subscribe: (connection, instruments) => this.ask(connection, 'SUBSCRIBE', instruments),
        unsubscribe: (connection, instruments) => this.ask(connection, 'UNSUBSCRIBE', instruments),
        quotesOf: (message) => {
          const instrument = parts.markets.find(category, textOf(memberOf(message, 's')) ?? '');
          return instrument === undefined ? [] : [parseBook(message, instrument)];
        },
      },
      onQuote,
    );
  }

  async read(watched: readonly Instrument[]): Promise<readonly Quote[]> {
    const { client, context } = this.parts;
    // One delisted market would fail the request for all.
    const instruments = watched.filter(({ isTrading }) => isTrading);
    if (instruments.length === 0) return [];
    const answer = client.read(ENDPOINTS[this.category].quotes, this.naming(instruments));
    const rows = answer.then((oneOrMany) => [oneOrMany].flat());
    return readTickers([rows], { instruments, logger: context.logger, symbolOf, parseTicker });
  }

  /** Only spot takes a list. With no name, the answer has every market. */
  private naming(instruments: readonly Instrument[]): Params {
    const symbols = instruments.map(({ venueSymbol }) => venueSymbol);
    if (symbols.length === 1) return { symbol: symbols[0] };
    const canList = this.category === 'spot' && symbols.length <= MOST_NAMED_SYMBOLS;
    return canList ? { symbols: JSON.stringify(symbols) } : {};
  }

  /** In one message, since a socket may send only five a second. */
  private async ask(
    connection: SocketConnection,
    method: 'SUBSCRIBE' | 'UNSUBSCRIBE',
    instruments: readonly Instrument[],
  ): Promise<void> {
    const id = randomUUID().replaceAll('-', '');
    const params = instruments.map(({ venueSymbol }) => `${venueSymbol.toLowerCase()}@bookTicker`);
    const compose = (): object => ({ method, params, id });
    const answer = answerOf(await connection.request({ id, compose }));
    if (memberOf(answer, 'result') === null) return;
    this.parts.context.logger.warn(
      { method, count: params.length },
      'Binance refused quote streams',
    );
  }
}
