import type { Decimal } from './decimal.js';
import type { Fill } from './fill.js';
import { isFinished, type OrderStatus } from './order-status.js';
import type { OrderAddress, Strategy, Work } from './parent.js';
import type { RefusalCode } from './refusal.js';

export const SIDES = ['BUY', 'SELL'] as const;
export type Side = (typeof SIDES)[number];

export const TIMES_IN_FORCE = [
  'GOOD_TILL_CANCEL',
  'IMMEDIATE_OR_CANCEL',
  'FILL_OR_KILL',
  'GOOD_TILL_TIME_EXCHANGE',
  'GOOD_TILL_TIME_OMS',
] as const;
export type TimeInForce = (typeof TIMES_IN_FORCE)[number];

export const INSTRUCTIONS = [
  'MAKER_OR_CANCEL',
  'DO_NOT_INCREASE',
  'CANCEL_ON_DISCONNECT',
  'DO_NOT_CANCEL_ON_DISCONNECT',
  'AUCTION_ONLY',
  'INDICATION_OF_INTEREST',
] as const;
export type Instruction = (typeof INSTRUCTIONS)[number];

/** The leg of a hedge-mode account. One-way accounts have none. */
export const POSITION_SIDES = ['LONG', 'SHORT'] as const;
export type PositionSide = (typeof POSITION_SIDES)[number];

/** API is an order placed through us. */
export type Origin = 'API' | 'EXTERNAL' | 'LIQUIDATION';

/** What an order asks for. */
export interface OrderTerms {
  readonly side: Side;
  readonly amount: Decimal;
  /** Zero where there is no limit. */
  readonly price: Decimal;
  readonly timeInForce: TimeInForce;
  readonly expireTimeMs?: number;
  readonly instructions: readonly Instruction[];
  readonly positionSide?: PositionSide;
  readonly isMarket?: boolean;
  /** How far past the opposite quote it may trade where it has no limit, as a fraction. */
  readonly maxSlippage?: Decimal;
  /** Makes it a parent: the daemon holds it, and only its children reach a venue. */
  readonly strategy?: Strategy;
}

export interface PriceAndAmount {
  readonly price: Decimal;
  /** The total, including what has filled. */
  readonly amount: Decimal;
}

export interface PendingAmendment extends PriceAndAmount {
  readonly requestedAtMs: number;
  /** The venue's order is being cancelled, to make way for another. */
  readonly isReplacing?: boolean;
}

/** A venue order that stood for this order until an amendment replaced it. */
interface ReplacedOrder {
  readonly venueClientId: string;
  readonly venueOrderId: string;
  readonly filled: Decimal;
}

/** Immutable, so that the committed version can be shown while a newer one waits for its commit. */
export interface Order extends OrderTerms {
  readonly clientOrderId: string;
  /** The id that the venue was given. Empty for an order placed elsewhere without one. */
  readonly venueClientId: string;
  readonly venueOrderId?: string;
  readonly symbolId: string;
  readonly venueSymbol: string;
  readonly origin: Origin;
  readonly createdAtMs: number;
  readonly status: OrderStatus;
  readonly history: readonly (readonly [status: OrderStatus, timeMs: number])[];
  /** The larger of the venue's running total and the sum of `fills`. Never shrinks. */
  readonly filled: Decimal;
  /** The sum of `fills`. Below `filled` while a trade is still on its way to us. */
  readonly booked: Decimal;
  /** The average price of `fills`. */
  readonly bookedPrice?: Decimal;
  /** The average price that came with the venue's running total. */
  readonly reportedPrice?: Decimal;
  readonly fills: readonly Fill[];
  readonly errorMessage?: string;
  readonly refusalCode?: RefusalCode;
  readonly amendment?: PendingAmendment;
  /** What it first asked for, once that has changed. */
  readonly original?: PriceAndAmount;
  /** Oldest first. */
  readonly replaced?: readonly ReplacedOrder[];
  /** Set on a child. */
  readonly parent?: OrderAddress;
  /** Set on a parent. */
  readonly work?: Work;
  /** When its price or amount was last changed at the venue, on the venue's clock. */
  readonly amendedAtMs?: number;
  /** It may or may not have reached the venue. */
  readonly isOutcomeUnknown?: boolean;
  /** The venue acknowledged it, and has since shown no trace of it for long enough. */
  readonly isMissingAtVenue?: boolean;
  /** Rejected by us, because the venue showed no trace of it for long enough. */
  readonly isAbandoned?: boolean;
  readonly isCancelRequested?: boolean;
  /** The venue never listed the trades behind `filled`, and we have stopped asking. */
  readonly areFillsWrittenOff?: boolean;
  /** The API key that placed it. */
  readonly keyId?: string;
  /** The bot connection whose end cancels it. */
  readonly tiedToConnection?: string;
}

export function usesExpireTime(timeInForce: TimeInForce): boolean {
  return timeInForce === 'GOOD_TILL_TIME_EXCHANGE' || timeInForce === 'GOOD_TILL_TIME_OMS';
}

export function openAmountOf(order: Order): Decimal {
  return order.amount.minus(order.filled);
}

export function isParent(order: OrderTerms): boolean {
  return order.strategy !== undefined;
}

/** On its way to the venue, as far as we know. Also a replacement, whose status is still NEW. */
export function awaitsAcknowledgement(order: Order): boolean {
  return order.venueOrderId === undefined && !isFinished(order.status) && !order.isOutcomeUnknown;
}

/** The venue may or may not have it, which an operator can settle by hand. */
export function isUnaccountedFor(order: Order): boolean {
  return order.isOutcomeUnknown === true || order.isMissingAtVenue === true;
}

export function isMissingFills(order: Order): boolean {
  return order.areFillsWrittenOff !== true && order.booked.lt(order.filled);
}

/** Whether the venue still owes us news of it. Only such orders are kept in memory. */
export function isUnsettled(order: Order): boolean {
  if (!isFinished(order.status)) return true;
  return order.work ? order.work.children.some((child) => !child.isSettled) : isMissingFills(order);
}

export function averageFillPriceOf(order: Order): Decimal | undefined {
  return order.booked.eq(order.filled)
    ? order.bookedPrice
    : (order.reportedPrice ?? order.bookedPrice);
}
