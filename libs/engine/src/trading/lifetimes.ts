import { isFinished, type Order } from '#domain';
import type { Books } from '../books/books.js';
import type { ExpiryScheduler } from '../ports/expiry.port.js';
import type { Runtime } from '../runtime.js';

const EARLY_JOB_MS = 1_000;

interface LifetimeParts {
  readonly exchangeId: string;
  readonly cancel: (order: Order) => void;
  readonly expiries: ExpiryScheduler;
  readonly isConnected: (connectionId: string) => boolean;
}

/** Cancels the orders that we promised to end: at a time, or with their bot's connection. */
export class Lifetimes {
  /** Open orders with such a promise. */
  private readonly mortalIds = new Set<string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly parts: LifetimeParts,
  ) {
    for (const order of [...books.orders.open(), ...books.orders.openParents()]) this.track(order);
    books.watch(({ order }) => this.track(order));
    books.watchParents(({ order }) => this.track(order));
  }

  /** For a scheduler that has lost its jobs. */
  rescheduleAll(): void {
    for (const order of this.mortals()) this.schedule(order);
  }

  expire(clientOrderId: string): void {
    const order = this.books.orders.get(clientOrderId);
    if (order === undefined || !this.mortalIds.has(clientOrderId)) return;
    // A job can run early on another machine's clock, or be left from a restored database.
    if ((expiryOf(order) ?? Infinity) > this.runtime.nowMs() + EARLY_JOB_MS) return;
    this.parts.cancel(order);
  }

  sweep(): void {
    const nowMs = this.runtime.nowMs();
    for (const order of this.mortals()) {
      const { tiedToConnection } = order;
      const isOrphan = tiedToConnection !== undefined && !this.parts.isConnected(tiedToConnection);
      if (isOrphan || (expiryOf(order) ?? Infinity) <= nowMs) this.parts.cancel(order);
    }
  }

  private track(order: Order): void {
    const { clientOrderId } = order;
    if (expiryOf(order) === undefined && order.tiedToConnection === undefined) return;
    if (isFinished(order.status)) {
      if (this.mortalIds.delete(clientOrderId) && expiryOf(order) !== undefined) {
        this.parts.expiries.unschedule(this.parts.exchangeId, clientOrderId);
      }
    } else if (!this.mortalIds.has(clientOrderId)) {
      this.mortalIds.add(clientOrderId);
      this.schedule(order);
    }
  }

  private schedule(order: Order): void {
    const atMs = expiryOf(order);
    if (atMs) this.parts.expiries.schedule(this.parts.exchangeId, order.clientOrderId, atMs);
  }

  private mortals(): Order[] {
    return [...this.mortalIds].flatMap((id) => this.books.orders.get(id) ?? []);
  }
}

function expiryOf(order: Order): number | undefined {
  return order.timeInForce === 'GOOD_TILL_TIME_OMS' ? order.expireTimeMs : undefined;
}
