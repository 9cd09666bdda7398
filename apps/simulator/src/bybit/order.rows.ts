import { type Decimal, decimal, floorTo, type Side, ZERO } from '#domain';
import type { ExecutionRecord, FillRecord, FundingRecord, OrderRecord } from '../core/records.js';

export const POSITION_SIDE_BY_INDEX = [undefined, 'LONG', 'SHORT'] as const;

const CREATE_TYPES = {
  api: 'CreateByUser',
  manual: 'CreateByUser',
  liquidation: 'CreateByTakeOver_PassThrough',
  deleverage: 'CreateByAdl_PassThrough',
};
const EXECUTION_TYPES = {
  api: 'Trade',
  manual: 'Trade',
  liquidation: 'BustTrade',
  deleverage: 'AdlTrade',
};

/** The cancelType and rejectReason of each way to end. */
const ENDINGS = {
  NONE: ['UNKNOWN', 'EC_NoError'],
  REQUESTED: ['CancelByUser', 'EC_PerCancelRequest'],
  EXPIRED: ['CancelByAdmin', 'EC_PerCancelRequest'],
  UNFILLED: ['UNKNOWN', 'EC_NoImmediateQtyToFill'],
  UNFILLED_IN_FULL: ['UNKNOWN', 'EC_CancelForNoFullFill'],
  POST_ONLY: ['UNKNOWN', 'EC_PostOnlyWillTakeLiquidity'],
  SELF_TRADE: ['CancelBySmp', 'EC_BySelfMatch'],
  REDUCE_ONLY: ['CancelByReduceOnly', 'EC_PerCancelRequest'],
  LIQUIDATION: ['CancelByPrepareLiq', 'EC_PerCancelRequest'],
  DELISTED: ['CancelBySettle', 'EC_PerCancelRequest'],
} as const;

const NO_TRIGGER = {
  stopOrderType: '',
  triggerPrice: '',
  triggerDirection: 0,
  triggerBy: '',
  takeProfit: '',
  stopLoss: '',
  tpTriggerBy: '',
  slTriggerBy: '',
  tpLimitPrice: '',
  slLimitPrice: '',
  closeOnTrigger: false,
};
const NO_OPTION_FIGURES = { tradeIv: '', markIv: '', indexPrice: '', underlyingPrice: '' };
const SLIPPAGE_LIMITS = { BUY: decimal('1.01'), SELL: decimal('0.99') };

/** Conditional orders are not simulated, so a filter for them matches nothing. */
export function isPlainOrderFilter(orderFilter = 'Order'): boolean {
  return orderFilter === 'Order' || orderFilter === 'OpenOrder';
}

export function sideOf(side: Side): string {
  return side === 'BUY' ? 'Buy' : 'Sell';
}

export function statusOf({ status, filled, market }: OrderRecord): string {
  const hasFills = filled.gt(ZERO);
  if (status === 'OPEN') return hasFills ? 'PartiallyFilled' : 'New';
  if (status === 'FILLED') return 'Filled';
  return hasFills && market.type === 'SPOT' ? 'PartiallyFilledCanceled' : 'Cancelled';
}

export function executionTypeOf(execution: ExecutionRecord): string {
  return execution.kind === 'funding' ? 'Funding' : EXECUTION_TYPES[execution.order.origin];
}

export function orderRow(order: OrderRecord): object {
  const { market, cancelReason = 'NONE', price = ZERO } = order;
  const isSpot = market.type === 'SPOT';
  const isKilled = cancelReason === 'UNFILLED' && order.timeInForce === 'FOK';
  const [cancelType, rejectReason] = ENDINGS[isKilled ? 'UNFILLED_IN_FULL' : cancelReason];
  const leaves = leavesOf(order);
  const leavesValue = market.isInverse && leaves.gt(ZERO) ? leaves.div(price) : leaves.times(price);
  const feeAsset = isSpot && order.side === 'BUY' ? market.base : market.settle;
  return {
    price: priceOf(order),
    ...identityOf(order),
    qty: order.quoteAmount ?? order.amount,
    positionIdx: POSITION_SIDE_BY_INDEX.indexOf(order.positionSide),
    orderStatus: statusOf(order),
    cancelType,
    rejectReason,
    timeInForce: order.isPostOnly ? 'PostOnly' : order.timeInForce,
    reduceOnly: order.isReduceOnly,
    avgPrice: order.averagePrice ?? '',
    leavesQty: leaves,
    leavesValue,
    cumExecQty: order.filled,
    cumExecValue: order.filledValue,
    cumExecFee: order.fee,
    cumFeeDetail: order.filled.eq(ZERO) || market.isInverse ? {} : { [feeAsset]: order.fee },
    [isSpot ? 'basePrice' : 'lastPriceOnCreated']: order.markAtCreation,
    isLeverage: isSpot ? '0' : '',
    // Clients tell a contract from the spot market of the same name by this field.
    tpslMode: isSpot ? undefined : '',
    ...NO_TRIGGER,
    orderIv: '',
    placeType: '',
    smpType: 'None',
    smpGroup: 0,
    smpOrderId: '',
    createdTime: String(order.createdAtMs),
    updatedTime: String(order.updatedAtMs),
  };
}

export function executionRow(execution: ExecutionRecord): object {
  return {
    ...(execution.kind === 'fill' ? fillFields(execution) : fundingFields(execution)),
    execId: execution.venueId,
    execType: executionTypeOf(execution),
    execQty: execution.amount,
    execValue: execution.value,
    execFee: execution.fee,
    execTime: String(execution.timeMs),
    markPrice: execution.market.type === 'SPOT' ? '' : execution.markPrice,
    seq: execution.sequence,
    stopOrderType: 'UNKNOWN',
    extraFees: '',
    ...NO_OPTION_FIGURES,
  };
}

function fillFields({ order, market, liquidity, ...fill }: FillRecord): object {
  return {
    ...identityOf(order),
    orderPrice: priceOf(order),
    orderQty: order.quoteAmount ?? order.amount,
    leavesQty: leavesOf(order),
    execPrice: fill.price,
    feeCurrency: fill.feeAsset,
    feeRate: liquidity === 'MAKER' ? market.makerFee : market.takerFee,
    isMaker: liquidity === 'MAKER',
    closedSize: market.type === 'SPOT' ? '' : fill.closedAmount,
  };
}

/** It looks like a trade of the whole position, by an order that does not exist. */
function fundingFields({ market, venueId, side, rate, markPrice }: FundingRecord): object {
  return {
    symbol: market.venueSymbol,
    orderId: `f${venueId.slice(1)}`,
    orderLinkId: '',
    side: sideOf(side),
    orderType: 'UNKNOWN',
    createType: '',
    blockTradeId: '',
    orderPrice: '0',
    orderQty: '0',
    leavesQty: '0',
    execPrice: markPrice,
    feeCurrency: market.settle,
    feeRate: side === 'BUY' ? rate : rate.neg(),
    isMaker: false,
    closedSize: '0',
  };
}

function identityOf(order: OrderRecord): object {
  const isSpot = order.market.type === 'SPOT';
  const isMarket = order.price === undefined;
  const unit = order.quoteAmount === undefined ? 'baseCoin' : 'quoteCoin';
  return {
    symbol: order.market.venueSymbol,
    orderId: order.venueId,
    orderLinkId: order.clientId ?? '',
    side: sideOf(order.side),
    orderType: isMarket ? 'Market' : 'Limit',
    createType: isSpot ? undefined : CREATE_TYPES[order.origin],
    marketUnit: isSpot && isMarket ? unit : '',
    blockTradeId: '',
  };
}

/** A contract's market order shows the limit that guards it against slippage. */
function priceOf({ price, market, side, markAtCreation }: OrderRecord): Decimal {
  if (price !== undefined || market.type === 'SPOT') return price ?? ZERO;
  return floorTo(markAtCreation.times(SLIPPAGE_LIMITS[side]), market.tick);
}

function leavesOf({ status, amount, filled }: OrderRecord): Decimal {
  return status === 'OPEN' ? amount.minus(filled) : ZERO;
}
