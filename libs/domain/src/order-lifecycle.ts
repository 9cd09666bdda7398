import { ZERO } from './decimal.js';
import { invariant } from './invariant.js';
import type { Order, OrderTerms } from './order.js';
import {
  canTransition,
  isFinished,
  isResting,
  ORDER_TRANSITIONS,
  type OrderStatus,
} from './order-status.js';
import type { Refusal } from './refusal.js';

// The steps that we take ourselves. What the venue tells us is in order-merge.ts.

type OrderIdentity = Pick<
  Order,
  | 'clientOrderId'
  | 'venueClientId'
  | 'symbolId'
  | 'venueSymbol'
  | 'origin'
  | 'keyId'
  | 'parent'
  | 'tiedToConnection'
>;

export function createOrder(identity: OrderIdentity, terms: OrderTerms, nowMs: number): Order {
  // Fields that most orders come to have are here from the start. An object that keeps its shape is
  // copied several times faster, and an order is copied at every change.
  return {
    clientOrderId: identity.clientOrderId,
    venueClientId: identity.venueClientId,
    symbolId: identity.symbolId,
    venueSymbol: identity.venueSymbol,
    origin: identity.origin,
    keyId: identity.keyId,
    parent: identity.parent,
    tiedToConnection: identity.tiedToConnection,
    venueOrderId: undefined,
    isOutcomeUnknown: undefined,
    isCancelRequested: undefined,
    errorMessage: undefined,
    bookedPrice: undefined,
    reportedPrice: undefined,
    side: terms.side,
    amount: terms.amount,
    price: terms.price,
    timeInForce: terms.timeInForce,
    expireTimeMs: terms.expireTimeMs,
    instructions: terms.instructions,
    positionSide: terms.positionSide,
    isMarket: terms.isMarket,
    maxSlippage: terms.maxSlippage,
    strategy: terms.strategy,
    createdAtMs: nowMs,
    status: 'RECEIVED',
    history: [['RECEIVED', nowMs]],
    filled: ZERO,
    booked: ZERO,
    fills: [],
  };
}

/** Walks the transition table to `target`, recording each status on the way. */
export function moveTo(order: Order, target: OrderStatus, nowMs: number): Order {
  if (order.status === target) return order;
  let { history } = order;
  let status = order.status;
  while (status !== target) {
    const next = canTransition(status, target) ? target : ORDER_TRANSITIONS[status][0];
    invariant(next, `order ${order.clientOrderId} cannot go from ${order.status} to ${target}`);
    status = next;
    // Not `push`, which would leave room for sixteen more in every open order.
    history = history.concat([[status, nowMs]]);
  }
  return { ...order, status, history };
}

export function markRouted(order: Order, nowMs: number): Order {
  const hasLeft = order.status !== 'RECEIVED' && order.status !== 'ROUTING';
  return hasLeft ? order : moveTo(order, 'ROUTED', nowMs);
}

export function markOutcomeUnknown(order: Order, nowMs: number): Order {
  return { ...markRouted(order, nowMs), isOutcomeUnknown: true };
}

/** An order that has rested or filled can no longer be REJECTED, and is CANCELED instead. */
export function reject(order: Order, refusal: Refusal, nowMs: number): Order {
  const isUntouched = order.filled.eq(ZERO) && canTransition(order.status, 'REJECTED');
  return {
    ...moveTo(order, isUntouched ? 'REJECTED' : 'CANCELED', nowMs),
    errorMessage: refusal.message,
    refusalCode: refusal.code,
    isOutcomeUnknown: undefined,
  };
}

/** The status of an order that is known to be in the venue's book. */
export function rest(order: Order, nowMs: number): Order {
  if (order.isCancelRequested && order.status === 'PENDING_CANCEL') return order;
  const resting = moveTo(order, order.filled.gt(ZERO) ? 'PARTIALLY_FILLED' : 'NEW', nowMs);
  return order.isCancelRequested ? moveTo(resting, 'PENDING_CANCEL', nowMs) : resting;
}

export function requestCancel(order: Order, nowMs: number): Order {
  if (order.isCancelRequested || isFinished(order.status)) return order;
  const requested = { ...order, isCancelRequested: true };
  return isResting(order.status) ? rest(requested, nowMs) : requested;
}

export function withdrawCancel(order: Order, nowMs: number): Order {
  const amendment = order.amendment?.isReplacing ? undefined : order.amendment;
  const withdrawn = { ...order, amendment, isCancelRequested: undefined };
  return isResting(order.status) ? rest(withdrawn, nowMs) : withdrawn;
}
