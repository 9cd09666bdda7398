import type { Balance, Instrument, Position, VenueFillReport, VenueOrderReport } from '#domain';
import type { HistoryQuery, Listing, Lookup, OrderLocator } from '#engine';
import { whole, withoutFlat } from '../shared/listings.js';
import { ABSENT, ambiguous, found } from '../shared/lookups.js';
import type { OnGap } from '../shared/paging.js';
import { readRows } from '../shared/rows.js';
import { withUniqueSymbolIds } from '../shared/symbol-ids.js';
import type { VenueContext } from '../venue-definition.js';
import { balancesOf, parsePosition, parseWallet } from './account.parser.js';
import type { BitfinexClient } from './bitfinex-client.js';
import type { BitfinexMarkets } from './bitfinex-markets.js';
import type { BitfinexSettings } from './bitfinex-settings.schema.js';
import { parseFill, readTradeRow } from './fill.parser.js';
import { CONF_NAMES, parseInstruments } from './instrument.parser.js';
import { bare, type CommandParams, isId } from './order-params.js';
import { parseOrder, readOrderRow } from './order.parser.js';
import { readSince } from './time-paging.js';

const ORDERS_PAGE = 2_500;
/** Some clients put the most at 1,000, and asking for more than is given would hide a page. */
const TRADES_PAGE = 1_000;
/** Of the two weeks for which closed orders are listed. */
const SURELY_KEPT_MS = 13 * 86_400_000;
/** How far an order's creation at Bitfinex may lie from ours: clock error, queue and way. */
const CREATION_SLACK_MS = 5 * 60_000;
/** A fill is booked once, so one that is still without its fee waits for it this long. */
const FEE_PATIENCE_MS = 30_000;

interface Parts {
  readonly client: BitfinexClient;
  readonly markets: BitfinexMarkets;
  readonly settings: BitfinexSettings;
  readonly context: VenueContext;
  /** On the venue's clock. */
  readonly nowMs: () => number;
}

interface FoundOrder {
  readonly report: VenueOrderReport;
  readonly raw: unknown;
}

export class BitfinexReads {
  private readonly onGap: OnGap = (reason) =>
    this.parts.context.logger.warn({ reason }, 'A list from Bitfinex is incomplete');

  constructor(private readonly parts: Parts) {}

  async instruments(): Promise<Instrument[]> {
    const { client, context, settings } = this.parts;
    const conf = await client.readPublic(`conf/${CONF_NAMES}`, client.limits.readLane('conf'));
    const listed = parseInstruments(conf, context.exchangeId, settings);
    return withUniqueSymbolIds(listed, context.catalog);
  }

  /** The ways in which a request can name it. A cid counts only with its date of creation. */
  namesOf(order: OrderLocator): CommandParams[] {
    const { venueOrderId, venueClientId } = order;
    if (isId(venueOrderId)) return [{ id: bare(venueOrderId) }];
    if (!isId(venueClientId)) return [];
    const dates = [0, CREATION_SLACK_MS, -CREATION_SLACK_MS].map((shiftMs) =>
      new Date(this.createdAtMsOf(order) + shiftMs).toISOString().slice(0, 10),
    );
    return [...new Set(dates)].map((date) => ({ cid: bare(venueClientId), cid_date: date }));
  }

  /** Open orders first: one that ends between the two reads is then in the second. */
  async lookup(order: OrderLocator): Promise<Lookup> {
    const open = await this.findOpen(order);
    if (open !== undefined) return found(open.report);
    const { venueOrderId, instrument } = order;
    const path = `orders/${instrument.venueSymbol}/hist`;
    const createdAtMs = this.createdAtMsOf(order);
    const { items, isComplete } = isId(venueOrderId)
      ? await this.unpaged(path, { id: [bare(venueOrderId)] })
      : await this.closedOrders(path, createdAtMs - CREATION_SLACK_MS);
    const closed = this.pick(items, order, true);
    if (closed !== undefined) return found(closed.report);
    if (!isComplete) throw new Error('The closed orders could not be read in full');
    if (this.parts.nowMs() - createdAtMs < SURELY_KEPT_MS) return ABSENT;
    return ambiguous('Bitfinex lists closed orders for two weeks only');
  }

  async findOpen(order: OrderLocator): Promise<FoundOrder | undefined> {
    const path = `orders/${order.instrument.venueSymbol}`;
    for (const name of this.namesOf(order)) {
      const rows = await this.parts.client.read(path, name.id ? { id: [name.id] } : name);
      const open = this.pick(rows, order, false);
      if (open !== undefined) return open;
    }
    return undefined;
  }

  async openOrders(instrument?: Instrument): Promise<Listing<VenueOrderReport>> {
    const rows = await this.unpaged(instrument ? `orders/${instrument.venueSymbol}` : 'orders');
    return readRows(rows, (row) => parseOrder(row, this.parts.markets, false), this.onGap);
  }

  async recentOrders({ sinceMs }: HistoryQuery): Promise<Listing<VenueOrderReport>> {
    const rows = await this.closedOrders('orders/hist', sinceMs);
    return readRows(rows, (row) => parseOrder(row, this.parts.markets, true), this.onGap);
  }

  async fills({ sinceMs }: HistoryQuery): Promise<Listing<VenueFillReport>> {
    const timeMsOf = (row: unknown): number => readTradeRow(row).timeMs;
    return this.fillsOf(await this.history('trades/hist', sinceMs, TRADES_PAGE, timeMsOf));
  }

  async orderFills(
    order: OrderLocator & { venueOrderId: string },
  ): Promise<Listing<VenueFillReport>> {
    const { instrument, venueOrderId } = order;
    const rows = await this.unpaged(`order/${instrument.venueSymbol}:${venueOrderId}/trades`);
    return this.fillsOf(rows, instrument);
  }

  async balances(): Promise<Listing<Balance>> {
    const rows = await this.unpaged('wallets');
    const wallets = readRows(rows, (row) => parseWallet(row, this.parts.markets), this.onGap);
    return { ...wallets, items: balancesOf(wallets.items) };
  }

  async positions(): Promise<Listing<Position>> {
    const rows = await this.unpaged('positions');
    return withoutFlat(readRows(rows, (row) => parsePosition(row, this.parts.markets), this.onGap));
  }

  private fillsOf(rows: Listing<unknown>, known?: Instrument): Listing<VenueFillReport> {
    const read = (row: unknown): VenueFillReport | undefined => {
      const fill = parseFill(row, this.parts.markets, known);
      const isEarly = fill && !fill.fee && this.parts.nowMs() - fill.timeMs < FEE_PATIENCE_MS;
      if (isEarly) throw new Error(`trade ${fill.tradeId} has no fee yet`);
      return fill;
    };
    return readRows(rows, read, this.onGap);
  }

  private pick(
    rows: readonly unknown[],
    { venueOrderId, venueClientId }: OrderLocator,
    isClosed: boolean,
  ): FoundOrder | undefined {
    for (const raw of rows) {
      const { id, cid } = readOrderRow(raw);
      const isIt = venueOrderId === undefined ? cid === venueClientId : id === venueOrderId;
      const report = isIt ? parseOrder(raw, this.parts.markets, isClosed) : undefined;
      if (report !== undefined) return { report, raw };
    }
    return undefined;
  }

  /** History has the time of creation in whole seconds. */
  private closedOrders(path: string, sinceMs: number): Promise<Listing<unknown>> {
    const timeMsOf = (row: unknown): number => readOrderRow(row).createdAtMs;
    return this.history(path, sinceMs - (sinceMs % 1000), ORDERS_PAGE, timeMsOf);
  }

  private history(
    path: string,
    sinceMs: number,
    limit: number,
    timeMsOf: (row: unknown) => number,
  ): Promise<Listing<unknown>> {
    const read = (span: object): Promise<readonly unknown[]> =>
      this.parts.client.read(path, { ...span, limit });
    return readSince(Math.floor(sinceMs), { pageSize: limit, read, timeMsOf }, this.onGap);
  }

  private async unpaged(path: string, params?: object): Promise<Listing<unknown>> {
    return whole(await this.parts.client.read(path, params));
  }

  private createdAtMsOf({ createdAtMs }: OrderLocator): number {
    return createdAtMs + this.parts.nowMs() - this.parts.context.clock.nowMs();
  }
}
