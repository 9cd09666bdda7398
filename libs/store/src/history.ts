import type { Fill, Order, OrderStatus, Side } from '#domain';
import type { Database } from './database.js';
import type { OrderDocument } from './documents.js';
import type { FillEntity } from './entities/fill.entity.js';
import type { OrderEntity, OrderEventEntity } from './entities/order.entity.js';
import { fillOf } from './order-document.js';
import { withFills } from './order-reader.js';
import { Filter, type Page, type PageRequest, readPage } from './paging.js';

export interface Search extends PageRequest {
  readonly exchangeIds: readonly string[];
  readonly startMs?: number;
  readonly endMs?: number;
  readonly isNewestFirst?: boolean;
  readonly clientOrderId?: string;
  readonly showsParents?: boolean;
}

interface OrderSearch extends Search {
  /** Any of an order's ids. */
  readonly id?: string;
  readonly symbolId?: string;
  readonly status?: OrderStatus;
  readonly keyId?: string;
  readonly isInDoubt?: boolean;
}

export interface FoundOrder {
  readonly exchangeId: string;
  readonly order: Order;
}

export interface OrderChange extends FoundOrder {
  readonly seq: number;
  readonly parentUpdates: number;
  readonly timeMs: number;
}

interface FoundFill {
  readonly exchangeId: string;
  readonly clientOrderId: string;
  readonly symbolId: string;
  readonly side: Side;
  readonly fill: Fill;
}

const HAS_ID = `client_order_id = ? OR venue_client_id = ? OR venue_order_id = ?
  OR client_order_id = ANY(ARRAY(SELECT client_order_id FROM replaced_orders AS replaced
                                 WHERE replaced.venue_order_id = ?))`;
const IS_IN_DOUBT = `is_unsettled AND (
  document @> '{"isOutcomeUnknown": true}' OR document @> '{"isMissingAtVenue": true}')`;

/** Reads what has happened, a page at a time. */
export class History {
  constructor(private readonly database: Database) {}

  async orders(search: OrderSearch): Promise<Page<FoundOrder>> {
    const { id, symbolId, status, keyId, isInDoubt } = search;
    const filter = ordersFilterOf(search, 'created_at')
      .where(HAS_ID, id)
      .where('upper(symbol_id) = upper(?)', symbolId)
      .where('status = ?', status)
      .where(`document->>'keyId' = ?`, keyId);
    if (isInDoubt !== undefined) filter.always(`${isInDoubt ? '' : 'NOT'} (${IS_IN_DOUBT})`);
    const keys = ['created_at', 'first_seq', 'exchange_id'] as const;
    const isNarrow = id !== undefined || isInDoubt === true;
    const page = await this.read<OrderEntity>({ table: 'orders', filter, keys }, search, isNarrow);
    const found = await this.withOrders(page.rows);
    return { ...page, rows: found.map(({ exchangeId, order }) => ({ exchangeId, order })) };
  }

  async changes(search: Search): Promise<Page<OrderChange>> {
    const filter = ordersFilterOf(search, 'committed_at');
    // One order's trail must be in order even if the clock stepped back.
    const keys =
      search.clientOrderId === undefined
        ? (['committed_at', 'seq', 'exchange_id'] as const)
        : (['seq', 'exchange_id'] as const);
    const page = await this.read<OrderEventEntity>({ table: 'order_events', filter, keys }, search);
    const rows = (await this.withOrders(page.rows)).map(({ row, ...found }) => ({
      ...found,
      seq: Number(row.seq),
      parentUpdates: Number(row.parent_updates),
      timeMs: row.committed_at.getTime(),
    }));
    return { ...page, rows };
  }

  async fills(search: Search & { readonly symbolId?: string }): Promise<Page<FoundFill>> {
    const filter = filterOf(search, 'traded_at');
    filter.where('upper(symbol_id) = upper(?)', search.symbolId);
    const keys = ['traded_at', 'client_order_id', 'ordinal', 'exchange_id'] as const;
    const page = await this.read<FillEntity>({ table: 'fills', filter, keys }, search);
    const rows = page.rows.map((row) => ({
      exchangeId: row.exchange_id,
      clientOrderId: row.client_order_id,
      symbolId: row.symbol_id,
      side: row.side as Side,
      fill: fillOf(row),
    }));
    return { ...page, rows };
  }

  /** A narrow search has a better index than the one by time. */
  private read<Row>(
    listing: { table: string; filter: Filter; keys: readonly [string, ...string[]] },
    search: Search,
    isNarrow = false,
  ): Promise<Page<Row>> {
    const { exchangeIds, isNewestFirst, clientOrderId } = search;
    const byAccount = isNarrow || clientOrderId !== undefined ? undefined : exchangeIds;
    if (byAccount === undefined) listing.filter.where('exchange_id = ANY(?)', exchangeIds);
    return readPage(this.database, { ...listing, isNewestFirst, byAccount }, search);
  }

  private async withOrders<Row extends { exchange_id: string; document: OrderDocument }>(
    rows: readonly Row[],
  ): Promise<(FoundOrder & { row: Row })[]> {
    const orders = new Map<Row, Order | undefined>();
    for (const exchangeId of new Set(rows.map((row) => row.exchange_id))) {
      const own = rows.filter((row) => row.exchange_id === exchangeId);
      const documents = own.map((row) => row.document);
      const read = await withFills(this.database.source.manager, exchangeId, documents);
      own.forEach((row, index) => orders.set(row, read[index]));
    }
    return rows.flatMap((row) => {
      const order = orders.get(row);
      return order ? [{ row, order, exchangeId: row.exchange_id }] : [];
    });
  }
}

function filterOf({ startMs, endMs, clientOrderId }: Search, timeColumn: string): Filter {
  const dateOf = (timeMs?: number): Date | undefined =>
    timeMs === undefined ? undefined : new Date(timeMs);
  return new Filter()
    .where(`${timeColumn} >= ?`, dateOf(startMs))
    .where(`${timeColumn} < ?`, dateOf(endMs))
    .where('client_order_id = ?', clientOrderId);
}

function ordersFilterOf(search: Search, timeColumn: string): Filter {
  const filter = filterOf(search, timeColumn);
  // Not IS NULL, which the planner takes to be rare, and so would sort a whole account.
  return search.showsParents ? filter : filter.always(`NOT document ? 'strategy'`);
}
