import {
  type Decimal,
  type Exposure,
  FLAT,
  max,
  type PositionSide,
  settleValueOf,
  type Side,
  ZERO,
} from '#domain';
import { type Market, settleAssetOf } from './market.js';
import { type LimitOrder, mayOnlyReduce, remainingOf } from './order.js';

/** Open orders, summed. `value` is in the settle asset. */
interface Commitment {
  readonly amount: Decimal;
  readonly value: Decimal;
}

/**
 * A position and the sums of the orders that could add to it, so that what must be locked is
 * known without visiting an order. A spot market has one leg, which stays flat.
 */
export interface Leg extends Exposure, Readonly<Record<Side, Commitment>> {
  readonly positionSide?: PositionSide;
  readonly realizedPnl: Decimal;
}

export type Holds = readonly (readonly [asset: string, amount: Decimal])[];

const NOTHING: Commitment = { amount: ZERO, value: ZERO };

export function emptyLeg(positionSide: PositionSide | undefined): Leg {
  return { ...FLAT, positionSide, realizedPnl: ZERO, BUY: NOTHING, SELL: NOTHING };
}

export function commitmentOf(market: Market, order: LimitOrder): Commitment {
  if (mayOnlyReduce(order)) return NOTHING;
  const amount = remainingOf(order);
  return { amount, value: settleValueOf(market, amount, order.price) };
}

export function commit(leg: Leg, side: Side, { amount, value }: Commitment): Leg {
  const held = leg[side];
  return { ...leg, [side]: { amount: held.amount.plus(amount), value: held.value.plus(value) } };
}

export function release(leg: Leg, side: Side, { amount, value }: Commitment): Leg {
  return commit(leg, side, { amount: amount.neg(), value: value.neg() });
}

/** How much an order on `side` can trade before the position is flat. */
export function reducibleBy({ quantity }: Exposure, side: Side): Decimal {
  return max(ZERO, side === 'SELL' ? quantity : quantity.neg());
}

export function positionMarginOf(market: Market, leg: Leg): Decimal {
  if (leg.quantity.eq(ZERO)) return ZERO;
  return settleValueOf(market, leg.quantity.abs(), leg.entryPrice).div(market.leverage);
}

export function orderMarginOf(market: Market, leg: Leg): Decimal {
  const value = openingValueOf(leg, 'BUY').plus(openingValueOf(leg, 'SELL'));
  return value.div(market.leverage).plus(feeReserveOf(market, value));
}

export function holdsOf(market: Market, leg: Leg): Holds {
  if (market.type !== 'SPOT') {
    const margin = positionMarginOf(market, leg).plus(orderMarginOf(market, leg));
    return [[settleAssetOf(market), margin]];
  }
  const { value } = leg.BUY;
  return [
    [market.base, leg.SELL.amount],
    [market.quote, market.feeIn === 'QUOTE' ? value.plus(feeReserveOf(market, value)) : value],
  ];
}

/** The part of a side's orders that would only close the position needs no margin. */
function openingValueOf(leg: Leg, side: Side): Decimal {
  const { amount, value } = leg[side];
  const closing = reducibleBy(leg, side);
  if (closing.gte(amount)) return ZERO;
  return closing.eq(ZERO) ? value : value.times(amount.minus(closing)).div(amount);
}

function feeReserveOf(market: Market, value: Decimal): Decimal {
  return value.times(max(ZERO, max(market.makerFee, market.takerFee)));
}
