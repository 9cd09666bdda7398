import { DAY_MS } from '../api/fields.schema.js';
import type { JsonObject } from '../core/json.js';
import type { ListedMarket, OrderRecord } from '../core/records.js';
import type { TradingAccount } from '../core/trading-account.js';
import { positionRow, walletRow } from './account.rows.js';
import type { Desk } from './desk.js';
import { failed, ok, type Result } from './errors.js';
import { marketsNamed } from './markets.js';
import { hasCid } from './order-entry.js';
import { tradeRow, wholeSeconds } from './order.rows.js';
import { integerOf, type Row } from './wire.js';

const DEFAULT_LIMIT = 25;
const MAX_LIMIT = 2500;
const ORDERS_KEPT_MS = 14 * DAY_MS;

export function readWallets(desk: Desk, account: TradingAccount): Result {
  return ok(desk.wallets.of(account.visible).map((wallet) => walletRow(wallet, true)));
}

export function readPositions(desk: Desk, account: TradingAccount): Result {
  return ok(account.visible.openPositions().map((each) => positionRow(desk, each, true)));
}

/** All of them, in one answer. */
export function readActiveOrders(desk: Desk, account: TradingAccount, input: JsonObject): Result {
  const books = account.visible;
  const hasId = idFilterOf(input);
  const orders = books
    .openOrders(marketsOf(desk, input))
    .filter((order) => input.cid === undefined || hasCid(order, input.cid, input.cid_date));
  return ok(orders.filter(hasId).map((order) => desk.orderRows.of(order, books)));
}

export function readOrderHistory(desk: Desk, account: TradingAccount, input: JsonObject): Result {
  const books = account.visible;
  const markets = marketsOf(desk, input);
  const hasId = idFilterOf(input);
  const sinceMs = Math.max(numberOf(input.start, 0), desk.clock.nowMs() - ORDERS_KEPT_MS);
  const orders = segmentsOf(markets)
    .flatMap((segment) => books.history(segment).finished.recent(sinceMs))
    .filter((order) => markets.includes(order.market) && hasId(order))
    .filter((order) => isInWindow(wholeSeconds(order.createdAtMs), input))
    .sort((a, b) => b.updatedAtMs - a.updatedAtMs);
  return pageOf(orders, input, (order) => desk.orderRows.inHistory(order, books));
}

export function readTrades(desk: Desk, account: TradingAccount, input: JsonObject): Result {
  const books = account.visible;
  const markets = marketsOf(desk, input);
  const sinceMs = numberOf(input.start, 0);
  const fills = segmentsOf(markets)
    .flatMap((segment) => books.history(segment).executions.recent(sinceMs))
    .filter((execution) => execution.kind === 'fill')
    .filter((fill) => markets.includes(fill.market) && isInWindow(fill.timeMs, input))
    .sort((a, b) => b.timeMs - a.timeMs);
  if (integerOf(input.sort) === '1') fills.reverse();
  return pageOf(fills, input, (fill) => tradeRow(fill, true));
}

/** These rows leave out the order's type and price. */
export function readOrderTrades(_: Desk, account: TradingAccount, input: JsonObject): Result {
  const books = account.visible;
  const order = books.find(String(input.orderId));
  const fills = order && order.market.venueSymbol === input.symbol ? books.fillsOf(order) : [];
  return ok(fills.map((fill) => tradeRow(fill, true).with(6, null).with(7, null)).reverse());
}

function pageOf<Item>(
  items: readonly Item[],
  input: JsonObject,
  toRow: (item: Item) => Row,
): Result {
  const limit = numberOf(input.limit, DEFAULT_LIMIT);
  return limit > MAX_LIMIT ? failed('limit: invalid', 10020) : ok(items.slice(0, limit).map(toRow));
}

function marketsOf(desk: Desk, { symbol }: JsonObject): readonly ListedMarket[] {
  return symbol === undefined ? desk.floor.markets : marketsNamed(desk, symbol);
}

function segmentsOf(markets: readonly ListedMarket[]): string[] {
  return [...new Set(markets.map(({ segment }) => segment))];
}

function idFilterOf({ id }: JsonObject): (order: OrderRecord) => boolean {
  const ids = new Set([id].flat().map(integerOf));
  return ({ venueId }) => id === undefined || ids.has(venueId);
}

function isInWindow(timeMs: number, { start, end }: JsonObject): boolean {
  return timeMs >= numberOf(start, 0) && timeMs <= numberOf(end, Infinity);
}

function numberOf(value: unknown, fallback: number): number {
  return Number(integerOf(value) ?? fallback);
}
