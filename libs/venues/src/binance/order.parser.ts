import { z } from 'zod';
import {
  type Decimal,
  type Instruction,
  type Instrument,
  max,
  type OrderTerms,
  Refusal,
  SIDES,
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
import { clientIdOf, idField, isForced, legField } from './fields.schema.js';

/** Conditional orders are numbered apart from plain ones, and live under other endpoints. */
export const ALGO_PREFIX = 'algo-';

const STATES = new Map<string, VenueOrderState>([
  ['NEW', 'OPEN'],
  ['PENDING_NEW', 'OPEN'],
  ['PARTIALLY_FILLED', 'OPEN'],
  ['PENDING_CANCEL', 'OPEN'],
  ['NEW_INSURANCE', 'OPEN'],
  ['NEW_ADL', 'OPEN'],
  ['FILLED', 'FILLED'],
  ['CANCELED', 'CANCELED'],
  ['EXPIRED', 'CANCELED'],
  ['EXPIRED_IN_MATCH', 'CANCELED'],
  ['REJECTED', 'REJECTED'],
]);
const ALGO_STATES = new Map<string, VenueOrderState>([
  ['NEW', 'OPEN'],
  ['TRIGGERING', 'OPEN'],
  // It never trades itself: the order that it placed does, under an id of its own.
  ['TRIGGERED', 'CANCELED'],
  ['FINISHED', 'CANCELED'],
  ['CANCELED', 'CANCELED'],
  ['EXPIRED', 'CANCELED'],
  ['REJECTED', 'REJECTED'],
]);
const TIMES_IN_FORCE = new Map<unknown, TimeInForce>([
  ['IOC', 'IMMEDIATE_OR_CANCEL'],
  ['FOK', 'FILL_OR_KILL'],
  ['GTD', 'GOOD_TILL_TIME_EXCHANGE'],
]);

const termsRow = z.object({
  side: z.enum(SIDES),
  type: optionalText,
  timeInForce: optionalText,
  goodTillDate: blankable(wireTimeMs),
  price: optionalDecimal,
  positionSide: legField,
  reduceOnly: blankable(z.boolean()),
  closePosition: blankable(z.boolean()),
  updateTime: wireTimeMs,
});

const orderRow = termsRow.extend({
  orderId: idField,
  clientOrderId: optionalText,
  status: wireText,
  origQty: wireDecimal,
  executedQty: wireDecimal,
  // Futures give the average, and spot the sum, which is negative where it was not kept.
  avgPrice: optionalDecimal,
  cummulativeQuoteQty: optionalDecimal,
  expiryReason: optionalText,
});
type OrderRow = z.output<typeof orderRow>;

const algoRow = termsRow.extend({
  algoId: idField,
  algoStatus: wireText,
  quantity: optionalDecimal,
  actualOrderId: optionalText,
});

export function parseOrder(raw: unknown, { symbolId }: Instrument): VenueOrderReport {
  const row = readWire(orderRow, raw);
  const terms = termsOf(row, max(row.origQty, row.executedQty));
  return {
    symbolId,
    venueOrderId: row.orderId,
    venueClientId: clientIdOf(row.clientOrderId),
    ...terms,
    state: stateOf(STATES, row.status),
    filled: row.executedQty,
    averagePrice: averagePriceOf(row),
    timeMs: row.updateTime,
    reason: reasonOf(row, terms.timeInForce),
    origin: isForced(row.clientOrderId) ? 'LIQUIDATION' : undefined,
  };
}

const anyRow = z.looseObject({});

/** The answer to a cancel. On spot its `clientOrderId` is that of the cancel itself. */
export function parseCancelled(raw: unknown, instrument: Instrument): VenueOrderReport {
  const row = readWire(anyRow, raw);
  const { origClientOrderId: clientOrderId = row.clientOrderId } = row;
  const { transactTime: updateTime = row.updateTime } = row;
  return parseOrder({ ...row, clientOrderId, updateTime }, instrument);
}

/** Its client id is left out: the order that it places takes that over, and is another order. */
export function parseAlgoOrder(raw: unknown, { symbolId }: Instrument): VenueOrderReport {
  const row = readWire(algoRow, raw);
  const triggered = `It was triggered, and trades as order ${row.actualOrderId}`;
  return {
    symbolId,
    venueOrderId: ALGO_PREFIX + row.algoId,
    ...termsOf(row, row.quantity ?? ZERO),
    state: stateOf(ALGO_STATES, row.algoStatus),
    filled: ZERO,
    timeMs: row.updateTime,
    reason: row.actualOrderId === undefined ? undefined : new Refusal('VENUE_REFUSED', triggered),
  };
}

function stateOf(states: Map<string, VenueOrderState>, status: string): VenueOrderState {
  const state = states.get(status);
  if (state === undefined) throw new Error('status is not one that we know');
  return state;
}

function termsOf(row: z.output<typeof termsRow>, amount: Decimal): OrderTerms {
  // Binance calls a market order GTC.
  const isMarket = row.type === 'MARKET';
  const instructions: Instruction[] = [];
  const isPostOnly = row.type === 'LIMIT_MAKER' || /^(GTX|RPI)$/.test(row.timeInForce ?? '');
  if (isPostOnly) instructions.push('MAKER_OR_CANCEL');
  if (row.reduceOnly === true || row.closePosition === true) instructions.push('DO_NOT_INCREASE');
  return {
    side: row.side,
    amount,
    price: isMarket ? ZERO : (row.price ?? ZERO),
    timeInForce: TIMES_IN_FORCE.get(isMarket ? 'IOC' : row.timeInForce) ?? 'GOOD_TILL_CANCEL',
    expireTimeMs: row.timeInForce === 'GTD' ? row.goodTillDate : undefined,
    instructions,
    positionSide: row.positionSide,
  };
}

function averagePriceOf(row: OrderRow): Decimal | undefined {
  if (row.executedQty.lte(ZERO)) return undefined;
  const price = row.avgPrice ?? row.cummulativeQuoteQty?.div(row.executedQty);
  return price?.gt(ZERO) === true ? price : undefined;
}

function reasonOf({ status, expiryReason }: OrderRow, lasting: TimeInForce): Refusal | undefined {
  const ended = (cause: string): Refusal =>
    new Refusal('VENUE_REFUSED', `Binance ended the order: ${cause}`);
  if (status === 'EXPIRED_IN_MATCH') return ended('self-trade prevention');
  // Any other time in force asks for it to expire.
  const isUnasked = status === 'EXPIRED' && lasting === 'GOOD_TILL_CANCEL';
  return isUnasked || status === 'REJECTED' ? ended(expiryReason ?? status) : undefined;
}
