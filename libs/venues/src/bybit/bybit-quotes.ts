import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Instrument, Quote } from '#domain';
import { answerOf } from '../shared/delivery.js';
import { QuoteFeed } from '../shared/quote-feed.js';
import type { QuoteSource, QuoteStream } from '../shared/quote-group.js';
import { QuoteSocket } from '../shared/quote-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { readTickers } from '../shared/tickers.js';
import { readWire } from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import type { BybitClient } from './bybit-client.js';
import { type BybitMarkets, categoryOf } from './bybit-markets.js';
import { type BybitSettings, type Category, endpointsOf } from './bybit-settings.schema.js';
import { parseBook, parseTicker } from './quote.parser.js';
import { symbolOf } from './row-readers.js';

const TOPIC = 'orderbook.1.';
/** For more, one request for the whole category is cheaper. */
const MAX_SINGLE_READS = 10;

const tickersSchema = z.object({ list: z.array(z.unknown()) });

interface Parts {
  readonly client: BybitClient;
  readonly markets: BybitMarkets;
  readonly settings: BybitSettings;
  readonly context: VenueContext;
}

export function createBybitQuotes(parts: Parts): QuoteFeed<Category> {
  return new QuoteFeed({
    ...parts.context,
    groupOf: categoryOf,
    sourceOf: (category) => new CategoryQuotes(category, parts),
  });
}

/** Each category has a public socket of its own. */
class CategoryQuotes implements QuoteSource {
  constructor(
    private readonly category: Category,
    private readonly parts: Parts,
  ) {}

  openStream(onQuote: (quote: Quote) => void): QuoteStream {
    const { client, settings, context } = this.parts;
    // The demo host has no public streams: demo trades on the live market's prices.
    const { ws } = endpointsOf(
      settings.environment === 'demo' ? { ...settings, environment: 'live' } : settings,
    );
    return new QuoteSocket(
      {
        url: `${ws}/v5/public/${this.category}`,
        clock: context.clock,
        logger: context.logger,
        timeoutMs: settings.request_timeout_ms,
        pingFrame: '{"op":"ping"}',
        replyIdOf: (message) => textOf(memberOf(message, 'req_id')),
        admit: () => client.admitConnection(),
        subscribe: (connection, instruments) => this.ask(connection, 'subscribe', instruments),
        unsubscribe: (connection, instruments) => this.ask(connection, 'unsubscribe', instruments),
        quotesOf: (message) => this.quotesOf(message),
      },
      onQuote,
    );
  }

  read(instruments: readonly Instrument[]): Promise<readonly Quote[]> {
    const { category } = this;
    const { client, context } = this.parts;
    const symbols =
      instruments.length > MAX_SINGLE_READS
        ? [undefined]
        : instruments.map(({ venueSymbol }) => venueSymbol);
    const answers = symbols.map(async (symbol) => {
      const result = await client.read('/v5/market/tickers', { category, symbol });
      return readWire(tickersSchema, result).list;
    });
    return readTickers(answers, { instruments, logger: context.logger, symbolOf, parseTicker });
  }

  /** One request each, since a topic that Bybit refuses takes the rest of its request with it. */
  private async ask(
    connection: SocketConnection,
    op: 'subscribe' | 'unsubscribe',
    instruments: readonly Instrument[],
  ): Promise<void> {
    const requests = instruments.map(async ({ venueSymbol }) => {
      const id = randomUUID();
      const compose = (): object => ({ req_id: id, op, args: [TOPIC + venueSymbol] });
      const answer = answerOf(await connection.request({ id, compose }));
      if (memberOf(answer, 'success') === true) return;
      const reason = this.parts.client.redact(textOf(memberOf(answer, 'ret_msg')) ?? '');
      this.parts.context.logger.warn({ op, venueSymbol, reason }, 'Bybit refused a quote topic');
    });
    await Promise.all(requests);
  }

  private quotesOf(message: unknown): Quote[] {
    const topic = textOf(memberOf(message, 'topic'));
    if (topic?.startsWith(TOPIC) !== true) return [];
    const instrument = this.parts.markets.find(this.category, topic.slice(TOPIC.length));
    return instrument === undefined ? [] : [parseBook(memberOf(message, 'data'), instrument)];
  }
}
