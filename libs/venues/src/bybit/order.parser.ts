import { z } from 'zod';
import {
  type Decimal,
  floorTo,
  type Instruction,
  type Instrument,
  max,
  Refusal,
  type TimeInForce,
  type VenueOrderReport,
  type VenueOrderState,
  ZERO,
} from '#domain';
import {
  blankable,
  optionalDecimal,
  optionalText,
  readWire,
  wireDecimal,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { isForced, legField, sideField } from './fields.schema.js';

const STATES = new Map<string, VenueOrderState>([
  ['New', 'OPEN'],
  ['PartiallyFilled', 'OPEN'],
  ['Untriggered', 'OPEN'],
  // The reference files it under closed, but it is the step from Untriggered to New.
  ['Triggered', 'OPEN'],
  ['Filled', 'FILLED'],
  ['Cancelled', 'CANCELED'],
  ['PartiallyFilledCanceled', 'CANCELED'],
  ['Deactivated', 'CANCELED'],
  ['Rejected', 'REJECTED'],
]);
const IMMEDIATE = new Map<unknown, TimeInForce>([
  ['IOC', 'IMMEDIATE_OR_CANCEL'],
  ['FOK', 'FILL_OR_KILL'],
]);
const WOULD_TAKE = 'EC_PostOnlyWillTakeLiquidity';
const NO_NEWS = new Set([
  undefined,
  'UNKNOWN',
  'EC_NoError',
  'EC_PerCancelRequest',
  'CancelByUser',
]);

const orderRow = z.object({
  orderId: wireText,
  orderLinkId: optionalText,
  side: sideField,
  orderType: optionalText,
  orderStatus: wireText,
  timeInForce: optionalText,
  price: optionalDecimal,
  qty: wireDecimal,
  marketUnit: optionalText,
  cumExecQty: wireDecimal,
  avgPrice: optionalDecimal,
  triggerPrice: optionalDecimal,
  basePrice: optionalDecimal,
  positionIdx: legField,
  reduceOnly: blankable(z.boolean()),
  createType: optionalText,
  cancelType: optionalText,
  rejectReason: optionalText,
  updatedTime: wireTimeMs,
});
type OrderRow = z.output<typeof orderRow>;

/** Undefined for an order whose amount in the base asset cannot be known yet. */
export function parseOrder(raw: unknown, instrument: Instrument): VenueOrderReport | undefined {
  const row = readWire(orderRow, raw);
  const state = stateOf(row);
  const amount = isSizedInQuote(row, instrument) ? baseAmountOf(row, state, instrument) : row.qty;
  if (amount === undefined) return undefined;
  return {
    symbolId: instrument.symbolId,
    venueOrderId: row.orderId,
    venueClientId: row.orderLinkId,
    side: row.side,
    amount,
    // A market order's price is only Bybit's bound on its slippage.
    price: row.orderType === 'Market' ? ZERO : (row.price ?? ZERO),
    timeInForce: IMMEDIATE.get(row.timeInForce) ?? 'GOOD_TILL_CANCEL',
    instructions: instructionsOf(row),
    positionSide: row.positionIdx,
    state,
    filled: row.cumExecQty,
    averagePrice: row.avgPrice?.gt(ZERO) === true ? row.avgPrice : undefined,
    timeMs: row.updatedTime,
    // On an open or filled order, rejectReason is about a cancel or an amend that failed.
    reason: state === 'CANCELED' || state === 'REJECTED' ? reasonOf(row) : undefined,
    origin: isForced(row.createType) ? 'LIQUIDATION' : undefined,
  };
}

function stateOf({ orderStatus, rejectReason, cumExecQty }: OrderRow): VenueOrderState {
  const state = STATES.get(orderStatus);
  if (state === undefined) throw new Error('orderStatus is not one that we know');
  const isRejected = state === 'REJECTED' || (state === 'CANCELED' && rejectReason === WOULD_TAKE);
  if (!isRejected) return state;
  return cumExecQty.gt(ZERO) ? 'CANCELED' : 'REJECTED';
}

function instructionsOf({ timeInForce, reduceOnly }: OrderRow): Instruction[] {
  const instructions: Instruction[] = [];
  if (timeInForce === 'PostOnly' || timeInForce === 'RPI') instructions.push('MAKER_OR_CANCEL');
  if (reduceOnly === true) instructions.push('DO_NOT_INCREASE');
  return instructions;
}

function reasonOf({ rejectReason, cancelType }: OrderRow): Refusal | undefined {
  if (rejectReason === WOULD_TAKE) {
    return new Refusal('WOULD_TAKE_LIQUIDITY', 'The post-only order would have taken liquidity');
  }
  const causes = [cancelType, rejectReason].filter((cause) => !NO_NEWS.has(cause));
  if (causes.length === 0) return undefined;
  return new Refusal('VENUE_REFUSED', `Bybit ended the order: ${causes.join(', ')}`);
}

function isSizedInQuote({ orderType, marketUnit, side }: OrderRow, { type }: Instrument): boolean {
  if (type !== 'SPOT' || orderType !== 'Market') return false;
  return marketUnit === undefined ? side === 'BUY' : marketUnit === 'quoteCoin';
}

/** What it bought, if it has traded and ended; else what it would buy at its trigger price. */
function baseAmountOf(
  row: OrderRow,
  state: VenueOrderState,
  { step }: Instrument,
): Decimal | undefined {
  if (state !== 'OPEN' && row.cumExecQty.gt(ZERO)) return row.cumExecQty;
  // It ends within moments, and its next report has the true amount.
  if (state === 'OPEN' && row.orderStatus !== 'Untriggered') return undefined;
  const price = [row.triggerPrice, row.basePrice].find((each) => each?.gt(ZERO));
  return price === undefined ? undefined : max(floorTo(row.qty.div(price), step), step);
}
