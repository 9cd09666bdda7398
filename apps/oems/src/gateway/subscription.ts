import { invariant, isParent, type Order } from '#domain';
import type { Account, AccountSnapshot, Answer, FeedEvent, OrderUpdate } from '#engine';
import {
  encodeBalances,
  encodeBalanceUpdate,
  encodeOrderSnapshot,
  encodeOrderUpdate,
  encodePositions,
  encodePositionUpdate,
  encodeResumeGap,
  encodeSymbols,
  type Numbering,
} from '#protocol';
import type { PostgresStore } from '#store';
import type { Key } from '../keys/caller.js';
import { visibleOrder } from '../keys/visible-order.js';
import type { Frame, Outbox } from './outbox.js';

type Update = Exclude<FeedEvent, { kind: 'state' | 'loaded' }>;
type RequestId = Numbering['requestId'];

const UPDATES_PER_READ = 500;
/** What a snapshot that waits its turn holds on to, roughly. */
const SNAPSHOT_BYTES = { fixed: 1_024, perRow: 8 };

/** Every listener gets the same event object, so each update is encoded once for each dialect. */
const encodedUpdates = {
  plain: new WeakMap<Update, Buffer>(),
  extended: new WeakMap<Update, Buffer>(),
};

export interface SubscriptionOptions {
  readonly store: PostgresStore;
  readonly sendServerInfo: () => void;
  readonly isExtended: boolean;
  readonly key?: Key;
  /** The last `seq` that the bot had on an earlier connection. */
  readonly resumeAfter?: number;
}

/** Follows one account for one bot: snapshots, then updates, with no gap or overlap. */
export class Subscription {
  private readonly exchangeId: string;
  private readonly unsubscribe: () => void;
  /** The last entry of the event log that the bot has been given, or spared. */
  private seq?: number;

  constructor(
    readonly account: Account,
    private readonly outbox: Outbox,
    private readonly options: SubscriptionOptions,
  ) {
    this.exchangeId = account.exchangeId;
    options.sendServerInfo();
    this.sendSnapshots();
    this.unsubscribe = account.feed.subscribe((event) => this.onEvent(event));
  }

  close(): void {
    this.unsubscribe();
  }

  /** Gives the sender its own copy of an update, which carries the request's id. */
  answer(
    { order, seq, parentUpdates = 0 }: Extract<Answer, { kind: 'report' }>,
    requestId: RequestId,
  ): void {
    if ((seq !== undefined && requestId === undefined) || !this.shows(order)) return;
    const isNext = seq !== undefined && seq !== this.seq;
    if (isNext) this.seq = seq;
    const numbering = isNext
      ? this.numberingOf({ seq, parentUpdates })
      : { isExtended: this.options.isExtended };
    this.outbox.send(
      encodeOrderUpdate(this.exchangeId, this.visible(order), { requestId, ...numbering }),
    );
  }

  /** The answer to a cancel-all that found nothing to cancel. */
  answerNothingOpen(requestId: RequestId): void {
    const snapshot = requestId && this.account.feed.snapshot();
    if (snapshot === undefined) return;
    // Counted, since a bot can ask for any number of these without reading one.
    const rows = snapshot.orders.length + snapshot.instruments.length;
    const heldBytes = SNAPSHOT_BYTES.fixed + SNAPSHOT_BYTES.perRow * rows;
    this.outbox.sendSequence(() => [this.encodeOrders(snapshot, requestId)], heldBytes);
  }

  private shows(order: Order): boolean {
    return this.options.isExtended || !isParent(order);
  }

  private visible(order: Order): Order {
    return visibleOrder(order, this.options.key);
  }

  /** A bot that is not shown parents must not see gaps where their updates were. */
  private numberingOf({
    seq,
    parentUpdates,
  }: Omit<OrderUpdate, 'order'>): Numbering & { seq: number } {
    const { isExtended } = this.options;
    return { isExtended, seq: isExtended ? seq : seq - parentUpdates };
  }

  private onEvent(event: FeedEvent): void {
    if (event.kind === 'state') return this.options.sendServerInfo();
    if (event.kind === 'loaded') return this.sendSnapshots();
    if (event.kind === 'order') {
      if (event.seq === this.seq) return;
      this.seq = event.seq;
      if (!this.shows(event.order)) return;
      if (this.visible(event.order) !== event.order) return this.outbox.send(this.encode(event));
    }
    const cache =
      this.options.isExtended && event.kind === 'order'
        ? encodedUpdates.extended
        : encodedUpdates.plain;
    const frame = cache.get(event) ?? Buffer.from(this.encode(event));
    cache.set(event, frame);
    this.outbox.send(frame);
  }

  private sendSnapshots(): void {
    const snapshot = this.account.feed.snapshot();
    if (snapshot === undefined) return;
    const afterSeq = this.seq;
    this.seq = snapshot.seq;
    this.outbox.sendSequence(() => this.catchUp(afterSeq, snapshot));
  }

  private async *catchUp(
    afterSeq: number | undefined,
    snapshot: AccountSnapshot,
  ): AsyncGenerator<Frame> {
    const { exchangeId } = this;
    yield* this.replay(afterSeq, snapshot);
    yield encodeSymbols(exchangeId, snapshot.instruments);
    yield this.encodeOrders(snapshot);
    yield encodeBalances(exchangeId, snapshot.balances);
    yield encodePositions(exchangeId, snapshot.positions);
  }

  /** Stops at the first update that retention has taken, and says so. */
  private async *replay(
    afterSeq: number | undefined,
    snapshot: AccountSnapshot,
  ): AsyncGenerator<Frame> {
    const { exchangeId } = this;
    // In the bot's own numbering. On a live connection, nothing is old enough to have been pruned.
    let told = afterSeq === undefined ? this.options.resumeAfter : undefined;
    const start = afterSeq ?? (await this.resumeSeq(snapshot));
    for await (const update of this.updatesBetween(start, snapshot.seq, told !== undefined)) {
      if (!this.shows(update.order)) continue;
      if (told !== undefined && this.numberingOf(update).seq !== told + 1) break;
      if (told !== undefined) told++;
      yield this.encode({ kind: 'order', ...update });
    }
    if (told !== undefined && told < this.numberingOf(snapshot).seq) {
      yield encodeResumeGap(exchangeId, told);
    }
  }

  private async *updatesBetween(
    afterSeq: number,
    lastSeq: number,
    mayBePruned: boolean,
  ): AsyncGenerator<OrderUpdate> {
    for (let seq = afterSeq; seq < lastSeq;) {
      const limit = Math.min(UPDATES_PER_READ, lastSeq - seq);
      const updates = await this.options.store.readUpdates(this.exchangeId, seq, limit);
      const isWhole = updates[0]?.seq === seq + 1;
      invariant(isWhole || mayBePruned, `the event log of ${this.exchangeId} ends at ${seq}`);
      yield* updates.filter((update) => update.seq <= lastSeq);
      seq = updates.at(-1)?.seq ?? lastSeq;
    }
  }

  private async resumeSeq(snapshot: AccountSnapshot): Promise<number> {
    const { resumeAfter, isExtended, store } = this.options;
    if (resumeAfter === undefined) return snapshot.seq;
    if (isExtended || snapshot.parentUpdates === 0) return resumeAfter;
    return (await store.seqAfterPlain(this.exchangeId, resumeAfter)) ?? snapshot.seq;
  }

  private encodeOrders(snapshot: AccountSnapshot, requestId?: RequestId): Iterable<string> {
    const numbering = { requestId, ...this.numberingOf(snapshot) };
    return encodeOrderSnapshot(this.exchangeId, this.shownOf(snapshot.orders), numbering);
  }

  private *shownOf(orders: readonly Order[]): Generator<Order> {
    for (const order of orders) if (this.shows(order)) yield this.visible(order);
  }

  private encode(update: Update): string {
    switch (update.kind) {
      case 'order':
        return encodeOrderUpdate(
          this.exchangeId,
          this.visible(update.order),
          this.numberingOf(update),
        );
      case 'balance':
        return encodeBalanceUpdate(this.exchangeId, update.balance);
      case 'position':
        return encodePositionUpdate(this.exchangeId, update.position);
      case 'instruments':
        return encodeSymbols(this.exchangeId, update.instruments);
    }
  }
}
