import type { z } from 'zod';
import { ZERO } from '#domain';
import { DAY_MS } from '../api/fields.schema.js';
import type { FillRecord, OrderRecord } from '../core/records.js';
import type { Desk } from './desk.js';
import { NO_SUCH_ORDER, ok, type Result, UNKNOWN_MARKET } from './errors.js';
import { findMarket, isSelected, type MarketFilter, selectMarkets } from './markets.js';
import { fillRow, orderRow, stateOf } from './order.rows.js';
import type { fillsSchema, historySchema, listSchema, orderSchema } from './request.schema.js';

const UNFILLED_KEPT_MS = 2 * 3_600_000;

export function readOrder(desk: Desk, request: z.output<typeof orderSchema>): Result {
  const market = findMarket(desk, request.instId);
  if (market === undefined) return UNKNOWN_MARKET;
  const order = desk.account.visible.find(request.ordId, request.clOrdId);
  const isThere = order?.market === market && isKept(desk, order);
  return isThere ? ok([render(desk, order)]) : NO_SUCH_ORDER;
}

export function readOpenOrders(desk: Desk, request: z.output<typeof listSchema>): Result {
  return orderPage(desk, request, desk.account.visible.openOrders(selectMarkets(desk, request)));
}

export function readOrderHistory(
  desk: Desk,
  request: z.output<typeof historySchema>,
  keptDays: number,
): Result {
  const { instType, begin, end, state } = request;
  const oldestMs = desk.clock.nowMs() - keptDays * DAY_MS;
  const { finished } = desk.account.visible.history(instType);
  const orders = finished
    .recent(Math.max(begin, oldestMs))
    .filter((order) => isSelected(order.market, request) && isKept(desk, order))
    .filter(({ createdAtMs }) => createdAtMs >= begin && createdAtMs <= end)
    .filter((order) => state === undefined || state === stateOf(order));
  return orderPage(desk, request, orders);
}

export function readFills(
  desk: Desk,
  request: z.output<typeof fillsSchema>,
  keptDays: number,
): Result {
  const { ordId, after, end, limit } = request;
  const begin = Math.max(request.begin, desk.clock.nowMs() - keptDays * DAY_MS);
  const { visible } = desk.account;
  const order = visible.find(ordId);
  const named = order === undefined ? [] : visible.fillsOf(order);
  const fills = (ordId === undefined ? fillsSince(desk, request, begin) : named)
    .filter(({ market, timeMs }) => isSelected(market, request) && timeMs >= begin && timeMs <= end)
    .filter((fill) => after === undefined || BigInt(fill.id) < BigInt(after))
    .sort((a, b) => Number(BigInt(b.id) - BigInt(a.id)));
  return ok(firstPage(desk, fills, limit).map(fillRow));
}

/** No answer says whether more rows follow. */
export function firstPage<Row>({ pager }: Desk, rows: readonly Row[], size: number): Row[] {
  return rows.slice(0, pager.sizeFor(size));
}

function fillsSince(desk: Desk, filter: MarketFilter, sinceMs: number): FillRecord[] {
  const segments = new Set(selectMarkets(desk, filter).map(({ segment }) => segment));
  return [...segments]
    .flatMap((each) => desk.account.visible.history(each).executions.recent(sinceMs))
    .filter((execution) => execution.kind === 'fill');
}

function orderPage(
  desk: Desk,
  { after, limit }: z.output<typeof listSchema>,
  orders: readonly OrderRecord[],
): Result {
  const before = after === undefined ? Infinity : (desk.account.truth.find(after)?.serial ?? 0);
  const older = orders.filter(({ serial }) => serial < before).sort((a, b) => b.serial - a.serial);
  return ok(firstPage(desk, older, limit).map((order) => render(desk, order)));
}

function render({ account }: Desk, order: OrderRecord): object {
  return orderRow(order, account.visible.fillsOf(order).at(-1));
}

function isKept({ clock }: Desk, { status, filled, updatedAtMs }: OrderRecord): boolean {
  return status === 'OPEN' || filled.gt(ZERO) || updatedAtMs > clock.nowMs() - UNFILLED_KEPT_MS;
}
