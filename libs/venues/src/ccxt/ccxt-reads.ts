import {
  type Balance,
  type Instrument,
  type Position,
  type Side,
  type VenueFillReport,
  venueKeyOf,
} from '#domain';
import type { Listing } from '#engine';
import { fillKeyOf, keepOnly, whole } from '../shared/listings.js';
import { joinListings, type OnGap } from '../shared/paging.js';
import { balancesOf, positionOf, withLegs } from './account.parser.js';
import { featureOf, has, type ListMethod, type Params, type Row } from './ccxt-api.js';
import { type CcxtClient, ReadError } from './ccxt-client.js';
import type { CcxtLists } from './ccxt-lists.js';
import type { CcxtMarkets } from './ccxt-markets.js';
import type { ClientIds } from './client-ids.js';
import { categoryOf } from './instrument.parser.js';
import {
  type ListedOrder,
  type OrderReading,
  reportOfOrder,
  reportOfTrade,
} from './order.parser.js';

const DAY_MS = 86_400_000;
const CLOCK_ERROR_MS = 5 * 60_000;

type Instruments = readonly Instrument[];

/** The account's lists. Each covers the whole account unless it is given instruments. */
export class CcxtReads {
  private readonly historyMethods: ListMethod[];

  constructor(
    private readonly client: CcxtClient,
    private readonly parts: { markets: CcxtMarkets; lists: CcxtLists; clientIds: ClientIds },
    private readonly onGap: OnGap,
  ) {
    const { api } = client.exchange;
    const joint = (['fetchCanceledAndClosedOrders', 'fetchOrders'] as const).find(
      (method) => api.has[method] === true,
    );
    const halves = (['fetchClosedOrders', 'fetchCanceledOrders'] as const).filter((method) =>
      has(api, method),
    );
    this.historyMethods = joint === undefined ? halves : [joint];
  }

  get canFetchOrder(): boolean {
    return this.client.exchange.api.has.fetchOrder === true;
  }

  get hasFills(): boolean {
    return has(this.client.exchange.api, 'fetchMyTrades');
  }

  get hasHistory(): boolean {
    return this.historyMethods.length > 0;
  }

  /** Whether an order that ended without a fill is surely in the history. */
  get hasCancelHistory(): boolean {
    return this.historyMethods.some((method) => method !== 'fetchClosedOrders');
  }

  /** How long an order that ended without a fill is surely listed, if ccxt names a limit. */
  unfilledKeptMs(instrument: Instrument): number {
    const { api } = this.client.exchange;
    const days = featureOf(api, categoryOf(instrument), 'fetchClosedOrders', 'daysBackCanceled');
    return (Number(days) || Infinity) * DAY_MS - CLOCK_ERROR_MS;
  }

  openOrders(instruments?: Instruments): Promise<Listing<ListedOrder>> {
    return this.parts.lists.list<ListedOrder>({
      kind: 'open',
      method: 'fetchOpenOrders',
      keyOf: venueKeyOf,
      instruments,
      read: (row, instrument) => this.orderOf(row, instrument, { state: 'OPEN' }),
    });
  }

  /** Some exchanges list open orders here too. */
  history(sinceMs: number, instruments?: Instruments): Promise<Listing<ListedOrder>> {
    const read = (row: Row, instrument: Instrument): ListedOrder => this.orderOf(row, instrument);
    const parts = this.historyMethods.map((method) =>
      this.parts.lists.list<ListedOrder>({
        kind: 'ended',
        method,
        instruments,
        sinceMs,
        read,
        keyOf: venueKeyOf,
      }),
    );
    return joinListings(parts, this.onGap);
  }

  /** Undefined if the exchange does not find it this way, which proves nothing. */
  async order(instrument: Instrument, id: string, side?: Side): Promise<ListedOrder | undefined> {
    const market = this.parts.markets.use(instrument);
    if (market === undefined || !this.canFetchOrder) return undefined;
    try {
      const row = await this.client.read((api) => api.fetchOrder(id, market.symbol));
      return this.orderOf({ ...row, id }, instrument, { side });
    } catch (error) {
      if (error instanceof ReadError && error.meaning === 'NOT_FOUND') return undefined;
      throw error;
    }
  }

  async fills(sinceMs: number, instruments?: Instruments): Promise<Listing<VenueFillReport>> {
    if (!this.hasFills) return whole([]);
    const { rules } = this.client.exchange;
    const fills = await this.parts.lists.list<VenueFillReport>({
      kind: 'fills',
      method: 'fetchMyTrades',
      keyOf: fillKeyOf,
      instruments,
      sinceMs,
      read: (row, instrument) =>
        rules.isNoFill?.(row) ? undefined : reportOfTrade(row, instrument, rules),
    });
    return keepOnly(fills, ({ timeMs }) => timeMs >= sinceMs);
  }

  async balances(): Promise<Listing<Balance>> {
    const reads = this.wallets().map((params) => this.client.read((a) => a.fetchBalance(params)));
    return whole(balancesOf(await Promise.all(reads)));
  }

  async positions(): Promise<Listing<Position>> {
    const { items, isComplete } = await this.parts.lists.list<Position>({
      kind: 'positions',
      method: 'fetchPositions',
      read: positionOf,
      keyOf: ({ symbolId, quantity }) => `${symbolId} ${quantity.s}`,
    });
    return { items: withLegs(items), isComplete };
  }

  /** The parameters that name each wallet, which also has its own stream of orders. */
  wallets(): Params[] {
    const { categories, rules } = this.client.exchange;
    if (rules.wallets !== 'per-category') return [{}];
    return categories.map((each) =>
      each === 'spot' ? { type: 'spot' } : { type: 'swap', subType: each },
    );
  }

  private orderOf(
    row: Row,
    instrument: Instrument,
    given?: Partial<OrderReading['known']>,
  ): ListedOrder {
    const known = { timeMs: this.client.venueClock.nowMs(), ...given };
    const { rules } = this.client.exchange;
    return reportOfOrder(row, instrument, { rules, clientIds: this.parts.clientIds, known });
  }
}
