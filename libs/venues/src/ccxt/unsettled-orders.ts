import { venueKeyOf } from '#domain';
import type { OrderLocator } from '#engine';

const MAX_KEPT = 10_000;

/**
 * Orders whose venue id is not known, and the venue ids that were matched to such orders by their
 * terms. With these, two orders of the same terms cannot both be taken for one at the exchange.
 */
export class UnsettledOrders {
  private readonly orders = new Map<string, OrderLocator>();
  private readonly matches = new Map<string, string>();

  add(order: OrderLocator): void {
    keep(this.orders, order.venueClientId ?? '', order);
  }

  settle(venueClientId = ''): void {
    this.orders.delete(venueClientId);
  }

  /** Whether another order, made within `withinMs` of this one, looks just like it. */
  hasTwin(order: OrderLocator, withinMs: number): boolean {
    return [...this.orders.values()].some(
      (other) =>
        other.venueClientId !== order.venueClientId &&
        Math.abs(other.createdAtMs - order.createdAtMs) <= withinMs &&
        looksOf(other) === looksOf(order),
    );
  }

  match(order: OrderLocator, venueOrderId: string): void {
    keep(this.matches, matchKeyOf(order, venueOrderId), order.venueClientId ?? '');
  }

  isMatchedToAnother(order: OrderLocator, venueOrderId: string): boolean {
    const matched = this.matches.get(matchKeyOf(order, venueOrderId));
    return matched !== undefined && matched !== (order.venueClientId ?? '');
  }
}

/** Some exchanges number the orders of each market apart. */
function matchKeyOf({ instrument: { symbolId } }: OrderLocator, venueOrderId: string): string {
  return venueKeyOf({ symbolId, venueOrderId });
}

function looksOf({ instrument, terms }: OrderLocator): string {
  return [instrument.symbolId, terms?.side, terms?.amount, terms?.price].join();
}

function keep<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.set(key, value);
  const [oldest] = map.keys();
  if (map.size > MAX_KEPT && oldest !== undefined) map.delete(oldest);
}
