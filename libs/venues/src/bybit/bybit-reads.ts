import { z } from 'zod';
import type { Balance, Instrument, Position, VenueFillReport, VenueOrderReport } from '#domain';
import type { HistoryQuery, Listing, Lookup, OrderLocator } from '#engine';
import { keepOnly, latestOf, oldestFirst, whole, withoutFlat } from '../shared/listings.js';
import { ABSENT, ambiguous, ambiguousIfUnreadable, found } from '../shared/lookups.js';
import { joinListings, type OnGap, readPages, windowsSince } from '../shared/paging.js';
import { readRows } from '../shared/rows.js';
import { withUniqueSymbolIds } from '../shared/symbol-ids.js';
import { optionalText, readWire } from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { coinRowsOf, parseBalance } from './account.parser.js';
import type { BybitClient } from './bybit-client.js';
import type { BybitMarkets, Scope } from './bybit-markets.js';
import type { BybitSettings, Category } from './bybit-settings.schema.js';
import { parseInstrument } from './instrument.parser.js';
import { locatorParamsOf, type MarketParams } from './order-params.js';
import { type RowReader, type RowReaders, rowReadersOf, symbolOf } from './row-readers.js';

const DAY_MS = 24 * 3_600_000;
/** Bybit searches 7 days at once. The hour less is room for a clock that is off. */
const WINDOW_MS = 7 * DAY_MS - 3_600_000;
const KEPT_MS = 729 * DAY_MS;
/** Of the 24 hours for which an order that ended without a fill is kept. */
const UNFILLED_KEPT_MS = DAY_MS - 5 * 60_000;

/** Each with its largest page. */
const LISTS = {
  instruments: { path: '/v5/market/instruments-info', limit: 1000 },
  realtime: { path: '/v5/order/realtime', limit: 50 },
  history: { path: '/v5/order/history', limit: 50 },
  executions: { path: '/v5/execution/list', limit: 100 },
  positions: { path: '/v5/position/list', limit: 200 },
} as const;
type ListName = keyof typeof LISTS;

interface Window {
  readonly startTime?: number;
  readonly endTime?: number;
}

const pageSchema = z.object({ list: z.array(z.unknown()), nextPageCursor: optionalText });

export class BybitReads {
  private readonly readers: RowReaders;

  constructor(
    private readonly client: BybitClient,
    private readonly markets: BybitMarkets,
    private readonly settings: Pick<BybitSettings, 'categories'>,
    private readonly context: VenueContext,
  ) {
    this.readers = rowReadersOf(markets);
  }

  async instruments(): Promise<Instrument[]> {
    const { exchangeId, catalog } = this.context;
    const load = async (category: Category): Promise<readonly Instrument[]> => {
      const rows = await this.rows('instruments', { category }, (reason) => {
        throw new Error(`Bybit's list of ${category} instruments is incomplete. ${reason}`);
      });
      const read = (row: unknown): Instrument | undefined =>
        parseInstrument(row, category, exchangeId);
      const { items, isComplete } = readRows(rows, read, this.warnOf('instruments'));
      // Passed on, it would look as if every market had been delisted.
      if (!isComplete && items.length === 0)
        throw new Error(`No ${category} instrument can be read`);
      return items;
    };
    const lists = await Promise.all(this.settings.categories.map(load));
    return withUniqueSymbolIds(lists.flat(), catalog);
  }

  async openOrders(): Promise<Listing<VenueOrderReport>> {
    const orders = await this.list('realtime', this.markets.scopes(), this.readers.order);
    return latestOf(orders, ({ state }) => state === 'OPEN');
  }

  async recentOrders({ sinceMs }: HistoryQuery): Promise<Listing<VenueOrderReport>> {
    const orders = await this.list('history', this.historySince(sinceMs), this.readers.order);
    return latestOf(orders, ({ state }) => state !== 'OPEN');
  }

  async fills({ sinceMs }: HistoryQuery): Promise<Listing<VenueFillReport>> {
    return oldestFirst(
      await this.list('executions', this.historySince(sinceMs), this.readers.fill),
    );
  }

  async orderFills(order: OrderLocator): Promise<Listing<VenueFillReport>> {
    const queries = this.windowsOf(order).map((each) => ({ ...locatorParamsOf(order), ...each }));
    const fills = await this.list('executions', queries, this.readers.fill);
    return oldestFirst(keepOnly(fills, ({ venueOrderId }) => venueOrderId === order.venueOrderId));
  }

  async balances(): Promise<Listing<Balance>> {
    const result = await this.client.read('/v5/account/wallet-balance', { accountType: 'UNIFIED' });
    const rows = whole(coinRowsOf(memberOf(result, 'list')));
    return readRows(rows, parseBalance, this.warnOf('balances'));
  }

  async positions(): Promise<Listing<Position>> {
    const scopes = this.markets.scopes().filter(({ category }) => category !== 'spot');
    return withoutFlat(await this.list('positions', scopes, this.readers.position));
  }

  /** In the order in which an order moves through them, so that it cannot slip between two. */
  async lookup(order: OrderLocator): Promise<Lookup> {
    const places = [
      { name: 'realtime', window: {} } as const,
      ...this.windowsOf(order).map((window) => ({ name: 'history', window }) as const),
    ];
    for (const { name, window } of places) {
      const rows = await this.wholeRows(name, { ...locatorParamsOf(order), ...window });
      const own = rows.filter((row) => isRowOf(order, row));
      if (own.length > 0) return this.lookupAmong(own, order.instrument);
    }
    return this.context.clock.nowMs() - order.createdAtMs > UNFILLED_KEPT_MS
      ? ambiguous('Bybit forgets an order that ended without a fill after a day')
      : ABSENT;
  }

  /** The `stopOrderType`s among the open orders of a market, or of one order in it. */
  async stopOrderTypes(params: MarketParams): Promise<string[]> {
    const rows = await this.wholeRows('realtime', params);
    const waiting = rows.filter((row) => memberOf(row, 'orderStatus') === 'Untriggered');
    return [...new Set(waiting.flatMap((row) => textOf(memberOf(row, 'stopOrderType')) ?? []))];
  }

  private lookupAmong(rows: readonly unknown[], instrument: Instrument): Lookup {
    return ambiguousIfUnreadable(() => {
      const reports = rows.flatMap((row) => this.readers.order(row, instrument) ?? []);
      const [report, other] = latestOf(whole(reports), () => true).items;
      if (other !== undefined) return ambiguous('Two orders have this id');
      return report ? found(report) : ambiguous('The order has no amount in the base asset yet');
    });
  }

  /** With no window Bybit searches the last 7 days. Only an older order needs more. */
  private windowsOf({ createdAtMs }: OrderLocator): Window[] {
    const ageMs = this.context.clock.nowMs() - createdAtMs + DAY_MS;
    return ageMs < WINDOW_MS ? [{}] : this.windowsSince(this.client.venueClock.nowMs() - ageMs);
  }

  private historySince(sinceMs: number): (Scope & Window)[] {
    const windows = this.windowsSince(sinceMs);
    const categories = this.markets.categories();
    return categories.flatMap((category) => windows.map((window) => ({ category, ...window })));
  }

  private windowsSince(sinceMs: number): Window[] {
    const nowMs = this.client.venueClock.nowMs();
    const windows = windowsSince(Math.max(sinceMs, nowMs - KEPT_MS), nowMs, WINDOW_MS);
    return windows.map(({ startMs, endMs }) => ({ startTime: startMs, endTime: endMs }));
  }

  private list<Item>(
    name: ListName,
    queries: readonly Scope[],
    read: RowReader<Item>,
  ): Promise<Listing<Item>> {
    const onGap = this.warnOf(name);
    const parts = queries.map(async (query) => {
      const readKnown = (row: unknown): Item | undefined => {
        const instrument = this.markets.find(query.category, symbolOf(row));
        return instrument === undefined ? undefined : read(row, instrument);
      };
      return readRows(await this.rows(name, query, onGap), readKnown, onGap);
    });
    return joinListings(parts, onGap);
  }

  private async wholeRows(name: ListName, query: Scope): Promise<readonly unknown[]> {
    const { items } = await this.rows(name, query, (reason) => {
      throw new Error(reason);
    });
    return items;
  }

  private rows(name: ListName, query: Scope, onGap: OnGap): Promise<Listing<unknown>> {
    const { path, limit } = LISTS[name];
    return readPages(async (cursor) => {
      const page = readWire(pageSchema, await this.client.read(path, { ...query, limit, cursor }));
      return { rows: page.list, nextCursor: page.nextPageCursor };
    }, onGap);
  }

  private warnOf(list: string): OnGap {
    return (reason) =>
      this.context.logger.warn({ list, reason }, 'A list from Bybit is incomplete');
  }
}

function isRowOf({ venueOrderId, venueClientId }: OrderLocator, row: unknown): boolean {
  const id = textOf(memberOf(row, venueOrderId ? 'orderId' : 'orderLinkId'));
  // A row with no id might be the one, so it must not pass for an absence.
  return id === undefined || id === (venueOrderId || venueClientId);
}
