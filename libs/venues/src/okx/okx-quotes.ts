import type { Instrument, Quote } from '#domain';
import { QuoteFeed } from '../shared/quote-feed.js';
import type { QuoteSource, QuoteStream } from '../shared/quote-group.js';
import { QuoteSocket } from '../shared/quote-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { readTickers } from '../shared/tickers.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import type { OkxClient } from './okx-client.js';
import { instTypeOf, type OkxMarkets } from './okx-markets.js';
import { endpointsOf, type InstType, type OkxSettings } from './okx-settings.schema.js';
import { parseBooks, parseTicker } from './quote.parser.js';
import { FRAMING, refusalOf, subscriptionOf } from './socket-frames.js';

const CHANNEL = 'bbo-tbt';
/** For more, one request for the whole type is cheaper. */
const MAX_SINGLE_READS = 3;
/** Keeps a request well under the 64 kB that OKX takes. */
const MARKETS_PER_REQUEST = 500;

interface Parts {
  readonly client: OkxClient;
  readonly markets: OkxMarkets;
  readonly settings: OkxSettings;
  readonly context: VenueContext;
}

export function createOkxQuotes(parts: Parts): QuoteFeed<InstType> {
  return new QuoteFeed({
    ...parts.context,
    groupOf: instTypeOf,
    sourceOf: (instType) => new TypeQuotes(instType, parts),
  });
}

/** The markets of one type, which one request can read. */
class TypeQuotes implements QuoteSource {
  constructor(
    private readonly instType: InstType,
    private readonly parts: Parts,
  ) {}

  openStream(onQuote: (quote: Quote) => void): QuoteStream {
    const { client, settings, context } = this.parts;
    return new QuoteSocket(
      {
        ...FRAMING,
        url: `${endpointsOf(settings).ws}/ws/v5/public`,
        clock: context.clock,
        logger: context.logger,
        timeoutMs: settings.request_timeout_ms,
        admit: () => client.admitConnection(),
        subscribe: (connection, instruments) => this.ask(connection, 'subscribe', instruments),
        unsubscribe: (connection, instruments) => this.ask(connection, 'unsubscribe', instruments),
        quotesOf: (message) => this.quotesOf(message),
      },
      onQuote,
    );
  }

  read(instruments: readonly Instrument[]): Promise<readonly Quote[]> {
    const { client, context } = this.parts;
    const answers =
      instruments.length > MAX_SINGLE_READS
        ? [client.read('market/tickers', { instType: this.instType })]
        : instruments.map((each) => client.read('market/ticker', { instId: each.venueSymbol }));
    return readTickers(answers, { instruments, logger: context.logger, symbolOf, parseTicker });
  }

  /** Many markets to a request, since a connection may make only 480 of these an hour. */
  private async ask(
    connection: SocketConnection,
    op: 'subscribe' | 'unsubscribe',
    instruments: readonly Instrument[],
  ): Promise<void> {
    const args = instruments.map(({ venueSymbol }) => ({ channel: CHANNEL, instId: venueSymbol }));
    while (args.length > 0) {
      const request = subscriptionOf(op, ...args.splice(0, MARKETS_PER_REQUEST));
      const reason = await refusalOf(connection, request);
      if (reason === undefined) continue;
      this.parts.context.logger.warn(
        { op, reason: this.parts.client.redact(reason) },
        'OKX refused a quote channel',
      );
    }
  }

  private quotesOf(message: unknown): Quote[] {
    const [arg, data] = [memberOf(message, 'arg'), memberOf(message, 'data')];
    if (data === undefined || memberOf(arg, 'channel') !== CHANNEL) return [];
    const instrument = this.parts.markets.find(symbolOf(arg) ?? '');
    return instrument === undefined ? [] : parseBooks(data, instrument);
  }
}

function symbolOf(row: unknown): string | undefined {
  return textOf(memberOf(row, 'instId'));
}
