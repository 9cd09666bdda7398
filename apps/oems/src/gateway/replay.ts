import { invariant } from '#domain';
import type { AccountSnapshot, OrderUpdate } from '#engine';
import { encodeResumeGap } from '#protocol';
import type { PostgresStore } from '#store';
import type { BotView } from './bot-view.js';

const UPDATES_PER_READ = 500;

/** Gives one bot the updates that it missed, from the event log, up to a snapshot. */
export class Replay {
  constructor(
    private readonly store: PostgresStore,
    private readonly view: BotView,
  ) {}

  /** On a live connection, where nothing is old enough to have been pruned. */
  async *since(logSeq: number, snapshot: AccountSnapshot): AsyncGenerator<string> {
    for await (const update of this.read(logSeq, snapshot.seq, { mayBePruned: false })) {
      yield this.view.encodeOrder(update.order, update);
    }
  }

  /** `botSeq` is in the bot's own numbering. Stops at the first update that retention has taken, and says so. */
  async *resume(botSeq: number, snapshot: AccountSnapshot): AsyncGenerator<string> {
    const { view } = this;
    let told = botSeq;
    const logSeq = await this.logSeqOf(botSeq, snapshot);
    for await (const update of this.read(logSeq, snapshot.seq, { mayBePruned: true })) {
      if (view.seqOf(update) !== told + 1) break;
      told++;
      yield view.encodeOrder(update.order, update);
    }
    if (told < view.seqOf(snapshot)) yield encodeResumeGap(view.exchangeId, told);
  }

  private async logSeqOf(botSeq: number, snapshot: AccountSnapshot): Promise<number> {
    if (this.view.isExtended || snapshot.parentUpdates === 0) return botSeq;
    return (await this.store.seqAfterPlain(this.view.exchangeId, botSeq)) ?? snapshot.seq;
  }

  private async *read(
    afterSeq: number,
    lastSeq: number,
    { mayBePruned }: { readonly mayBePruned: boolean },
  ): AsyncGenerator<OrderUpdate> {
    const { exchangeId } = this.view;
    for (let seq = afterSeq; seq < lastSeq;) {
      const limit = Math.min(UPDATES_PER_READ, lastSeq - seq);
      const updates = await this.store.readUpdates(exchangeId, seq, limit);
      const isWhole = updates[0]?.seq === seq + 1;
      invariant(isWhole || mayBePruned, `the event log of ${exchangeId} ends at ${seq}`);
      yield* updates.filter((update) => update.seq <= lastSeq && this.view.shows(update.order));
      seq = updates.at(-1)?.seq ?? lastSeq;
    }
  }
}
