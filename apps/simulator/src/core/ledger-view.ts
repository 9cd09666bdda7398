import { ZERO } from '#domain';
import type { Ledger, LedgerFill, LedgerOrder, MarketView } from '../api/ledger.js';
import type { ExecutionRecord, ListedMarket, OrderRecord } from './records.js';
import type { TradingAccount } from './trading-account.js';
import type { Quote } from './trading-floor.js';

export function viewMarket(market: ListedMarket, quote: Quote): MarketView {
  return {
    market: market.symbol,
    venueSymbol: market.venueSymbol,
    tick: market.tick.toFixed(),
    step: market.step.toFixed(),
    price: quote.price.toFixed(),
    bid: quote.bid.toFixed(),
    ask: quote.ask.toFixed(),
    isTrading: quote.isTrading,
  };
}

export function viewOrder(account: number, order: OrderRecord): LedgerOrder {
  const openStatus = order.filled.eq(ZERO) ? 'NEW' : 'PARTIALLY_FILLED';
  return {
    account,
    orderId: order.venueId,
    clientId: order.clientId ?? '',
    market: order.symbol,
    side: order.side,
    positionSide: order.positionSide,
    price: order.price?.toFixed(),
    amount: order.amount.toFixed(),
    filled: order.filled.toFixed(),
    status: order.status === 'OPEN' ? openStatus : order.status,
    origin: order.origin,
  };
}

export function viewFills(account: number, executions: readonly ExecutionRecord[]): LedgerFill[] {
  return executions
    .filter((execution) => execution.kind === 'fill')
    .map((fill) => ({
      account,
      tradeId: fill.venueId,
      orderId: fill.order.venueId,
      clientId: fill.clientId ?? '',
      market: fill.symbol,
      side: fill.side,
      price: fill.price.toFixed(),
      amount: fill.amount.toFixed(),
      fee: fill.fee.toFixed(),
      feeAsset: fill.feeAsset,
      liquidity: fill.liquidity,
      timeMs: fill.timeMs,
    }));
}

type AccountLedger = Pick<Ledger, 'orders' | 'fills' | 'balances' | 'positions' | 'isTruncated'>;

export function viewAccount(
  { index: account, truth }: TradingAccount,
  isWanted: (row: { readonly clientId?: string }) => boolean,
): AccountLedger {
  const histories = [...truth.histories.values()];
  const fills = histories
    .flatMap(({ executions }) =>
      executions.all().filter((row) => row.kind === 'fill' && isWanted(row)),
    )
    .sort((a, b) => a.sequence - b.sequence);
  return {
    orders: [...truth.orders.values()].filter(isWanted).map((order) => viewOrder(account, order)),
    fills: viewFills(account, fills),
    balances: [...truth.balances.values()].map(({ asset, total, locked }) => ({
      account,
      asset,
      total: total.toFixed(),
      locked: locked.toFixed(),
    })),
    positions: truth.openPositions().map(({ symbol, positionSide, quantity, entryPrice }) => ({
      account,
      market: symbol,
      positionSide,
      quantity: quantity.toFixed(),
      entryPrice: entryPrice.toFixed(),
    })),
    isTruncated: histories.some((logs) => logs.finished.isTruncated || logs.executions.isTruncated),
  };
}
