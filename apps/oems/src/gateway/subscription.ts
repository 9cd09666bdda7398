import type { Account, AccountSnapshot, Answer, FeedEvent } from '#engine';
import { encodeBalances, encodePositions, encodeSymbols } from '#protocol';
import type { PostgresStore } from '#store';
import type { Key } from '../keys/caller.js';
import { BotView, type RequestId } from './bot-view.js';
import type { Frame, Outbox } from './outbox.js';
import { Replay } from './replay.js';

/** What a list of orders that waits its turn holds on to, roughly. */
const HELD_BYTES = { fixed: 128, perOrder: 8 };

interface SubscriptionOptions {
  readonly store: PostgresStore;
  readonly sendServerInfo: () => void;
  readonly isExtended: boolean;
  readonly key?: Key;
  /** The last `seq` that the bot had on an earlier connection. */
  readonly resumeAfter?: number;
}

/** Follows one account for one bot: snapshots, then updates, with no gap or overlap. */
export class Subscription {
  private readonly view: BotView;
  private readonly unsubscribe: () => void;
  /** The last entry of the event log that the bot has been given, or spared. */
  private seq?: number;

  constructor(
    readonly account: Account,
    private readonly outbox: Outbox,
    private readonly options: SubscriptionOptions,
  ) {
    this.view = new BotView(account.exchangeId, options.isExtended, options.key);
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
    if ((seq !== undefined && requestId === undefined) || !this.view.shows(order)) return;
    const isNext = seq !== undefined && seq !== this.seq;
    if (isNext) this.seq = seq;
    const place = isNext ? { seq, parentUpdates } : undefined;
    this.outbox.send(this.view.encodeOrder(order, place, requestId));
  }

  /** The answer to a cancel-all that found nothing to cancel. */
  answerNothingOpen(requestId: RequestId): void {
    const snapshot = requestId && this.account.feed.snapshot();
    if (snapshot === undefined) return;
    // Counted, since a bot can ask for any number of these without reading one.
    const heldBytes = HELD_BYTES.fixed + HELD_BYTES.perOrder * snapshot.orders.length;
    const frame = this.view.encodeOrders(snapshot, requestId);
    this.outbox.sendSequence(() => [frame], heldBytes);
  }

  private onEvent(event: FeedEvent): void {
    if (event.kind === 'state') return this.options.sendServerInfo();
    if (event.kind === 'loaded') return this.sendSnapshots();
    if (event.kind === 'order') {
      if (event.seq === this.seq) return;
      this.seq = event.seq;
      if (!this.view.shows(event.order)) return;
    }
    this.outbox.send(this.view.frameOf(event));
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
    const { exchangeId } = this.account;
    const { store, resumeAfter } = this.options;
    const replay = new Replay(store, this.view);
    if (afterSeq !== undefined) yield* replay.since(afterSeq, snapshot);
    else if (resumeAfter !== undefined) yield* replay.resume(resumeAfter, snapshot);
    yield encodeSymbols(exchangeId, snapshot.instruments);
    yield this.view.encodeOrders(snapshot);
    yield encodeBalances(exchangeId, snapshot.balances);
    yield encodePositions(exchangeId, snapshot.positions);
  }
}
