import type { Instrument, Quote } from '#domain';
import { answerOf } from '../shared/delivery.js';
import { whole } from '../shared/listings.js';
import { joinListings } from '../shared/paging.js';
import { QuoteFeed } from '../shared/quote-feed.js';
import type { QuoteSource, QuoteStream } from '../shared/quote-group.js';
import { QuoteSocket } from '../shared/quote-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import type { BitfinexClient } from './bitfinex-client.js';
import { type BitfinexSettings, endpointsOf } from './bitfinex-settings.schema.js';
import { cellsOf } from './fields.schema.js';
import { applyToBook, parseTicker } from './quote.parser.js';

const CHANNELS_PER_SOCKET = 25;
/** For more, the rate limit leaves only the tickers, which come in one request. */
const MAX_BOOK_READS = 3;

/** Spreads the markets that are watched over as many sockets as they need. */
export class BitfinexQuotes {
  private readonly feed: QuoteFeed;
  private places = new Map<string, number>();

  constructor(client: BitfinexClient, settings: BitfinexSettings, context: VenueContext) {
    this.feed = new QuoteFeed({
      clock: context.clock,
      logger: context.logger,
      groupOf: ({ symbolId }) =>
        String(Math.floor((this.places.get(symbolId) ?? 0) / CHANNELS_PER_SOCKET)),
      sourceOf: () => new BookSource(client, settings, context),
    });
  }

  watch(instruments: readonly Instrument[], listener: (quote: Quote) => void): void {
    this.places = new Map(instruments.map(({ symbolId }, place) => [symbolId, place]));
    this.feed.watch(instruments, listener);
  }

  close(): Promise<void> {
    return this.feed.close();
  }
}

class BookSource implements QuoteSource {
  /** By channel id, for the connection at hand. */
  private readonly books = new Map<string, Quote>();

  constructor(
    private readonly client: BitfinexClient,
    private readonly settings: BitfinexSettings,
    private readonly context: VenueContext,
  ) {}

  openStream(onQuote: (quote: Quote) => void): QuoteStream {
    const { client, settings, context } = this;
    return new QuoteSocket(
      {
        url: `${endpointsOf(settings, 'public').ws}/ws/2`,
        clock: context.clock,
        logger: context.logger,
        timeoutMs: settings.request_timeout_ms,
        pingFrame: '{"event":"ping"}',
        replyIdOf: (message) => this.noteReply(message),
        admit: () => {
          this.books.clear();
          return client.admitConnection('public');
        },
        subscribe: (connection, instruments) => this.subscribe(connection, instruments),
        unsubscribe: (connection, instruments) => this.unsubscribe(connection, instruments),
        quotesOf: (message) => this.quotesOf(message),
      },
      onQuote,
    );
  }

  async read(instruments: readonly Instrument[]): Promise<readonly Quote[]> {
    const { client } = this;
    if (instruments.length <= MAX_BOOK_READS) {
      const lane = client.limits.quoteLane('book');
      const listings = instruments.map(async ({ symbolId, venueSymbol }) => {
        const levels = await client.readPublic(`book/${venueSymbol}/P0?len=1`, lane);
        return whole([applyToBook({ symbolId }, levels)]);
      });
      const onGap = (reason: string): void => this.context.logger.debug({ reason }, 'No quote');
      return (await joinListings(listings, onGap)).items;
    }
    const ids = new Map(instruments.map((each) => [each.venueSymbol, each.symbolId]));
    const path = `tickers?symbols=${[...ids.keys()].join(',')}`;
    return (await client.readPublic(path, client.limits.quoteLane('tickers'))).flatMap((row) => {
      const symbolId = ids.get(textOf(cellsOf(row)[0]) ?? '');
      return symbolId === undefined ? [] : [parseTicker(row, symbolId)];
    });
  }

  private async subscribe(
    connection: SocketConnection,
    instruments: readonly Instrument[],
  ): Promise<void> {
    const requests = instruments.map(async ({ symbolId: subId, venueSymbol: symbol }) => {
      const frame = { event: 'subscribe', channel: 'book', symbol, prec: 'P0', len: '1', subId };
      const answer = answerOf(await connection.request({ id: subId, compose: () => frame }));
      if (memberOf(answer, 'event') === 'subscribed') return;
      const reason = this.client.redact(textOf(memberOf(answer, 'msg')) ?? '');
      this.context.logger.warn({ symbol, reason }, 'Bitfinex refused a book channel');
    });
    await Promise.all(requests);
  }

  private unsubscribe(
    connection: SocketConnection,
    instruments: readonly Instrument[],
  ): Promise<void> {
    for (const [chanId, book] of this.books) {
      if (!instruments.some(({ symbolId }) => symbolId === book.symbolId)) continue;
      this.books.delete(chanId);
      connection.send({ event: 'unsubscribe', chanId: Number(chanId) });
    }
    return Promise.resolve();
  }

  /** A channel is noted at once, since its snapshot can follow in the same tick. */
  private noteReply(message: unknown): string | undefined {
    const [symbolId, chanId] = ['subId', 'chanId'].map((name) => textOf(memberOf(message, name)));
    const isSubscribed = memberOf(message, 'event') === 'subscribed';
    if (isSubscribed && symbolId && chanId) this.books.set(chanId, { symbolId });
    return symbolId;
  }

  /** A move comes level by level, so a book that is one-sided or crossed is half way through. */
  private quotesOf(message: unknown): Quote[] {
    const [id, payload] = cellsOf(message);
    const chanId = textOf(id) ?? '';
    const before = this.books.get(chanId);
    if (before === undefined || !Array.isArray(payload)) return [];
    const book = applyToBook(before, payload);
    this.books.set(chanId, book);
    return book.ask && book.bid?.price.lt(book.ask.price) ? [book] : [];
  }
}
