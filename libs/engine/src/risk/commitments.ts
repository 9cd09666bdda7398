import {
  type Decimal,
  holdsPosition,
  type Instrument,
  isFinished,
  isParent,
  type Order,
  positionKeyOf,
  reachOf,
  ZERO,
} from '#domain';
import type { Books } from '../books/books.js';

/** Running totals of what orders could still add, so that a check costs the same at any size. */
export class Commitments {
  private readonly pending = new Map<string, Decimal>();
  private readonly openByKeyId = new Map<string, number>();

  constructor(
    private readonly books: Books,
    stored: readonly Order[],
  ) {
    for (const order of stored) if (!isParent(order)) this.move(undefined, order);
    books.watch(({ before, order }) => this.move(before, order));
  }

  openOrdersOf(keyId: string): number {
    return this.openByKeyId.get(keyId) ?? 0;
  }

  /** With `order` in place of any version of it that is in the books. */
  worstPosition(order: Order, instrument: Instrument): Decimal {
    const { balances, positions } = this.books.holdings;
    const held = holdsPosition(instrument)
      ? positions.quantityOf(positionKeyOf(order))
      : balances.totalOf(instrument.base);
    return (order.side === 'BUY' ? held : held.neg())
      .plus(this.pending.get(keyOf(order, instrument)) ?? ZERO)
      .minus(pendingOf(this.books.orders.get(order.clientOrderId)))
      .plus(pendingOf(order));
  }

  private move(before: Order | undefined, order: Order): void {
    const instrument = this.books.instrumentOf(order);
    if (before) this.add(keyOf(before, instrument), pendingOf(before).neg());
    this.add(keyOf(order, instrument), pendingOf(order));
    const opened = Number(isOpen(order)) - Number(isOpen(before));
    if (order.keyId === undefined || opened === 0) return;
    this.openByKeyId.set(order.keyId, this.openOrdersOf(order.keyId) + opened);
  }

  private add(key: string, amount: Decimal): void {
    if (!amount.eq(ZERO)) this.pending.set(key, (this.pending.get(key) ?? ZERO).plus(amount));
  }
}

/** Spot markets with one base asset move one holding. */
function keyOf(order: Order, instrument: Instrument): string {
  return `${order.side} ${holdsPosition(instrument) ? positionKeyOf(order) : instrument.base}`;
}

function isOpen(order: Order | undefined): boolean {
  return order !== undefined && !isFinished(order.status);
}

/** Includes what has filled but is not yet booked, and so is not yet in the position. */
function pendingOf(order: Order | undefined): Decimal {
  if (order === undefined || (!isOpen(order) && order.areFillsWrittenOff)) return ZERO;
  return (isOpen(order) ? reachOf(order) : order.filled).minus(order.booked);
}
