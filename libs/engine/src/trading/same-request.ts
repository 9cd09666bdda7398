import {
  type Decimal,
  type InstrumentCatalog,
  type Order,
  type OrderTerms,
  type PlaceRequest,
  snapTo,
  tickAt,
} from '#domain';

/** Whether a request asks for exactly this order, however it was spelled. */
export function isSameRequest(
  request: PlaceRequest,
  order: Order,
  catalog: InstrumentCatalog,
): boolean {
  const instrument = catalog.get(order.symbolId);
  const { price, amount } = order.original ?? order;
  const isSameNumber = (asked: Decimal, held: Decimal, increment?: Decimal): boolean => {
    const snapped = increment && snapTo(asked, increment);
    return held.eq(snapped?.isOnGrid ? snapped.value : asked);
  };
  const isSameName = (asked: string | undefined, held: string): boolean =>
    asked === undefined || asked.toUpperCase() === held.toUpperCase();
  return (
    isSameName(request.symbolId, order.symbolId) &&
    isSameName(request.venueSymbol, order.venueSymbol) &&
    request.side === order.side &&
    isSameNumber(request.amount, amount, instrument?.step) &&
    JSON.stringify(methodOf(request)) === JSON.stringify(methodOf(order)) &&
    isSameNumber(request.price, price, instrument && tickAt(instrument, request.price)) &&
    request.timeInForce === order.timeInForce &&
    request.expireTimeMs === order.expireTimeMs &&
    request.instructions.toSorted().join() === order.instructions.toSorted().join() &&
    (request.positionSide ?? order.positionSide) === order.positionSide
  );
}

/** In a fixed order, since the store does not keep the order of fields. */
function methodOf({ isMarket = false, maxSlippage, strategy }: OrderTerms): unknown[] {
  const settings = Object.entries(strategy ?? {}).filter(([, value]) => value !== undefined);
  return [isMarket, maxSlippage, settings.sort(([a], [b]) => a.localeCompare(b))];
}
