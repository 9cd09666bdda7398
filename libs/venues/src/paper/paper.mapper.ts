import {
  type Balance,
  type Instruction,
  type Instrument,
  invariant,
  type Position,
  Refusal,
  type RefusalCode,
  symbolIdOf,
  type TimeInForce,
  type VenueFillReport,
  type VenueOrderReport,
  ZERO,
} from '#domain';
import type { OutgoingOrder } from '#engine';
import {
  type CancelReason,
  type ExchangeView,
  type Market,
  type MatchBalance,
  type MatchFill,
  type MatchOrder,
  type MatchPosition,
  type MatchRefusal,
  type MatchRefusalCode,
  type MatchTimeInForce,
  type OrderRequest,
  settleAssetOf,
} from '#matching';
import { marketKeyOf, venueSymbolOf } from './paper-symbols.js';

const REFUSAL_CODES: Partial<Record<MatchRefusalCode, RefusalCode>> = {
  UNKNOWN_MARKET: 'UNKNOWN_SYMBOL',
  MARKET_CLOSED: 'SYMBOL_NOT_TRADING',
  INVALID_PRICE: 'PRICE_OFF_TICK',
  INVALID_AMOUNT: 'AMOUNT_OFF_STEP',
  BELOW_MIN_AMOUNT: 'BELOW_MINIMUM',
  BELOW_MIN_NOTIONAL: 'BELOW_MINIMUM',
  EXPIRE_TIME_PASSED: 'EXPIRE_TIME_PASSED',
  WRONG_POSITION_SIDE: 'AMBIGUOUS_POSITION_SIDE',
  WOULD_TAKE_LIQUIDITY: 'WOULD_TAKE_LIQUIDITY',
  INSUFFICIENT_FUNDS: 'INSUFFICIENT_FUNDS',
  UNKNOWN_ORDER: 'UNKNOWN_ORDER',
  ORDER_FINISHED: 'CANCEL_TOO_LATE',
};

/** None for an end that the order itself asked for. */
const CANCEL_REASONS: Partial<Record<CancelReason, Refusal>> = {
  SELF_TRADE: new Refusal('VENUE_REFUSED', "it would have traded with the account's own order"),
  REDUCE_ONLY: new Refusal('VENUE_REFUSED', 'the position that it was to reduce is closed'),
  LIQUIDATION: new Refusal('VENUE_REFUSED', 'its position was liquidated'),
  DELISTED: new Refusal('SYMBOL_NOT_TRADING', 'its market was delisted'),
};

const MATCH_TIMES_IN_FORCE: Partial<Record<TimeInForce, MatchTimeInForce>> = {
  IMMEDIATE_OR_CANCEL: 'IOC',
  FILL_OR_KILL: 'FOK',
};

export function toOrderRequest(order: OutgoingOrder): OrderRequest {
  return {
    symbol: marketKeyOf(order.instrument),
    clientId: order.venueClientId,
    side: order.side,
    positionSide: order.positionSide,
    price: order.isMarket === true ? undefined : order.price,
    amount: order.amount,
    timeInForce: MATCH_TIMES_IN_FORCE[order.timeInForce],
    expireTimeMs: order.timeInForce === 'GOOD_TILL_TIME_EXCHANGE' ? order.expireTimeMs : undefined,
    isPostOnly: order.instructions.includes('MAKER_OR_CANCEL'),
    isReduceOnly: order.instructions.includes('DO_NOT_INCREASE'),
  };
}

export function toRefusal({ code, message }: MatchRefusal): Refusal {
  const text = code === 'INSUFFICIENT_FUNDS' ? `insufficient funds: the order ${message}` : message;
  return new Refusal(REFUSAL_CODES[code] ?? 'VENUE_REFUSED', text);
}

export function toBalance({ asset, total, locked }: MatchBalance): Balance {
  return { asset, venueAsset: asset, total, locked };
}

function timeInForceOf({ timeInForce, expireTimeMs }: MatchOrder): TimeInForce {
  if (timeInForce === 'IOC') return 'IMMEDIATE_OR_CANCEL';
  if (timeInForce === 'FOK') return 'FILL_OR_KILL';
  return expireTimeMs === undefined ? 'GOOD_TILL_CANCEL' : 'GOOD_TILL_TIME_EXCHANGE';
}

/** Puts what belongs to a market into the engine's terms. */
export class PaperMapper {
  private readonly symbolIds = new Map<string, string>();

  constructor(
    private readonly exchangeId: string,
    private readonly exchange: ExchangeView,
  ) {}

  instrument(market: Market): Instrument {
    const { type, base, quote, isInverse, contractSize, tick, step, minAmount, isTrading } = market;
    return {
      type,
      base,
      quote,
      isInverse,
      contractSize,
      tick,
      step,
      minAmount,
      isTrading,
      symbolId: this.symbolId(market.symbol),
      venueSymbol: venueSymbolOf(market),
      venueBase: base,
      venueQuote: quote,
      settle: settleAssetOf(market),
      minNotional: market.minNotional.gt(ZERO) ? market.minNotional : undefined,
    };
  }

  order(order: MatchOrder): VenueOrderReport {
    const instructions: Instruction[] = [];
    if (order.isPostOnly) instructions.push('MAKER_OR_CANCEL');
    if (order.isReduceOnly) instructions.push('DO_NOT_INCREASE');
    return {
      symbolId: this.symbolId(order.symbol),
      venueOrderId: order.id,
      venueClientId: order.clientId,
      side: order.side,
      positionSide: order.positionSide,
      amount: order.amount,
      price: order.price ?? ZERO,
      timeInForce: timeInForceOf(order),
      expireTimeMs: order.expireTimeMs,
      instructions,
      state: order.status,
      filled: order.filled,
      averagePrice: order.averagePrice,
      timeMs: order.updatedAtMs,
      reason: order.cancelReason && CANCEL_REASONS[order.cancelReason],
      origin: order.isLiquidation ? 'LIQUIDATION' : undefined,
    };
  }

  fill(fill: MatchFill): VenueFillReport {
    const { side, positionSide, price, amount, fee, feeAsset, liquidity, timeMs } = fill;
    return {
      side,
      positionSide,
      price,
      amount,
      fee,
      feeAsset,
      liquidity,
      timeMs,
      symbolId: this.symbolId(fill.symbol),
      venueOrderId: fill.orderId,
      venueClientId: fill.clientId,
      tradeId: fill.id,
      realizedPnl: this.market(fill.symbol).type === 'SPOT' ? undefined : fill.realizedPnl,
      origin: fill.isLiquidation ? 'LIQUIDATION' : undefined,
    };
  }

  position(position: MatchPosition): Position {
    const { symbol, positionSide, quantity, entryPrice, unrealizedPnl, leverage } = position;
    return {
      positionSide,
      quantity,
      entryPrice,
      unrealizedPnl,
      leverage,
      symbolId: this.symbolId(symbol),
      venueSymbol: venueSymbolOf(this.market(symbol)),
      isCrossMargin: true,
    };
  }

  private symbolId(symbol: string): string {
    const symbolId = this.symbolIds.get(symbol) ?? symbolIdOf(this.exchangeId, this.market(symbol));
    this.symbolIds.set(symbol, symbolId);
    return symbolId;
  }

  private market(symbol: string): Market {
    const market = this.exchange.market(symbol);
    invariant(market, `there is no paper market ${symbol}`);
    return market;
  }
}
