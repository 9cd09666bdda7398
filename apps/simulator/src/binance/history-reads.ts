import type { z } from 'zod';
import { type Decimal, ZERO } from '#domain';
import { DAY_MS } from '../api/fields.schema.js';
import type { ExecutionRecord, OrderRecord } from '../core/records.js';
import { algoRow } from './algo-orders.js';
import { BAD_COMBINATION, error, NO_SUCH_ORDER, ok, type Result } from './errors.js';
import { findOrder } from './order-entry.js';
import { orderRow, tradeRow } from './order.rows.js';
import type { historySchema, incomeSchema, locateSchema, spanSchema } from './request.schema.js';
import type { Scene } from './scene.js';

const LONGEST_SPAN_MS = { spot: DAY_MS, usdm: 7 * DAY_MS };

type Span = z.output<typeof spanSchema> & { readonly fromId?: string };
type History = z.output<typeof historySchema>;
type Listed = { readonly venueId: string } & ({ timeMs: number } | { createdAtMs: number });

export function readOrder(scene: Scene, ids: z.output<typeof locateSchema>): Result {
  const order = findOrder(scene.account.visible, scene, ids);
  return order === undefined ? NO_SUCH_ORDER : ok(orderRow(order));
}

/** It has no pages, however many there are. */
export function readOpenOrders({ account, markets }: Scene): Result {
  return ok(account.visible.openOrders(markets).reverse().map(orderRow));
}

export function readAllOrders(scene: Scene, query: History): Result {
  return page(scene, ordersOf(scene), { ...query, fromId: query.orderId }, orderRow);
}

export function readForcedOrders(scene: Scene, query: Span): Result {
  const forced = ordersOf(scene).filter(({ isLiquidation }) => isLiquidation);
  return page(scene, forced, query, orderRow);
}

export function readAllAlgoOrders(scene: Scene, query: History): Result {
  const { all } = scene.context.extrasOf(scene.account.index).algos;
  const own = all.filter(({ market }) => market === scene.markets[0]);
  return page(scene, own, { ...query, fromId: query.algoId }, algoRow);
}

export function readTrades(scene: Scene, query: History): Result {
  const { orderId, fromId, startTime, endTime } = query;
  const isByTime = (startTime ?? endTime) !== undefined;
  const isById = (fromId ?? (scene.segment === 'spot' ? orderId : undefined)) !== undefined;
  if (isByTime && isById) return BAD_COMBINATION;
  const books = scene.account.visible;
  const order = orderId === undefined ? undefined : findOrder(books, scene, { orderId });
  const executions = orderId === undefined ? executionsOf(scene, startTime) : [];
  const fills = order ? books.fillsOf(order) : executions.filter((each) => each.kind === 'fill');
  return page(scene, fills, query, tradeRow);
}

/** The one list of futures history that needs no symbol. */
export function readIncome(scene: Scene, query: z.output<typeof incomeSchema>): Result {
  const { startTime = 0, endTime = Infinity, incomeType } = query;
  const size = scene.context.pager.sizeFor(query.limit);
  const rows = executionsOf(scene, startTime)
    .filter(({ timeMs }) => timeMs >= startTime && timeMs <= endTime)
    .flatMap(incomeRowsOf)
    .filter((row) => (incomeType ?? row.incomeType) === row.incomeType);
  return ok(rows.slice((query.page - 1) * size, query.page * size));
}

function incomeRowsOf(execution: ExecutionRecord): { incomeType: string }[] {
  const { market, venueId, fee, timeMs: time } = execution;
  const isFill = execution.kind === 'fill';
  const incomes: Record<string, Decimal> = isFill
    ? { COMMISSION: fee.neg(), REALIZED_PNL: execution.realizedPnl }
    : { FUNDING_FEE: fee.neg() };
  const common = { symbol: market.venueSymbol, asset: market.settle, time };
  const ids = { tranId: BigInt(venueId), tradeId: isFill ? venueId : '' };
  return Object.entries(incomes)
    .filter(([, income]) => !income.eq(ZERO))
    .map(([incomeType, income]) => ({ incomeType, income, ...common, ...ids }));
}

function ordersOf({ account, markets }: Scene): OrderRecord[] {
  return [...account.visible.orders.values()].filter(({ market }) => markets.includes(market));
}

function executionsOf({ account, segment, markets }: Scene, sinceMs?: number): ExecutionRecord[] {
  const rows = account.visible.history(segment).executions.recent(sinceMs);
  return rows.filter(({ market }) => markets.includes(market)).reverse();
}

/** The oldest rows from a given start, or else the newest. No page says whether more follow. */
function page<Row extends Listed>(
  scene: Scene,
  oldestFirst: readonly Row[],
  query: Span,
  rowOf: (row: Row) => object,
): Result {
  const { startTime, endTime, fromId } = query;
  const spanMs = LONGEST_SPAN_MS[scene.segment];
  if (startTime !== undefined && endTime !== undefined && endTime - startTime > spanMs) {
    return error(-1127, `More than ${spanMs / 3_600_000} hours between startTime and endTime.`);
  }
  const leastId = BigInt(fromId ?? 0);
  const rows = oldestFirst.filter((row: Listed) => {
    const timeMs = 'timeMs' in row ? row.timeMs : row.createdAtMs;
    const isInSpan = timeMs >= (startTime ?? timeMs) && timeMs <= (endTime ?? timeMs);
    return isInSpan && BigInt(row.venueId) >= leastId;
  });
  const size = scene.context.pager.sizeFor(query.limit);
  const hasStart = (startTime ?? fromId) !== undefined;
  return ok((hasStart ? rows.slice(0, size) : rows.slice(-size)).map(rowOf));
}
