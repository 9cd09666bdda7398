import {
  type Decimal,
  holdsPosition,
  type Instruction,
  type Instrument,
  type InstrumentCatalog,
  notionalOf,
  type OrderTerms,
  type PlaceRequest,
  type PositionSide,
  Refusal,
  snapTo,
  tickAt,
  ZERO,
} from '#domain';
import type { Venue, VenueCapabilities } from '../ports/venue.port.js';

export interface CheckedOrder {
  readonly instrument: Instrument;
  readonly terms: OrderTerms;
}

export function isDisconnectInstruction(instruction: Instruction): boolean {
  return instruction === 'CANCEL_ON_DISCONNECT' || instruction === 'DO_NOT_CANCEL_ON_DISCONNECT';
}

/** Everything about a new order that can be known to be wrong without asking the venue. */
export function checkOrder(
  request: PlaceRequest,
  catalog: InstrumentCatalog,
  venue: Pick<Venue, 'capabilities' | 'isHedged'>,
  nowMs: number,
): CheckedOrder | Refusal {
  const unsupported = checkOptions(request, venue.capabilities);
  if (unsupported) return unsupported;
  const checked = normalize(request, catalog);
  if (checked instanceof Refusal) return checked;
  const { instrument, terms } = checked;
  const refusal = checkInstrument(instrument, terms) ?? checkExpiry(terms, nowMs);
  if (refusal) return refusal;
  const positionSide = venue.isHedged(instrument) ? legOf(terms) : terms.positionSide;
  if (positionSide instanceof Refusal) return positionSide;
  return { instrument, terms: { ...terms, positionSide } };
}

function checkOptions(terms: OrderTerms, capabilities: VenueCapabilities): Refusal | undefined {
  const lacks = (option: string): Refusal =>
    new Refusal('UNSUPPORTED_OPTION', `this venue does not support ${option}`);
  const { timeInForce } = terms;
  if (terms.price.eq(ZERO) && !capabilities.canMarket && terms.maxSlippage === undefined) {
    return lacks('market orders; set max_slippage, and a limit order is sent instead');
  }
  const isSentAsMarket = terms.isMarket && terms.maxSlippage === undefined;
  if (
    timeInForce !== 'GOOD_TILL_TIME_OMS' &&
    !isSentAsMarket &&
    !capabilities.timesInForce.includes(timeInForce)
  ) {
    return lacks(`time_in_force ${timeInForce}`);
  }
  const instruction = terms.instructions.find(
    (each) => !isDisconnectInstruction(each) && !capabilities.instructions.includes(each),
  );
  if (instruction) return lacks(`exec_inst ${instruction}`);
  return terms.positionSide && !capabilities.canHedge ? lacks('position_side') : undefined;
}

function normalize(request: PlaceRequest, catalog: InstrumentCatalog): CheckedOrder | Refusal {
  const instrument = findInstrument(request, catalog);
  if (instrument instanceof Refusal) return instrument;
  const price = onGrid(request.price, tickAt(instrument, request.price), 'price');
  if (price instanceof Refusal) return price;
  const amount = onGrid(request.amount, instrument.step, 'amount_order');
  if (amount instanceof Refusal) return amount;
  return { instrument, terms: { ...request, price, amount } };
}

export function findInstrument(
  request: Pick<PlaceRequest, 'symbolId' | 'venueSymbol'>,
  catalog: InstrumentCatalog,
): Instrument | Refusal {
  const { symbolId, venueSymbol = '' } = request;
  const unknown = (field: string, value: string): Refusal =>
    new Refusal('UNKNOWN_SYMBOL', `${field} "${value}" is not a symbol of this account`);
  const named = catalog.named(venueSymbol);
  if (symbolId !== undefined) {
    const instrument = catalog.get(symbolId);
    if (instrument === undefined) return unknown('symbol_id_coinapi', symbolId);
    if (venueSymbol === '' || named.includes(instrument)) return instrument;
    const message = `symbol_id_exchange "${venueSymbol}" is not ${instrument.symbolId}`;
    return new Refusal('UNKNOWN_SYMBOL', `${message}, which is "${instrument.venueSymbol}"`);
  }
  if (named.length <= 1) return named[0] ?? unknown('symbol_id_exchange', venueSymbol);
  const choices = named.map((each) => each.symbolId).join(' and ');
  const message = `symbol_id_exchange "${venueSymbol}" names ${choices}`;
  return new Refusal('AMBIGUOUS_SYMBOL', `${message}; send one of them as symbol_id_coinapi`);
}

export function onGrid(value: Decimal, increment: Decimal, field: string): Decimal | Refusal {
  const snapped = snapTo(value, increment);
  if (snapped.isOnGrid) return snapped.value;
  const nearest = snapped.below.lt(increment)
    ? `value is ${snapped.above.toString()}`
    : `values are ${snapped.below.toString()} and ${snapped.above.toString()}`;
  const isPrice = field.endsWith('price');
  const grid = `${isPrice ? 'tick' : 'step'} ${increment.toString()}`;
  return new Refusal(
    isPrice ? 'PRICE_OFF_TICK' : 'AMOUNT_OFF_STEP',
    `${field} ${value.toString()} is not a multiple of the ${grid}; the nearest valid ${nearest}`,
  );
}

export function checkInstrument(instrument: Instrument, terms: OrderTerms): Refusal | undefined {
  const { symbolId, minAmount, minNotional } = instrument;
  if (!instrument.isTrading) return new Refusal('SYMBOL_NOT_TRADING', `${symbolId} is not trading`);
  const isReducing = terms.instructions.includes('DO_NOT_INCREASE');
  if (!holdsPosition(instrument) && (isReducing || terms.positionSide)) {
    const option = isReducing ? 'exec_inst DO_NOT_INCREASE' : 'position_side';
    return new Refusal('UNSUPPORTED_OPTION', `${option} needs a position; ${symbolId} is spot`);
  }
  // Venues let a small position be closed, so the minimums are theirs to waive.
  if (isReducing) return undefined;
  const below = (what: string, value: Decimal, least: Decimal): Refusal =>
    new Refusal(
      'BELOW_MINIMUM',
      `${what} ${value.toString()} is below the minimum of ${least.toString()} for ${symbolId}`,
    );
  if (minAmount?.gt(terms.amount)) return below('amount_order', terms.amount, minAmount);
  if (terms.price.eq(ZERO)) return undefined;
  const notional = notionalOf(instrument, terms.amount, terms.price);
  return minNotional?.gt(notional) ? below('the notional', notional, minNotional) : undefined;
}

export function checkExpiry({ expireTimeMs }: OrderTerms, nowMs: number): Refusal | undefined {
  if (expireTimeMs === undefined || expireTimeMs > nowMs) return undefined;
  const time = new Date(expireTimeMs).toISOString();
  return new Refusal('EXPIRE_TIME_PASSED', `expire_time ${time} has passed`);
}

function legOf(terms: OrderTerms): PositionSide | Refusal {
  if (terms.positionSide) return terms.positionSide;
  if (terms.instructions.includes('DO_NOT_INCREASE'))
    return terms.side === 'SELL' ? 'LONG' : 'SHORT';
  return new Refusal(
    'AMBIGUOUS_POSITION_SIDE',
    'this account is in hedge mode: set position_side to LONG or SHORT',
  );
}
