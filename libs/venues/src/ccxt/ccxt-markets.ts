import type { Instrument } from '#domain';
import { whole } from '../shared/listings.js';
import { readRows } from '../shared/rows.js';
import { withUniqueSymbolIds } from '../shared/symbol-ids.js';
import type { VenueContext } from '../venue-definition.js';
import type { Category, Market } from './ccxt-api.js';
import type { CcxtClient } from './ccxt-client.js';
import type { CcxtSettings } from './ccxt-settings.schema.js';
import { categoryOf, categoryOfMarket, instrumentOfMarket, typeOf } from './instrument.parser.js';
import { needed, textIn } from './row-fields.js';

/** The engine names the markets that it cares about far more often than this. */
const IN_USE_FOR_MS = 3_600_000;

/** The account's markets, between ccxt's names for them and ours. */
export class CcxtMarkets {
  private byKey = new Map<string, Market>();
  private readonly usedAtMs = new Map<Market['symbol'], number>();

  constructor(
    private readonly client: CcxtClient,
    private readonly settings: CcxtSettings,
    private readonly context: VenueContext,
  ) {}

  async load(): Promise<Instrument[]> {
    const { exchange } = this.client;
    const { exchangeId, catalog, logger } = this.context;
    const markets = this.choose(Object.values(await this.client.read((a) => a.loadMarkets(true))));
    const { items } = readRows(
      whole(markets),
      (market) => instrumentOfMarket(market as Market, exchange, exchangeId),
      (reason) => logger.warn({ reason }, 'Some markets are left out'),
    );
    if (items.length === 0) throw new Error(`${exchange.api.name} lists no market of this account`);
    this.byKey = new Map(markets.map((market) => [`${typeOf(market)} ${market.id}`, market]));
    return withUniqueSymbolIds(items, catalog);
  }

  all(): Market[] {
    return [...this.byKey.values()];
  }

  /** Undefined once it is delisted. */
  marketOf({ type, venueSymbol }: Instrument): Market | undefined {
    return this.byKey.get(`${type} ${venueSymbol}`);
  }

  /** As `marketOf`, and notes that the account is active there. */
  use(instrument: Instrument): Market | undefined {
    const market = this.marketOf(instrument);
    if (market !== undefined) this.usedAtMs.set(market.symbol, this.context.clock.nowMs());
    return market;
  }

  /** Those to ask about where an exchange lists only market by market. */
  inUse(): Market[] {
    if (this.settings.symbols !== undefined) return this.all();
    const sinceMs = this.context.clock.nowMs() - IN_USE_FOR_MS;
    return this.all().filter(({ symbol }) => (this.usedAtMs.get(symbol) ?? 0) > sinceMs);
  }

  /**
   * Undefined for a market that is not this account's. `listedIn` is the category of the list
   * that the row came in, which is surer than ccxt's guess between two markets of one name.
   */
  instrumentOf(rowSymbol: unknown, listedIn?: Category): Instrument | undefined {
    const symbol = needed(textIn(rowSymbol), 'symbol');
    const market = this.client.exchange.api.markets?.[symbol];
    // ccxt passes on the exchange's own name of a market that it no longer knows.
    const named = this.context.catalog.named(market?.id ?? symbol);
    const listed = named.find((each) => categoryOf(each) === listedIn);
    if (market !== undefined) return listed ?? named.find(({ type }) => type === typeOf(market));
    if (named.length === 1 || listed !== undefined) return listed ?? named[0];
    if (this.settings.symbols !== undefined) return undefined;
    throw new Error(`the market ${symbol} is not known`);
  }

  private choose(listed: readonly Market[]): Market[] {
    const { api, categories, rules } = this.client.exchange;
    const { symbols } = this.settings;
    const markets = listed.filter((market) => {
      const isReachable = market.type !== 'future' || rules.scopeOf !== undefined;
      return isReachable && categories.some((each) => each === categoryOfMarket(market));
    });
    if (symbols === undefined) {
      const isOneList = rules.scopeOf === undefined && categories.includes('linear');
      return isOneList ? withCommonestSettle(markets) : markets;
    }
    const chosen = markets.filter(({ symbol }) => symbols.includes(symbol));
    const unknown = symbols.filter((name) => !chosen.some(({ symbol }) => symbol === name));
    if (unknown.length > 0) {
      const advice = `${api.name} lists no such ${categories.join(' or ')} market`;
      this.context.logger.warn({ symbols: unknown, example: markets[0]?.symbol }, advice);
    }
    return chosen;
  }
}

/** An account-wide list may cover only one settle asset, and a position left out counts as flat. */
function withCommonestSettle(markets: readonly Market[]): Market[] {
  const counts = new Map<string | undefined, number>();
  for (const { settle } of markets) counts.set(settle, (counts.get(settle) ?? 0) + 1);
  const [commonest] = [...counts].sort(([, a], [, b]) => b - a);
  return markets.filter(({ settle }) => settle === commonest?.[0]);
}
