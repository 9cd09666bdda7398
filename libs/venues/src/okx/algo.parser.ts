import { z } from 'zod';
import {
  type Decimal,
  floorTo,
  type Instrument,
  max,
  Refusal,
  type VenueOrderReport,
  ZERO,
} from '#domain';
import {
  blankable,
  optionalDecimal,
  optionalText,
  readWire,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import { flagField, legField, priceField, sideField } from './fields.schema.js';
import { isSizedInQuote } from './order.parser.js';

/** The algo orders that wait for a price, grouped as one request can list them. */
export const STOP_TYPES = ['conditional,oco', 'trigger', 'move_order_stop'];
const IS_STOP = new Set<unknown>(STOP_TYPES.flatMap((types) => types.split(',')));

/** An algo order has an id from another series and other endpoints, so its id says what it is. */
const PREFIX = 'algo-';
const WAITING = new Set(['live', 'pause', 'partially_effective']);
const ENDINGS = new Map([
  ['effective', 'It triggered, and goes on as an order of its own'],
  ['order_failed', 'It triggered, and OKX refused its order'],
]);

const algoRow = z.object({
  algoId: wireText,
  side: sideField,
  posSide: legField,
  state: wireText,
  sz: optionalDecimal,
  tgtCcy: optionalText,
  reduceOnly: flagField,
  ordPx: priceField,
  slOrdPx: priceField,
  tpOrdPx: priceField,
  triggerPx: priceField,
  slTriggerPx: priceField,
  tpTriggerPx: priceField,
  moveTriggerPx: priceField,
  cTime: wireTimeMs,
  uTime: blankable(wireTimeMs),
});
type AlgoRow = z.output<typeof algoRow>;

/** Undefined for the id of a plain order. */
export function algoIdOf(venueOrderId: string | undefined): string | undefined {
  return venueOrderId?.startsWith(PREFIX) === true ? venueOrderId.slice(PREFIX.length) : undefined;
}

/**
 * It never fills: the order that it places has an id of its own. Undefined for one with no amount,
 * such as a stop for a whole position, and for the kinds that only slice an order.
 */
export function parseAlgo(raw: unknown, instrument: Instrument): VenueOrderReport | undefined {
  if (!IS_STOP.has(memberOf(raw, 'ordType'))) return undefined;
  const row = readWire(algoRow, raw);
  const price = row.ordPx ?? row.slOrdPx ?? row.tpOrdPx;
  const isInQuote = isSizedInQuote(row, price === undefined, instrument);
  const amount = isInQuote ? amountAtTrigger(row, instrument) : row.sz;
  if (amount === undefined || amount.lte(ZERO)) return undefined;
  const isWaiting = WAITING.has(row.state);
  const ending = ENDINGS.get(row.state) ?? `OKX ended it as ${row.state}`;
  return {
    symbolId: instrument.symbolId,
    venueOrderId: PREFIX + row.algoId,
    side: row.side,
    amount,
    price: price ?? ZERO,
    timeInForce: 'GOOD_TILL_CANCEL',
    instructions: row.reduceOnly ? ['DO_NOT_INCREASE'] : [],
    positionSide: row.posSide,
    state: isWaiting ? 'OPEN' : 'CANCELED',
    filled: ZERO,
    timeMs: row.uTime ?? row.cTime,
    reason:
      isWaiting || row.state === 'canceled' ? undefined : new Refusal('VENUE_REFUSED', ending),
  };
}

function amountAtTrigger(row: AlgoRow, { step }: Instrument): Decimal | undefined {
  const trigger = row.triggerPx ?? row.slTriggerPx ?? row.tpTriggerPx ?? row.moveTriggerPx;
  return trigger && row.sz && max(floorTo(row.sz.div(trigger), step), step);
}
