import {
  commonAsset,
  type Instruction,
  type Instrument,
  max,
  Refusal,
  type Side,
  type TimeInForce,
  type VenueFillReport,
  type VenueOrderReport,
  type VenueOrderState,
  ZERO,
} from '#domain';
import { dig, type Row } from './ccxt-api.js';
import type { ClientIds } from './client-ids.js';
import type { ExchangeRules } from './exchange-rules.js';
import { fieldsOf } from './request-fields.js';
import { decimalIn, needed, positiveIn, sideIn, textIn, timeIn } from './row-fields.js';

const STATES = new Map<string, VenueOrderState>([
  ['open', 'OPEN'],
  ['canceling', 'OPEN'],
  ['closed', 'FILLED'],
  ['canceled', 'CANCELED'],
  ['cancelled', 'CANCELED'],
  ['expired', 'CANCELED'],
  ['rejected', 'REJECTED'],
]);

const TIMES_IN_FORCE = new Map<unknown, TimeInForce>([
  ['IOC', 'IMMEDIATE_OR_CANCEL'],
  ['FOK', 'FILL_OR_KILL'],
]);

/** ccxt has no word for a forced trade, so these are the exchanges' own. */
const FORCED =
  /^((full_|partial_)?liquidat(ion|ed)|adl|(adl_)?autoclose-.*|adl_autoclose|(Bust|Adl)Trade|CreateBy(Liq|TakeOver|Adl).*)$/i;

const WOULD_TAKE = new Refusal('WOULD_TAKE_LIQUIDITY', 'The post-only order would have crossed');

export interface ListedOrder extends VenueOrderReport {
  readonly createdAtMs?: number;
}

export interface OrderReading {
  readonly rules: ExchangeRules;
  readonly clientIds: ClientIds;
  /** For what the row leaves out. */
  readonly known: { readonly timeMs: number; readonly state?: 'OPEN'; readonly side?: Side };
}

export function reportOfOrder(
  unmended: Row,
  { symbolId }: Instrument,
  { rules, clientIds, known }: OrderReading,
): ListedOrder {
  const row = rules.mendOrder?.(unmended) ?? unmended;
  const status = textIn(row.status)?.toLowerCase();
  const state = needed(STATES.get(status ?? '') ?? known.state, `status ("${status}")`);
  const filled = max(decimalIn(row.filled) ?? ZERO, ZERO);
  const amount = positiveIn(row.amount) ?? filled;
  // ccxt's "closed" also covers orders that ended short of their amount.
  const isCutShort = filled.eq(ZERO) || filled.lt(amount);
  const clientId = textIn(row.clientOrderId);
  const createdAtMs = timeIn(row.timestamp);
  const hasCrossed = state !== 'OPEN' && rules.crossedPostOnly?.test(JSON.stringify(row.info));
  const instructions: Instruction[] = [];
  if (row.postOnly === true) instructions.push('MAKER_OR_CANCEL');
  if (row.reduceOnly === true) instructions.push('DO_NOT_INCREASE');
  return {
    symbolId,
    venueOrderId: needed(textIn(row.id), 'order id'),
    // Any other id may be shared by many orders, or have taken the place of ours.
    venueClientId: clientId !== undefined && clientIds.isOurs(clientId) ? clientId : undefined,
    state: state === 'FILLED' && isCutShort ? 'CANCELED' : state,
    ...(hasCrossed === true && { state: 'REJECTED', reason: WOULD_TAKE }),
    side: needed(known.side ?? sideIn(row.side), 'side'),
    amount,
    // ccxt gives a market order its average as a price.
    price: (row.type === 'market' ? undefined : positiveIn(row.price)) ?? ZERO,
    filled,
    averagePrice: filled.gt(ZERO) ? positiveIn(row.average) : undefined,
    timeInForce: TIMES_IN_FORCE.get(row.timeInForce) ?? 'GOOD_TILL_CANCEL',
    instructions,
    timeMs:
      timeIn(row.lastUpdateTimestamp) ??
      timeIn(row.lastTradeTimestamp) ??
      createdAtMs ??
      known.timeMs,
    createdAtMs,
    origin: originOf(row, rules),
  };
}

export function reportOfTrade(
  unmended: Row,
  { symbolId }: Instrument,
  rules: ExchangeRules,
): VenueFillReport {
  const row = rules.mendTrade?.(unmended) ?? unmended;
  const feeAsset = textIn(dig(row, 'fee', 'currency'));
  const liquidity = textIn(row.takerOrMaker)?.toUpperCase();
  return {
    symbolId,
    venueOrderId: needed(textIn(row.order), 'order id'),
    tradeId: needed(textIn(row.id), 'trade id'),
    timeMs: needed(timeIn(row.timestamp), 'time'),
    side: needed(sideIn(row.side), 'side'),
    price: needed(positiveIn(row.price), 'price'),
    amount: needed(positiveIn(row.amount), 'amount'),
    ...(feeAsset !== undefined && {
      fee: decimalIn(dig(row, 'fee', 'cost')),
      feeAsset: commonAsset(feeAsset),
    }),
    liquidity: liquidity === 'MAKER' || liquidity === 'TAKER' ? liquidity : undefined,
    origin: originOf(row, rules),
  };
}

/** Where an exchange lists no trades, all of an order that has ended is one fill. */
export function fillOfEndedOrder(order: VenueOrderReport): VenueFillReport[] {
  const { symbolId, venueOrderId, side, timeMs, filled: amount } = order;
  const price = order.averagePrice ?? order.price;
  if (order.state === 'OPEN' || amount.eq(ZERO) || price.eq(ZERO)) return [];
  return [{ symbolId, venueOrderId, tradeId: venueOrderId, timeMs, side, price, amount }];
}

function originOf({ info }: Row, { forced }: ExchangeRules): 'LIQUIDATION' | undefined {
  const isNamed = fieldsOf(info).some(([, value]) => FORCED.test(value));
  return isNamed || forced?.test(JSON.stringify(info)) ? 'LIQUIDATION' : undefined;
}
