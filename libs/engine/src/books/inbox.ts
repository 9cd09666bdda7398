import type { Order } from '#domain';
import type { AccountStore, OrderKeys } from '../ports/store.port.js';
import { messageOf, type Runtime } from '../runtime.js';
import type { Journal } from './journal.js';
import type { OrderTable } from './order-table.js';

/** An input that may concern an order which is no longer in memory. */
interface Letter {
  readonly clientOrderId?: string;
  readonly venueClientId?: string;
  readonly venueOrderId?: string;
  /** Runs once every stored order with one of these ids is in memory. */
  apply(): void;
  /** Runs instead if the store could not be read. */
  fail(): void;
}

const LETTERS_PER_READ = 1_000;

/**
 * Lets steps stay synchronous while memory holds only unsettled orders: it recalls from the store
 * what a run of inputs could refer to, in one read, and then applies them in the order they came.
 */
export class Inbox {
  private readonly waiting: Letter[] = [];
  private isBusy = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly store: AccountStore,
    private readonly table: OrderTable,
    private readonly journal: Journal,
  ) {}

  get isIdle(): boolean {
    return !this.isBusy;
  }

  get size(): number {
    return this.waiting.length;
  }

  post(letter: Letter): void {
    this.waiting.push(letter);
    if (this.isBusy) return;
    this.isBusy = true;
    this.runtime.soon(() => this.readNext());
  }

  private readNext(): void {
    // Only between reads: an order forgotten during one could be missed by memory and store alike.
    this.table.trim((id) => this.journal.isCommitted(id));
    const letters = this.waiting.splice(0, LETTERS_PER_READ);
    this.isBusy = letters.length > 0;
    if (!this.isBusy) return;

    const onRead = (orders: Order[]): void => {
      for (const order of orders) if (!this.table.get(order.clientOrderId)) this.table.put(order);
      for (const letter of letters) letter.apply();
      this.readNext();
    };
    this.runtime.when(this.store.findOrders(keysOf(letters)), onRead, (error) => {
      this.runtime.logger.debug({ cause: messageOf(error) }, 'could not read stored orders');
      for (const letter of [...letters, ...this.waiting.splice(0)]) letter.fail();
      this.readNext();
    });
  }
}

function keysOf(letters: readonly Letter[]): OrderKeys {
  return {
    clientOrderIds: letters.flatMap((letter) => letter.clientOrderId ?? []),
    venueClientIds: letters.flatMap((letter) => letter.venueClientId ?? []),
    venueOrderIds: letters.flatMap((letter) => letter.venueOrderId ?? []),
  };
}
