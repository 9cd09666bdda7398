import {
  type Decimal,
  decimal,
  floorTo,
  type Instrument,
  type InstrumentCatalog,
  MAX_SLICES,
  type OrderTerms,
  type PlaceRequest,
  Refusal,
  type Strategy,
  tickAt,
  ZERO,
} from '#domain';
import type { Venue } from '../ports/venue.port.js';
import {
  type CheckedOrder,
  checkExpiry,
  checkInstrument,
  checkOrder,
  isDisconnectInstruction,
  onGrid,
} from '../trading/order-check.js';
import { routesOf } from './markets.js';
import type { FindPeer } from './peer.js';

const SHORTEST_SLICE_MS = 100;

interface ParentContext {
  readonly catalog: InstrumentCatalog;
  readonly venue: Pick<Venue, 'capabilities' | 'isHedged'>;
  readonly findPeer: FindPeer;
  readonly nowMs: number;
}

/** Refuses now what a venue would refuse later, when a stop has fired and it is too late to mend. */
export function checkParent(
  request: PlaceRequest,
  strategy: Strategy,
  context: ParentContext,
): CheckedOrder | Refusal {
  const { catalog, venue, nowMs } = context;
  const refusal = checkOptions(request, strategy);
  if (refusal) return refusal;
  if (strategy.type === 'SMART') return checkRouted(request, strategy, context);
  const sendsMarket = strategy.type === 'OCO' || strategy.type === 'BRACKET';
  if (sendsMarket && !venue.capabilities.canMarket && request.maxSlippage === undefined) {
    return new Refusal(
      'UNSUPPORTED_OPTION',
      'this venue has no market orders, so the stop needs max_slippage',
    );
  }
  const checked = checkOrder(request, catalog, venue, nowMs);
  if (checked instanceof Refusal) return checked;
  return checkSettings(checked.terms, strategy, checked.instrument) ?? checked;
}

function checkOptions(
  { timeInForce, instructions }: OrderTerms,
  { type }: Strategy,
): Refusal | undefined {
  const lacks = (option: string): Refusal =>
    new Refusal('UNSUPPORTED_OPTION', `a ${type} order does not take ${option}`);
  const isHeld = timeInForce === 'GOOD_TILL_CANCEL' || timeInForce === 'GOOD_TILL_TIME_OMS';
  if (!isHeld && !(type === 'SMART' && timeInForce === 'IMMEDIATE_OR_CANCEL'))
    return lacks(`time_in_force ${timeInForce}`);
  const misfit = instructions.find((each) => {
    if (each === 'MAKER_OR_CANCEL') return type !== 'ICEBERG';
    if (each === 'DO_NOT_INCREASE') return type === 'SMART' || type === 'BRACKET';
    return !isDisconnectInstruction(each);
  });
  return misfit && lacks(`exec_inst ${misfit}`);
}

function checkRouted(
  request: PlaceRequest,
  strategy: Extract<Strategy, { type: 'SMART' }>,
  { findPeer, nowMs }: ParentContext,
): CheckedOrder | Refusal {
  const unknown = strategy.exchangeIds.find((id) => findPeer(id) === undefined);
  if (unknown)
    return new Refusal('UNKNOWN_ACCOUNT', `exchange_ids has "${unknown}", which is not an account`);
  const routes = routesOf(strategy, findPeer);
  const route = routes.find(({ peer }) => peer === findPeer(request.exchangeId)) ?? routes[0];
  if (route === undefined) {
    const message = `none of exchange_ids has a spot market in ${strategy.base} against ${strategy.quote}`;
    return new Refusal('UNKNOWN_SYMBOL', message);
  }
  const finest = routes
    .map(({ instrument }) => instrument.step)
    .reduce((a, b) => (a.lt(b) ? a : b));
  const amount = onGrid(request.amount, finest, 'amount_order');
  if (amount instanceof Refusal) return amount;
  return (
    checkExpiry(request, nowMs) ?? { instrument: route.instrument, terms: { ...request, amount } }
  );
}

function checkSettings(
  terms: OrderTerms,
  strategy: Strategy,
  instrument: Instrument,
): Refusal | undefined {
  const isWorse = (a: Decimal, b: Decimal): boolean => (terms.side === 'BUY' ? a.gt(b) : a.lt(b));
  const way = terms.side === 'BUY' ? 'above' : 'below';
  switch (strategy.type) {
    case 'OCO':
      return isWorse(strategy.stopPrice, terms.price)
        ? undefined
        : invalid(`stop_price must be ${way} price`);
    case 'BRACKET': {
      const { takeProfitPrice, stopPrice } = strategy;
      const entry = terms.price.gt(ZERO) ? terms.price : undefined;
      const isOrdered =
        isWorse(takeProfitPrice, entry ?? stopPrice) &&
        isWorse(entry ?? takeProfitPrice, stopPrice);
      if (!isOrdered)
        return invalid(`take_profit_price must be ${way} price, and both ${way} stop_price`);
      return refusalOf(
        onGrid(takeProfitPrice, tickAt(instrument, takeProfitPrice), 'take_profit_price'),
      );
    }
    case 'ICEBERG':
      return (
        refusalOf(onGrid(strategy.displayAmount, instrument.step, 'display_amount')) ??
        checkSlice(terms, strategy.displayAmount, instrument)
      );
    case 'TWAP':
      if (strategy.durationMs / strategy.slices < SHORTEST_SLICE_MS) {
        return invalid(`duration_ms must give each slice at least ${SHORTEST_SLICE_MS} ms`);
      }
      return checkSlice(terms, terms.amount.div(decimal(String(strategy.slices))), instrument);
    default:
      return undefined;
  }
}

function checkSlice(
  terms: OrderTerms,
  slice: Decimal,
  instrument: Instrument,
): Refusal | undefined {
  const amount = floorTo(slice, instrument.step);
  if (amount.eq(ZERO) || checkInstrument(instrument, { ...terms, amount, instructions: [] })) {
    return invalid(
      `a slice of ${slice.toString()} is below the minimum for ${instrument.symbolId}`,
    );
  }
  const isTooMany = slice.times(String(MAX_SLICES)).round(12).lt(terms.amount);
  return isTooMany ? invalid(`it would take more than ${MAX_SLICES} slices`) : undefined;
}

function refusalOf(result: Decimal | Refusal): Refusal | undefined {
  return result instanceof Refusal ? result : undefined;
}

function invalid(message: string): Refusal {
  return new Refusal('INVALID_STRATEGY', message);
}
