import { z } from 'zod';
import {
  type Decimal,
  type Instruction,
  max,
  parseDecimal,
  Refusal,
  sum,
  type TimeInForce,
  type VenueOrderReport,
  type VenueOrderState,
  ZERO,
} from '#domain';
import {
  blankable,
  optionalDecimal,
  optionalText,
  wireDecimal,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf, parseWireJson, textOf } from '../shared/wire-json.js';
import type { BitfinexMarkets } from './bitfinex-markets.js';
import { cidField, POST_ONLY, REDUCE_ONLY, rowReader, sideOf } from './fields.schema.js';

/** A fill as the status text lists it: `@ 107.6(-0.2)`. */
const LOT = /@ [\d.e+-]+\(-?([\d.e+-]+)\)/g;

export const readOrderRow = rowReader(
  z.object({
    id: wireText,
    cid: cidField,
    symbol: wireText,
    createdAtMs: wireTimeMs,
    updatedAtMs: blankable(wireTimeMs),
    remaining: wireDecimal,
    original: wireDecimal,
    type: wireText,
    previousType: optionalText,
    expireTimeMs: blankable(wireTimeMs),
    flags: optionalText.transform(Number),
    status: wireText,
    price: optionalDecimal,
    averagePrice: optionalDecimal,
    stopLimitPrice: optionalDecimal,
    meta: z.unknown().transform((meta) => (typeof meta === 'string' ? parseWireJson(meta) : meta)),
  }),
  {
    id: 0,
    cid: 2,
    symbol: 3,
    createdAtMs: 4,
    updatedAtMs: 5,
    remaining: 6,
    original: 7,
    type: 8,
    previousType: 9,
    expireTimeMs: 10,
    flags: 12,
    status: 13,
    price: 16,
    averagePrice: 17,
    stopLimitPrice: 19,
    meta: 31,
  },
);
type OrderRow = ReturnType<typeof readOrderRow>;

/**
 * The status is free text with many forms, so where the row came from says whether the order has
 * ended. Undefined for an order in another wallet.
 */
export function parseOrder(
  raw: unknown,
  markets: BitfinexMarkets,
  isClosed: boolean,
): VenueOrderReport | undefined {
  const row = readOrderRow(raw);
  const instrument = markets.ofOrder(row.symbol, row.type);
  if (instrument === undefined) return undefined;
  const filled = filledOf(row);
  const state = stateOf(row.status, isClosed, filled);
  const type = row.type.replace('EXCHANGE ', '');
  return {
    symbolId: instrument.symbolId,
    venueOrderId: row.id,
    venueClientId: row.cid,
    side: sideOf(row.original),
    amount: filled.plus(row.remaining.abs()),
    price: limitPriceOf(row, type) ?? ZERO,
    timeInForce: timeInForceOf(row, type),
    expireTimeMs: row.expireTimeMs || undefined,
    instructions: instructionsOf(row),
    state,
    filled,
    averagePrice: row.averagePrice?.gt(ZERO) === true ? row.averagePrice : undefined,
    timeMs: row.updatedAtMs ?? row.createdAtMs,
    reason: state === 'CANCELED' || state === 'REJECTED' ? reasonOf(row.status) : undefined,
    origin: row.status.startsWith('FORCED') ? 'LIQUIDATION' : undefined,
  };
}

/**
 * An update changes the remaining amount and leaves the original one, so their difference is no
 * longer what has filled. The status lists the fills, and is what counts for an updated order.
 */
function filledOf({ original, remaining, previousType, status, averagePrice }: OrderRow): Decimal {
  const lots = [...status.matchAll(LOT)].flatMap(([, amount = '']) => parseDecimal(amount) ?? []);
  const hasTraded = lots.length > 0 || averagePrice?.gt(ZERO) === true;
  if (previousType !== undefined || !hasTraded) return sum(lots);
  return max(original.abs().minus(remaining.abs()), ZERO);
}

function stateOf(status: string, isClosed: boolean, filled: Decimal): VenueOrderState {
  if (/^(FORCED )?EXECUTED/.test(status)) return 'FILLED';
  if (!isClosed) return 'OPEN';
  return status.startsWith('POSTONLY') && filled.eq(ZERO) ? 'REJECTED' : 'CANCELED';
}

/** For other types, the price is a trigger or the market's price at the time. */
function limitPriceOf(row: OrderRow, type: string): Decimal | undefined {
  if (type === 'STOP LIMIT') return row.stopLimitPrice;
  return ['LIMIT', 'IOC', 'FOK'].includes(type) ? row.price : undefined;
}

function timeInForceOf({ expireTimeMs }: OrderRow, type: string): TimeInForce {
  if (type === 'FOK') return 'FILL_OR_KILL';
  if (type === 'IOC' || type === 'MARKET') return 'IMMEDIATE_OR_CANCEL';
  return expireTimeMs ? 'GOOD_TILL_TIME_EXCHANGE' : 'GOOD_TILL_CANCEL';
}

function instructionsOf({ flags, meta }: OrderRow): Instruction[] {
  const instructions: Instruction[] = [];
  if (flags & POST_ONLY || textOf(memberOf(meta, '$F7')) === '1') {
    instructions.push('MAKER_OR_CANCEL');
  }
  if (flags & REDUCE_ONLY) instructions.push('DO_NOT_INCREASE');
  return instructions;
}

function reasonOf(status: string): Refusal | undefined {
  const [cause = ''] = status.split(/:? was/);
  if (/^(IOC |FILLORKILL )?CANCELED/.test(cause)) return undefined;
  if (cause.startsWith('POSTONLY')) {
    return new Refusal('WOULD_TAKE_LIQUIDITY', 'The post-only order would have taken liquidity');
  }
  const code = cause.startsWith('INSUFFICIENT') ? 'INSUFFICIENT_FUNDS' : 'VENUE_REFUSED';
  return new Refusal(code, `Bitfinex ended the order: ${cause.slice(0, 100)}`);
}
