import {
  type Instrument,
  type InstrumentCatalog,
  invariant,
  isFinished,
  isParent,
  type Order,
  replacedFilledOf,
} from '#domain';
import type { AccountFeed } from '../account-feed.js';
import { Channel } from '../channel.js';
import type { AccountStore, StoredBooks } from '../ports/store.port.js';
import type { OrderLocator } from '../ports/venue.port.js';
import type { Runtime } from '../runtime.js';
import { Holdings } from './holdings.js';
import { Inbox } from './inbox.js';
import { Journal } from './journal.js';
import { OrderTable } from './order-table.js';

export interface OrderChange {
  readonly before?: Order;
  readonly order: Order;
}

export interface BooksOptions {
  readonly runtime: Runtime;
  readonly store: AccountStore;
  readonly catalog: InstrumentCatalog;
  readonly feed: AccountFeed;
  readonly settledOrdersKept: number;
}

/** An account's working state, which runs ahead of the store by the journal's open batches. */
export class Books {
  readonly catalog: InstrumentCatalog;
  readonly orders: OrderTable;
  readonly journal: Journal;
  readonly holdings: Holdings;
  readonly inbox: Inbox;
  private readonly changes = new Channel<OrderChange>();
  private readonly parentChanges = new Channel<OrderChange>();

  constructor(
    { runtime, store, catalog, feed, settledOrdersKept }: BooksOptions,
    stored: StoredBooks,
  ) {
    this.catalog = catalog;
    this.orders = new OrderTable(settledOrdersKept);
    this.journal = new Journal(runtime, store, feed, stored);
    this.holdings = new Holdings(this.journal, stored);
    this.inbox = new Inbox(runtime, store, this.orders, this.journal);
    for (const order of stored.orders) this.orders.put(order);
  }

  /** For orders that go to the venue. */
  watch(watcher: (change: OrderChange) => void): void {
    this.changes.subscribe(watcher);
  }

  watchParents(watcher: (change: OrderChange) => void): void {
    this.parentChanges.subscribe(watcher);
  }

  /** The one place where an order changes. `venueTimeMs` is set for news from the venue. */
  update(order: Order, venueTimeMs?: number): void {
    const before = this.orders.get(order.clientOrderId);
    if (order === before) return;
    if (before !== undefined) assertProgress(before, order);
    this.orders.put(order);
    this.journal.recordOrder(before, order);
    if (isParent(order)) return this.parentChanges.emit({ before, order });
    this.holdings.moveLock(this.instrumentOf(order), before, order, venueTimeMs);
    this.changes.emit({ before, order });
  }

  instrumentOf({ symbolId }: { readonly symbolId: string }): Instrument {
    const instrument = this.catalog.get(symbolId);
    invariant(instrument, `${symbolId} is not in the catalog`);
    return instrument;
  }

  locate(order: Order): OrderLocator {
    return {
      instrument: this.instrumentOf(order),
      venueClientId: order.origin === 'API' ? order.venueClientId : undefined,
      venueOrderId: order.venueOrderId,
      createdAtMs: order.createdAtMs,
      terms: {
        side: order.side,
        price: order.price,
        amount: order.amount.minus(replacedFilledOf(order)),
      },
      isAnother: (venueOrderId) => {
        const owner = this.orders.match({ symbolId: order.symbolId, venueOrderId });
        return owner !== undefined && owner.clientOrderId !== order.clientOrderId;
      },
    };
  }
}

function assertProgress(before: Order, after: Order): void {
  const id = after.clientOrderId;
  invariant(after.filled.gte(before.filled), `the filled amount of ${id} shrank`);
  invariant(after.fills.length >= before.fills.length, `${id} lost a fill`);
  invariant(after.history.length >= before.history.length, `${id} lost a status`);
  invariant(!isFinished(before.status) || after.status === before.status, `${id} reopened`);
}
