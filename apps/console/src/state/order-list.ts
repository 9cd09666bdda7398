import type { Order } from '#client';
import { marketName } from '../format/text.js';

export const FINISHED_KEPT = 2_000;

export type OrderId = Pick<Order, 'exchange_id' | 'client_order_id'>;

export interface OrderRow {
  readonly key: string;
  readonly createdAtMs: number;
  /** Breaks ties, so that rows never swap places. */
  readonly serial: number;
  order: Order;
  /** What a search looks through, in lower case. */
  text: string;
  parent?: OrderRow;
}

export function keyOf({ exchange_id, client_order_id }: OrderId): string {
  return `${exchange_id}\n${client_order_id}`;
}

export function isOpen({ status }: Pick<Order, 'status'>): boolean {
  return status !== 'FILLED' && status !== 'CANCELED' && status !== 'REJECTED';
}

export function isUnknown(order: Pick<Order, 'status' | 'outcome_unknown'>): boolean {
  return order.outcome_unknown === true && isOpen(order);
}

export function parentOf(order: Order): OrderId | undefined {
  const { parent_exchange_id = order.exchange_id, parent_client_order_id: id } = order;
  return id === undefined ? undefined : { exchange_id: parent_exchange_id, client_order_id: id };
}

function rowOf(order: Order, serial: number): OrderRow {
  const createdAtMs = Date.parse(order.status_history[0]?.[1] ?? '') || 0;
  return { key: keyOf(order), createdAtMs, serial, order, text: textOf(order) };
}

/** Every account's open orders, and the last to finish. An update costs the same however many. */
export class OrderList {
  private readonly rows = new Map<string, OrderRow>();
  private readonly finished = new Set<string>();
  private sorted?: OrderRow[];
  private serial = 0;

  get(id: OrderId): Order | undefined {
    return this.rows.get(keyOf(id))?.order;
  }

  put(order: Order): void {
    const key = keyOf(order);
    const row = this.rows.get(key);
    if (row === undefined) {
      this.rows.set(key, rowOf(order, ++this.serial));
      this.sorted = undefined;
    } else {
      if (order.exchange_order_id !== row.order.exchange_order_id) row.text = textOf(order);
      row.order = order;
    }
    if (isOpen(order)) return;
    this.finished.add(key);
    for (const oldest of this.finished) {
      if (this.finished.size <= FINISHED_KEPT) break;
      this.remove(oldest);
    }
  }

  /** History may be older than the stream, so it only fills in what the stream has not told. */
  putHistory(newestFirst: readonly Order[]): void {
    for (const order of newestFirst.toReversed()) {
      if (!isOpen(order) && !this.get(order)) this.put(order);
    }
  }

  replaceOpen(exchangeId: string, open: ReadonlyMap<string, Order>): void {
    for (const { key, order } of this.rows.values()) {
      const isGone = order.exchange_id === exchangeId && !open.has(order.client_order_id);
      if (isGone && isOpen(order)) this.remove(key);
    }
    for (const order of open.values()) this.put(order);
  }

  /** Newest first, with children under their parent. */
  all(): readonly OrderRow[] {
    if (this.sorted) return this.sorted;
    const rows = [...this.rows.values()];
    for (const row of rows) {
      const parent = parentOf(row.order);
      row.parent = parent && this.rows.get(keyOf(parent));
    }
    return (this.sorted = rows.sort(byFamily));
  }

  private remove(key: string): void {
    this.rows.delete(key);
    this.finished.delete(key);
    this.sorted = undefined;
  }
}

function byFamily(a: OrderRow, b: OrderRow): number {
  const [headA, headB] = [a.parent ?? a, b.parent ?? b];
  if (headA !== headB) return byAge(headB, headA);
  return Number(b === headB) - Number(a === headA) || byAge(a, b);
}

function byAge(a: OrderRow, b: OrderRow): number {
  return a.createdAtMs - b.createdAtMs || a.serial - b.serial;
}

function textOf(order: Order): string {
  const ids = [order.client_order_id, order.exchange_order_id, order.parent_client_order_id];
  const market = [order.symbol_id_coinapi, marketName(order.symbol_id_coinapi)];
  return [...ids, ...market, order.symbol_id_exchange, order.exchange_id, order.order_type]
    .join('\n')
    .toLowerCase();
}
