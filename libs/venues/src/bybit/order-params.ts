import type { CancelOrderParamsV5, OrderParamsV5, OrderTimeInForceV5 } from 'bybit-api';
import { type Instrument, Refusal, type TimeInForce } from '#domain';
import type { OrderLocator, OutgoingOrder } from '#engine';
import { categoryOf } from './bybit-markets.js';
import type { Category } from './bybit-settings.schema.js';

const TIMES_IN_FORCE: Partial<Record<TimeInForce, OrderTimeInForceV5>> = {
  GOOD_TILL_CANCEL: 'GTC',
  GOOD_TILL_TIME_OMS: 'GTC',
  IMMEDIATE_OR_CANCEL: 'IOC',
  FILL_OR_KILL: 'FOK',
};
const POSITION_INDEXES = { LONG: 1, SHORT: 2 } as const;

export interface MarketParams {
  readonly category: Category;
  readonly symbol: string;
}

export function marketParamsOf(instrument: Instrument): MarketParams {
  return { category: categoryOf(instrument), symbol: instrument.venueSymbol };
}

export function locatorParamsOf(order: OrderLocator): CancelOrderParamsV5 & MarketParams {
  const { instrument, venueOrderId: orderId, venueClientId: orderLinkId } = order;
  const { category, symbol } = marketParamsOf(instrument);
  return orderId ? { category, symbol, orderId } : { category, symbol, orderLinkId };
}

/** Refuses what Bybit has no way to say, or would drop silently. */
export function orderParamsOf(order: OutgoingOrder): (OrderParamsV5 & MarketParams) | Refusal {
  const { instrument, instructions, positionSide, side } = order;
  const timeInForce = TIMES_IN_FORCE[order.timeInForce];
  const isPostOnly = instructions.includes('MAKER_OR_CANCEL');
  const isReduceOnly = instructions.includes('DO_NOT_INCREASE');
  const isSpot = instrument.type === 'SPOT';
  const foreign = instructions.find((each) => /^(AUCTION_ONLY|INDICATION_OF_INTEREST)$/.test(each));
  if (timeInForce === undefined) return lacks(order.timeInForce);
  if (foreign !== undefined) return lacks(foreign);
  if (isPostOnly && timeInForce !== 'GTC')
    return lacks(`MAKER_OR_CANCEL with ${order.timeInForce}`);
  if (isSpot && isReduceOnly) return lacks('DO_NOT_INCREASE on a spot market');
  const params = {
    side: side === 'BUY' ? 'Buy' : 'Sell',
    qty: order.amount.toString(),
    ...marketParamsOf(instrument),
    ...pricingOf(order),
    timeInForce: isPostOnly ? 'PostOnly' : timeInForce,
    orderLinkId: order.venueClientId,
  } as const;
  if (isSpot) return params;
  const closesLeg = positionSide === (side === 'BUY' ? 'SHORT' : 'LONG');
  return {
    positionIdx: positionSide === undefined ? 0 : POSITION_INDEXES[positionSide],
    reduceOnly: isReduceOnly || closesLeg,
    ...params,
  };
}

function pricingOf({
  isMarket,
  price,
  instrument,
}: OutgoingOrder): Pick<OrderParamsV5, 'orderType' | 'price' | 'marketUnit'> {
  if (isMarket !== true) return { orderType: 'Limit', price: price.toString() };
  // Unless told otherwise, Bybit reads the size of a spot market buy as a sum of the quote asset.
  return { orderType: 'Market', marketUnit: instrument.type === 'SPOT' ? 'baseCoin' : undefined };
}

function lacks(option: string): Refusal {
  return new Refusal('UNSUPPORTED_OPTION', `Bybit does not support ${option}`);
}
