import { z } from 'zod';
import {
  type Instruction,
  type Instrument,
  Refusal,
  type TimeInForce,
  type VenueOrderReport,
  type VenueOrderState,
  ZERO,
} from '#domain';
import {
  optionalDecimal,
  optionalText,
  readWire,
  wireDecimal,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { flagField, legField, priceField, sideField } from './fields.schema.js';

const STATES = new Map<string, VenueOrderState>([
  ['live', 'OPEN'],
  ['partially_filled', 'OPEN'],
  ['filled', 'FILLED'],
  ['canceled', 'CANCELED'],
  ['mmp_canceled', 'CANCELED'],
]);
const IMMEDIATE = new Map<string, TimeInForce>([
  ['market', 'IMMEDIATE_OR_CANCEL'],
  ['ioc', 'IMMEDIATE_OR_CANCEL'],
  ['optimal_limit_ioc', 'IMMEDIATE_OR_CANCEL'],
  ['fok', 'FILL_OR_KILL'],
]);
const FORCED_CATEGORIES = new Set<unknown>(['full_liquidation', 'partial_liquidation', 'adl']);

const WOULD_TAKE = '31';
/** Cancelled on request, or as its time in force asked. */
const NO_NEWS = new Set([undefined, '1', '13', '14']);
const CAUSES = new Map<unknown, string>([
  ['3', 'the account was close to liquidation'],
  ['6', 'the position was deleveraged'],
  ['15', 'its price was outside the allowed band'],
  ['20', 'the cancel-all-after timer ran out'],
  ['22', 'it would no longer reduce the position'],
  ['23', 'it would no longer reduce the position'],
  ['32', 'it would have traded with an order of the same owner'],
]);

const orderRow = z.object({
  ordId: wireText,
  clOrdId: optionalText,
  side: sideField,
  posSide: legField,
  ordType: wireText,
  state: wireText,
  px: priceField,
  sz: wireDecimal,
  tgtCcy: optionalText,
  accFillSz: optionalDecimal,
  avgPx: priceField,
  reduceOnly: flagField,
  category: optionalText,
  cancelSource: optionalText,
  cancelSourceReason: optionalText,
  uTime: wireTimeMs,
});
type OrderRow = z.output<typeof orderRow>;

/** Whether liquidation or deleveraging made the order. */
export function isForced(category: unknown): boolean {
  return FORCED_CATEGORIES.has(category);
}

/** Undefined for an order that is sized in the quote asset, until it has traded and ended. */
export function parseOrder(raw: unknown, instrument: Instrument): VenueOrderReport | undefined {
  const row = readWire(orderRow, raw);
  const { accFillSz: filled = ZERO } = row;
  const state = stateOf(row);
  const isInQuote = isSizedInQuote(row, row.ordType === 'market', instrument);
  if (isInQuote && (state === 'OPEN' || filled.eq(ZERO))) return undefined;
  return {
    symbolId: instrument.symbolId,
    venueOrderId: row.ordId,
    venueClientId: row.clOrdId,
    side: row.side,
    amount: isInQuote ? filled : row.sz,
    price: row.ordType === 'market' ? ZERO : (row.px ?? ZERO),
    timeInForce: IMMEDIATE.get(row.ordType) ?? 'GOOD_TILL_CANCEL',
    instructions: instructionsOf(row),
    positionSide: row.posSide,
    state,
    filled,
    averagePrice: row.avgPx,
    timeMs: row.uTime,
    reason: state === 'CANCELED' || state === 'REJECTED' ? reasonOf(row) : undefined,
    origin: isForced(row.category) ? 'LIQUIDATION' : undefined,
  };
}

export function isSizedInQuote(
  { tgtCcy, side }: Pick<OrderRow, 'tgtCcy' | 'side'>,
  isMarket: boolean,
  { type }: Instrument,
): boolean {
  if (type !== 'SPOT' || !isMarket) return false;
  return tgtCcy === undefined ? side === 'BUY' : tgtCcy === 'quote_ccy';
}

function stateOf({ state, cancelSource, accFillSz = ZERO }: OrderRow): VenueOrderState {
  const known = STATES.get(state);
  if (known === undefined) throw new Error('state is not one that we know');
  const isRejected = known === 'CANCELED' && cancelSource === WOULD_TAKE && accFillSz.eq(ZERO);
  return isRejected ? 'REJECTED' : known;
}

function instructionsOf({ ordType, reduceOnly }: OrderRow): Instruction[] {
  const instructions: Instruction[] = [];
  if (ordType.endsWith('post_only')) instructions.push('MAKER_OR_CANCEL');
  if (reduceOnly) instructions.push('DO_NOT_INCREASE');
  return instructions;
}

function reasonOf({ cancelSource, cancelSourceReason }: OrderRow): Refusal | undefined {
  if (cancelSource === WOULD_TAKE) {
    return new Refusal('WOULD_TAKE_LIQUIDITY', 'The post-only order would have taken liquidity');
  }
  if (NO_NEWS.has(cancelSource)) return undefined;
  const cause = CAUSES.get(cancelSource) ?? cancelSourceReason ?? 'no cause given';
  return new Refusal('VENUE_REFUSED', `OKX ended the order (source ${cancelSource}): ${cause}`);
}
