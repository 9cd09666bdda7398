export { Exchange } from './exchange.js';
export type { ExchangeView } from './exchange-view.js';
export { defineMarket, isValidPrice, nearestValidPrice, settleAssetOf } from './market.js';
export type { Market, MarketInput } from './market.js';
export { draftOrder } from './order.js';
export type {
  CancelReason,
  MatchFill,
  MatchOrder,
  MatchTimeInForce,
  OrderAmendment,
  OrderRequest,
  SelfTradeMode,
} from './order.js';
export * from './random.js';
export * from './refusal.js';
export type * from './state.js';
