import {
  type Balance,
  type Instrument,
  type Position,
  positionKeyOf,
  type VenueFillReport,
  type VenueOrderReport,
} from '#domain';
import type { HistoryQuery, Listing, Lookup, OrderLocator } from '#engine';
import { describeError } from '../shared/delivery.js';
import {
  keepOnly,
  latestOf,
  oldestFirst,
  uniqueBy,
  whole,
  withoutFlat,
} from '../shared/listings.js';
import { ABSENT, ambiguous, ambiguousIfUnreadable, found } from '../shared/lookups.js';
import { means } from '../shared/meanings.js';
import { readRows } from '../shared/rows.js';
import { withUniqueSymbolIds } from '../shared/symbol-ids.js';
import { readWire, wireText } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { accountRow, parseBalance, parsePosition } from './account.parser.js';
import { algoIdOf, parseAlgo, STOP_TYPES } from './algo.parser.js';
import { parseListedFill } from './fill.parser.js';
import { instIdCodeOf, parseInstrument } from './instrument.parser.js';
import { NetPositions } from './net-positions.js';
import type { OkxClient, Query } from './okx-client.js';
import { type ListPart, OkxLists, type RowReader } from './okx-lists.js';
import { instTypeOf, type OkxMarkets } from './okx-markets.js';
import type { InstType } from './okx-settings.schema.js';
import { idParamsOf } from './order-params.js';
import { parseOrder } from './order.parser.js';
import { rowsOf } from './reply.js';

const DAY_MS = 24 * 3_600_000;
/** How far back the quick lists reach, less an hour for a clock that is off. */
const RECENT_MS = { fills: 3 * DAY_MS - 3_600_000, orders: 7 * DAY_MS - 3_600_000 };
/** The archives hold three months. */
const KEPT_MS = 88 * DAY_MS;
/** Of the two hours for which an order that was cancelled without a fill is kept. */
const UNFILLED_KEPT_MS = 115 * 60_000;

export interface OpenIds {
  readonly ordIds: readonly string[];
  readonly algoIds: readonly string[];
  readonly isComplete: boolean;
}

export class OkxReads {
  private readonly lists: OkxLists;
  private refreshing?: Promise<void>;

  constructor(
    private readonly client: OkxClient,
    private readonly markets: OkxMarkets,
    private readonly context: VenueContext,
  ) {
    this.lists = new OkxLists(client, markets, context.logger);
  }

  async instruments(): Promise<Instrument[]> {
    const { exchangeId, catalog } = this.context;
    const codes = new Map<string, number>();
    const read = (row: unknown): Instrument | undefined => {
      const [instrument, code] = [parseInstrument(row, exchangeId), instIdCodeOf(row)];
      if (instrument !== undefined && code !== undefined) codes.set(instrument.venueSymbol, code);
      return instrument;
    };
    const load = async (instType: InstType): Promise<readonly Instrument[]> => {
      const rows = await this.client.read('public/instruments', { instType });
      const { items, isComplete } = readRows(whole(rows), read, this.lists.onGap);
      // Passed on, it would look as if every market had been delisted.
      if (!isComplete && items.length === 0) throw new Error(`No ${instType} market can be read`);
      return items;
    };
    const lists = await Promise.all(this.markets.types.map(load));
    this.markets.replaceCodes(codes);
    return withUniqueSymbolIds(lists.flat(), catalog);
  }

  async config(): Promise<void> {
    this.markets.noteConfig((await this.client.read('account/config'))[0]);
  }

  /** In the background, after a refusal that suggests that a mode was changed. */
  refreshConfig(): void {
    this.refreshing ??= this.config()
      .catch((error: unknown) => {
        this.context.logger.warn({ reason: describeError(error) }, "OKX's modes cannot be read");
      })
      .finally(() => (this.refreshing = undefined));
  }

  async openOrders(): Promise<Listing<VenueOrderReport>> {
    const orders = await this.lists.join(pendingParts({}, parseOrder, parseAlgo));
    return latestOf(orders, ({ state }) => state === 'OPEN');
  }

  /** Ids alone, so that even an order that cannot be reported can be cancelled. */
  async openIds(instId: string): Promise<OpenIds> {
    type Id = readonly [name: string, id: string];
    const idOf =
      (name: string) =>
      (row: unknown): Id => [name, readWire(wireText, memberOf(row, name))];
    const parts = pendingParts({ instId }, idOf('ordId'), idOf('algoId'));
    const { items, isComplete } = await this.lists.join(parts);
    const named = (wanted: string): string[] =>
      items.flatMap(([name, id]) => (name === wanted ? id : []));
    return { ordIds: named('ordId'), algoIds: named('algoId'), isComplete };
  }

  async recentOrders({ sinceMs }: HistoryQuery): Promise<Listing<VenueOrderReport>> {
    const ageMs = this.client.venueClock.nowMs() - sinceMs;
    const paths = ['trade/orders-history', 'trade/orders-history-archive'] as const;
    const begin = this.beginOf(sinceMs);
    const parts = paths.slice(0, ageMs > RECENT_MS.orders ? 2 : 1).flatMap((path) =>
      this.markets.types.map((instType) => ({
        path,
        query: { instType, begin },
        read: parseOrder,
      })),
    );
    return latestOf(await this.lists.join(parts), ({ state }) => state !== 'OPEN');
  }

  async fills({ sinceMs }: HistoryQuery): Promise<Listing<VenueFillReport>> {
    const ageMs = this.client.venueClock.nowMs() - sinceMs;
    const query = { begin: this.beginOf(sinceMs) };
    const fills = await this.fillsOf(query, ageMs, this.markets.types);
    return keepOnly(fills, ({ timeMs }) => timeMs >= sinceMs);
  }

  async orderFills(order: OrderLocator): Promise<Listing<VenueFillReport>> {
    const { instrument, venueOrderId: ordId, createdAtMs } = order;
    if (algoIdOf(ordId) !== undefined) return whole([]);
    const query = { instId: instrument.venueSymbol, ordId };
    const ageMs = this.context.clock.nowMs() - createdAtMs;
    const fills = await this.fillsOf(query, ageMs, [instTypeOf(instrument)]);
    return keepOnly(fills, ({ venueOrderId }) => venueOrderId === ordId);
  }

  async balances(): Promise<Listing<Balance>> {
    const [account] = await this.client.read('account/balance');
    return readRows(whole(readWire(accountRow, account).details), parseBalance, this.lists.onGap);
  }

  async positions(): Promise<Listing<Position>> {
    const net = new NetPositions();
    const { items, isComplete } = this.lists.inMarkets(
      whole(await this.client.read('account/positions')),
      (row, instrument) => net.add(parsePosition(row, instrument), instrument),
    );
    return withoutFlat({ items: uniqueBy(items, positionKeyOf), isComplete });
  }

  /** One endpoint knows both open and finished orders, so none can slip between two. */
  async lookup(order: OrderLocator): Promise<Lookup> {
    const { instrument } = order;
    const algoId = algoIdOf(order.venueOrderId);
    const [path, query, read] =
      algoId === undefined
        ? ([
            'trade/order',
            { instId: instrument.venueSymbol, ...idParamsOf(order) },
            parseOrder,
          ] as const)
        : (['trade/order-algo', { algoId }, parseAlgo] as const);
    const reply = await this.client.ask(path, query);
    if (means(reply, 'UNKNOWN_SYMBOL')) return ambiguous('OKX no longer knows the market');
    if (means(reply, 'UNKNOWN_ORDER')) {
      const isForgotten = this.context.clock.nowMs() - order.createdAtMs > UNFILLED_KEPT_MS;
      return isForgotten
        ? ambiguous('OKX forgets an order 2 hours after it ended without a fill')
        : ABSENT;
    }
    const [row] = rowsOf(reply, path);
    return ambiguousIfUnreadable(() => {
      const report = read(row, instrument);
      return report ? found(report) : ambiguous('The order has no amount to report');
    });
  }

  /** The archive may trail, so the quick list is always read too. */
  private async fillsOf(
    query: Query,
    ageMs: number,
    types: readonly InstType[],
  ): Promise<Listing<VenueFillReport>> {
    const read = parseListedFill;
    const archived = (ageMs > RECENT_MS.fills ? types : []).map(
      (instType) => ({ path: 'trade/fills-history', query: { ...query, instType }, read }) as const,
    );
    return oldestFirst(await this.lists.join([{ path: 'trade/fills', query, read }, ...archived]));
  }

  /** A millisecond early, since the reference does not say whether `begin` is inclusive. */
  private beginOf(sinceMs: number): number {
    return Math.floor(Math.max(sinceMs, this.client.venueClock.nowMs() - KEPT_MS)) - 1;
  }
}

function pendingParts<Item>(
  query: Query,
  readOrder: RowReader<Item>,
  readAlgo: RowReader<Item>,
): ListPart<Item>[] {
  const path = 'trade/orders-algo-pending';
  return [
    { path: 'trade/orders-pending', query, read: readOrder },
    ...STOP_TYPES.map(
      (ordType) => ({ path, query: { ...query, ordType }, read: readAlgo }) as const,
    ),
  ];
}
