import {
  isFinished,
  isParent,
  isUnsettled,
  type Order,
  type VenueOrderIds,
  venueOrderIdsOf,
} from '#domain';

/**
 * The orders in memory: every unsettled one, and the latest settled ones, which spare most late
 * events and repeated requests a trip to the store.
 */
export class OrderTable {
  private readonly orders = new Map<string, Order>();
  private readonly idByVenueClientId = new Map<string, string>();
  /** A list, because some venues number orders per instrument. */
  private readonly idsByVenueOrderId = new Map<string, string[]>();
  private readonly openOrders = new Map<string, Order>();
  private readonly parents = new Map<string, Order>();
  private readonly withoutVenueId = new Map<string, Order>();
  /** Oldest first. */
  private readonly settled = new Map<string, Order>();

  constructor(private readonly settledCapacity: number) {}

  get openCount(): number {
    return this.openOrders.size + this.parents.size;
  }

  get(clientOrderId: string): Order | undefined {
    return this.orders.get(clientOrderId);
  }

  /** Without parents, which no venue knows of. */
  open(): Order[] {
    return [...this.openOrders.values()];
  }

  openParents(): Order[] {
    return [...this.parents.values()];
  }

  /** Open, and with no id from the venue yet. */
  unacknowledged(): Order[] {
    return [...this.withoutVenueId.values()];
  }

  withVenueOrderId(venueOrderId: string): Order[] {
    const ids = this.idsByVenueOrderId.get(venueOrderId) ?? [];
    return ids.map((id) => this.orders.get(id)).filter((order) => order !== undefined);
  }

  /** The order that a venue's message is about. */
  match({ symbolId, venueOrderId, venueClientId }: VenueOrderIds): Order | undefined {
    const known = this.withVenueOrderId(venueOrderId).find((each) => each.symbolId === symbolId);
    if (known !== undefined || venueClientId === undefined) return known;
    const id = this.idByVenueClientId.get(venueClientId);
    const order = id === undefined ? undefined : this.orders.get(id);
    // With another venue id it is another order, which has reused our client id.
    return order?.venueOrderId === undefined && order?.symbolId === symbolId ? order : undefined;
  }

  put(order: Order): void {
    const { clientOrderId: id, venueClientId, venueOrderId } = order;
    const before = this.orders.get(id);
    const isOpen = !isFinished(order.status);
    this.orders.set(id, order);
    include(this.settled, order, !isUnsettled(order));
    if (isParent(order)) return include(this.parents, order, isOpen);

    include(this.openOrders, order, isOpen);
    include(this.withoutVenueId, order, isOpen && venueOrderId === undefined);
    if (before && before.venueClientId !== venueClientId)
      this.idByVenueClientId.delete(before.venueClientId);
    if (order.origin === 'API') this.idByVenueClientId.set(venueClientId, id);
    if (before && before.venueOrderId === venueOrderId) return;
    for (const each of venueOrderIdsOf(order)) {
      const sharing = this.idsByVenueOrderId.get(each) ?? [];
      if (!sharing.includes(id)) this.idsByVenueOrderId.set(each, sharing.concat(id));
    }
  }

  /** Forgets the oldest settled orders, but none that the store could not give back. */
  trim(isCommitted: (clientOrderId: string) => boolean): void {
    // Halving, not one at a time: a Map is slow to iterate past its deleted entries.
    if (this.settled.size <= this.settledCapacity) return;
    for (const order of this.settled.values()) {
      if (this.settled.size <= this.settledCapacity / 2) return;
      if (isCommitted(order.clientOrderId)) this.forget(order);
    }
  }

  private forget(order: Order): void {
    const { clientOrderId: id, venueClientId, origin } = order;
    this.orders.delete(id);
    this.settled.delete(id);
    if (origin === 'API') this.idByVenueClientId.delete(venueClientId);
    for (const venueOrderId of venueOrderIdsOf(order)) {
      const others = this.idsByVenueOrderId.get(venueOrderId)?.filter((each) => each !== id) ?? [];
      if (others.length > 0) this.idsByVenueOrderId.set(venueOrderId, others);
      else this.idsByVenueOrderId.delete(venueOrderId);
    }
  }
}

function include(group: Map<string, Order>, order: Order, belongs: boolean): void {
  if (belongs) group.set(order.clientOrderId, order);
  else group.delete(order.clientOrderId);
}
