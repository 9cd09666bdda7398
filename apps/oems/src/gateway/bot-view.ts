import { isParent, type Order } from '#domain';
import type { AccountSnapshot, FeedEvent, OrderUpdate } from '#engine';
import {
  encodeBalanceUpdate,
  encodeOrderSnapshot,
  encodeOrderUpdate,
  encodePositionUpdate,
  encodeSymbols,
  type Numbering,
} from '#protocol';
import type { Key } from '../keys/caller.js';
import { visibleOrder } from '../keys/visible-order.js';

export type RequestId = Numbering['requestId'];
type Update = Exclude<FeedEvent, { kind: 'state' | 'loaded' }>;
type Place = Omit<OrderUpdate, 'order'>;

/** Every listener gets the same event object, so each update is encoded once for each dialect. */
const sharedFrames = {
  plain: new WeakMap<Update, Buffer>(),
  extended: new WeakMap<Update, Buffer>(),
};

/** An account as one bot is shown it, which depends on its key and on whether it has opted in. */
export class BotView {
  constructor(
    readonly exchangeId: string,
    readonly isExtended: boolean,
    private readonly key: Key | undefined,
  ) {}

  shows(order: Order): boolean {
    return this.isExtended || !isParent(order);
  }

  /** A bot that is not shown parents must not see gaps where their updates were. */
  seqOf({ seq, parentUpdates }: Place): number {
    return this.isExtended ? seq : seq - parentUpdates;
  }

  frameOf(update: Update): string | Buffer {
    const isOrder = update.kind === 'order';
    if (isOrder && visibleOrder(update.order, this.key) !== update.order)
      return this.encode(update);
    const frames = this.isExtended && isOrder ? sharedFrames.extended : sharedFrames.plain;
    const frame = frames.get(update) ?? Buffer.from(this.encode(update));
    frames.set(update, frame);
    return frame;
  }

  /** Without a `place` in the event log, it carries no `seq`. */
  encodeOrder(order: Order, place?: Place, requestId?: RequestId): string {
    const numbering = { isExtended: this.isExtended, seq: place && this.seqOf(place), requestId };
    return encodeOrderUpdate(this.exchangeId, visibleOrder(order, this.key), numbering);
  }

  encodeOrders(snapshot: AccountSnapshot, requestId?: RequestId): Iterable<string> {
    const numbering = { isExtended: this.isExtended, seq: this.seqOf(snapshot), requestId };
    return encodeOrderSnapshot(this.exchangeId, this.shownOf(snapshot.orders), numbering);
  }

  private *shownOf(orders: readonly Order[]): Generator<Order> {
    for (const order of orders) if (this.shows(order)) yield visibleOrder(order, this.key);
  }

  private encode(update: Update): string {
    switch (update.kind) {
      case 'order':
        return this.encodeOrder(update.order, update);
      case 'balance':
        return encodeBalanceUpdate(this.exchangeId, update.balance);
      case 'position':
        return encodePositionUpdate(this.exchangeId, update.position);
      case 'instruments':
        return encodeSymbols(this.exchangeId, update.instruments);
    }
  }
}
