import type { Instrument, VenueOrderReport } from '#domain';
import type { Listing, Lookup, OrderLocator } from '#engine';
import { latestOf, whole } from '../shared/listings.js';
import { ABSENT, ambiguous, ambiguousIfUnreadable, found } from '../shared/lookups.js';
import { means } from '../shared/meanings.js';
import { readRows } from '../shared/rows.js';
import { withUniqueSymbolIds } from '../shared/symbol-ids.js';
import { memberOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import type { BinanceClient } from './binance-client.js';
import { type BinanceLists, HOUR_MS } from './binance-lists.js';
import type { BinanceMarkets } from './binance-markets.js';
import type { Category } from './binance-settings.schema.js';
import { ENDPOINTS } from './endpoints.js';
import { rowsOf } from './fields.schema.js';
import { parseInstrument } from './instrument.parser.js';
import { addressOf } from './order-params.js';
import { parseAlgoOrder, parseOrder } from './order.parser.js';
import { resultOf } from './reply.js';

/** After this, futures forget an order that ended without a fill. */
const UNFILLED_KEPT_MS = 71 * HOUR_MS;
const ARCHIVED_CODE = '-2026';

/** Instruments, open orders and single orders. */
export class BinanceReads {
  constructor(
    private readonly client: BinanceClient,
    private readonly markets: BinanceMarkets,
    private readonly lists: BinanceLists,
    private readonly context: VenueContext,
  ) {}

  async instruments(): Promise<Instrument[]> {
    const lists = await Promise.all(this.markets.categories.map((each) => this.listed(each)));
    return withUniqueSymbolIds(lists.flat(), this.context.catalog);
  }

  /** In turn, and conditional before plain, so that one that triggers meanwhile is not missed. */
  async openOrders(): Promise<Listing<VenueOrderReport>> {
    const sources = [
      [ENDPOINTS.spot.openOrders, parseOrder],
      [ENDPOINTS.algo.openOrders, parseAlgoOrder],
      [ENDPOINTS.usdm.openOrders, parseOrder],
    ] as const;
    const parts = sources
      .filter(([{ category }]) => this.markets.covers(category))
      .map((source) => () => this.lists.acrossMarkets(source[0], source[1]));
    return latestOf(await this.lists.join(parts, 1), ({ state }) => state === 'OPEN');
  }

  async lookup(order: OrderLocator): Promise<Lookup> {
    const { book, params } = addressOf(order);
    const endpoint = ENDPOINTS[book].order;
    const reply = await this.client.request(endpoint, params);
    if (means(reply, 'UNKNOWN_ORDER')) {
      const ageMs = this.context.clock.nowMs() - order.createdAtMs;
      if (book === 'spot' || ageMs < UNFILLED_KEPT_MS) return ABSENT;
      return ambiguous('The order is older than some that Binance forgets');
    }
    const isForgotten = reply.kind === 'refused' && reply.code === ARCHIVED_CODE;
    if (reply.kind === 'refused' && (isForgotten || means(reply, 'UNKNOWN_SYMBOL'))) {
      return ambiguous(reply.refusal.message);
    }
    const row = resultOf(reply, endpoint.path);
    const parse = book === 'algo' ? parseAlgoOrder : parseOrder;
    return ambiguousIfUnreadable(() => found(parse(row, order.instrument)));
  }

  private async listed(category: Category): Promise<readonly Instrument[]> {
    // The permission sets are most of the answer's size.
    const params = category === 'spot' ? { showPermissionSets: 'false' } : {};
    const answer = await this.client.read(ENDPOINTS[category].instruments, params);
    const { items } = readRows(
      whole(rowsOf(memberOf(answer, 'symbols'))),
      (row) => parseInstrument(row, category, this.context.exchangeId),
      this.lists.onGap,
    );
    // Passed on, it would look as if every market had been delisted.
    if (items.length === 0) throw new Error(`Binance lists no ${category} market that can be read`);
    return items;
  }
}
