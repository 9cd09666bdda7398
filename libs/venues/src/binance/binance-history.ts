import type { Instrument, VenueFillReport, VenueOrderReport } from '#domain';
import type { HistoryQuery, Listing, OrderLocator } from '#engine';
import { describeError } from '../shared/delivery.js';
import { keepOnly, latestOf, uniqueBy, whole } from '../shared/listings.js';
import { readPages, type TimeWindow } from '../shared/paging.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { BinanceClient } from './binance-client.js';
import { type BinanceLists, type History, HOUR_MS, PAGE_SIZE } from './binance-lists.js';
import { type BinanceMarkets, categoryOf } from './binance-markets.js';
import { type Endpoint, ENDPOINTS } from './endpoints.js';
import { rowsOf } from './fields.schema.js';
import { parseFill } from './fill.parser.js';
import type { MovedAssets } from './moved-assets.js';
import { ALGO_PREFIX, parseAlgoOrder, parseOrder } from './order.parser.js';

const MOST_FORCED_ORDERS = 100;
/** An order placed elsewhere may have traded before we first saw it. */
const HEAD_START_MS = 6 * 24 * HOUR_MS;

type Fills = Listing<VenueFillReport>;
type Part<Item> = () => Promise<Listing<Item>>;

const ALGO_ORDERS: History<VenueOrderReport> = {
  endpoint: ENDPOINTS.algo.allOrders,
  names: ['algoId', 'createTime', 'algoId'],
  read: parseAlgoOrder,
};

function ordersAt(endpoint: Endpoint): History<VenueOrderReport> {
  return { endpoint, names: ['orderId', 'time', 'orderId'], read: parseOrder };
}

function tradesAt(endpoint: Endpoint): History<VenueFillReport> {
  return { endpoint, names: ['id', 'time', 'fromId'], read: parseFill };
}

/** Past orders and fills, which Binance lists one market at a time. */
export class BinanceHistory {
  constructor(
    private readonly client: BinanceClient,
    private readonly markets: BinanceMarkets,
    private readonly lists: BinanceLists,
    private readonly movedAssets: MovedAssets,
  ) {}

  async recentOrders(query: HistoryQuery): Promise<Listing<VenueOrderReport>> {
    const orders = await this.search(query, (instrument, window) => {
      const plain = ordersAt(ENDPOINTS[categoryOf(instrument)].allOrders);
      const histories = instrument.type === 'SPOT' ? [plain] : [plain, ALGO_ORDERS];
      return histories.map((history) => () => this.lists.paged(history, instrument, { window }));
    });
    return latestOf(orders, ({ state }) => state !== 'OPEN');
  }

  fills(query: HistoryQuery): Promise<Fills> {
    return this.search(query, (instrument, window) => {
      const trades = tradesAt(ENDPOINTS[categoryOf(instrument)].trades);
      const read = async (): Promise<Fills> =>
        this.withOrigins(await this.lists.paged(trades, instrument, { window }), instrument);
      return [read];
    });
  }

  async orderFills(order: OrderLocator & { venueOrderId: string }): Promise<Fills> {
    const { instrument, venueOrderId, createdAtMs } = order;
    if (venueOrderId.startsWith(ALGO_PREFIX)) return whole([]);
    const category = categoryOf(instrument);
    const trades = tradesAt(ENDPOINTS[category].orderTrades);
    // Spot takes no time with an order id. Futures look back 7 days unless they are given one.
    const windows =
      category === 'spot'
        ? [undefined]
        : this.lists.windowsSince('usdm', createdAtMs - HEAD_START_MS);
    const filter = { orderId: venueOrderId };
    const fills = await this.lists.join(
      windows.map((window) => () => this.lists.paged(trades, instrument, { window, filter })),
    );
    return keepOnly(fills, (fill) => fill.venueOrderId === venueOrderId);
  }

  /** Reads the markets that the engine names, and each other one that shows a trace of a trade. */
  private async search<Item>(
    { sinceMs, activeInstruments }: HistoryQuery,
    partsOf: (instrument: Instrument, window: TimeWindow) => Part<Item>[],
  ): Promise<Listing<Item>> {
    const contracts = await this.contractsWithIncome(sinceMs);
    const pairs = this.markets.between(this.movedAssets.since(sinceMs));
    const all = [...activeInstruments, ...pairs, ...contracts.items];
    const parts = uniqueBy(all, ({ symbolId }) => symbolId)
      .filter((each) => this.markets.covers(categoryOf(each)))
      .flatMap((each) =>
        this.lists.windowsSince(categoryOf(each), sinceMs).flatMap((span) => partsOf(each, span)),
      );
    const { items, isComplete } = await this.lists.join(parts);
    return { items, isComplete: isComplete && contracts.isComplete };
  }

  /** Fees and profits are the one part of futures history that is listed across markets. */
  private async contractsWithIncome(sinceMs: number): Promise<Listing<Instrument>> {
    if (!this.markets.covers('usdm')) return whole([]);
    const parts = this.lists.windowsSince('usdm', sinceMs).map(
      ({ startMs: startTime, endMs: endTime }) =>
        () =>
          readPages(async (page = '1') => {
            const params = { startTime, endTime, page, limit: PAGE_SIZE };
            const rows = rowsOf(await this.client.read(ENDPOINTS.usdm.income, params));
            const symbols = new Set(rows.map((row) => textOf(memberOf(row, 'symbol')) ?? ''));
            return {
              rows: [...symbols].flatMap((symbol) => this.markets.find('usdm', symbol) ?? []),
              nextCursor: rows.length === 0 ? undefined : String(Number(page) + 1),
            };
          }, this.lists.onGap),
    );
    return this.lists.join(parts);
  }

  /** A listed trade does not say that it was forced. If this fails, its order still does. */
  private async withOrigins(fills: Fills, instrument: Instrument): Promise<Fills> {
    const last = fills.items.at(-1);
    if (last === undefined || instrument.type === 'SPOT') return fills;
    const query = {
      symbol: instrument.venueSymbol,
      endTime: last.timeMs,
      limit: MOST_FORCED_ORDERS,
    };
    try {
      const rows = rowsOf(await this.client.read(ENDPOINTS.usdm.forcedOrders, query));
      const forced = new Set(rows.map((row) => textOf(memberOf(row, 'orderId'))));
      const items = fills.items.map((fill) =>
        forced.has(fill.venueOrderId) ? { ...fill, origin: 'LIQUIDATION' as const } : fill,
      );
      return { ...fills, items };
    } catch (error) {
      this.lists.onGap(describeError(error));
      return fills;
    }
  }
}
