import type { Logger } from 'pino';
import { type Account, messageOf, type OrderUpdate } from '#engine';
import type { PostgresStore } from '#store';
import type { Forwarder } from './forwarder.js';
import type { Mailbox } from './mailbox.js';
import type { Committed, Quoted, Reply } from './messages.js';
import type { Peers } from './peers.js';

const MAX_HELD_MESSAGES = 50_000;
/** Shorter than a lease: a change of owner is not an outage. */
const DOWN_AFTER_MS = 3_000;
const POLL_EVERY_MS = 1_000;
const OVERTAKEN = 'this replica had to catch up from the store';

interface FollowerParts {
  readonly store: PostgresStore;
  readonly mailbox: Mailbox;
  readonly peers: Peers;
  readonly forwarder: Forwarder;
  readonly logger: Logger;
}

/**
 * Keeps the feed of an account that runs elsewhere. Commits come over Redis by number; after a gap
 * the books are read from Postgres, and each bot's missing updates from the event log.
 */
export class Follower {
  /** Present while the books are being read. */
  private held?: (Committed | Reply)[];
  private heardAtMs = performance.now();
  private readAtMs = -Infinity;

  constructor(
    private readonly account: Account,
    private readonly parts: FollowerParts,
  ) {}

  /** Takes on the state that the owner last reported. */
  refresh(): void {
    const { peers, mailbox } = this.parts;
    const { exchangeId, feed, isRunHere } = this.account;
    const status = peers.statusOf(peers.ownerOf(exchangeId) ?? '')?.accounts[exchangeId];
    if (isRunHere || status) this.heardAtMs = performance.now();
    if (isRunHere) return;
    // With no word over Redis, bots here are kept up to date from Postgres, at a slower pace.
    const isPollDue = performance.now() - this.readAtMs >= POLL_EVERY_MS;
    const latest =
      status?.commitNumber ?? (isPollDue ? peers.commitNumbers[exchangeId] : undefined);
    if ((latest ?? 0) > (feed.commitNumber ?? -1)) void this.catchUp();
    if (status && mailbox.isUp) {
      feed.reconciledAtMs = status.reconciledAtMs;
      if (feed.commitNumber !== undefined) feed.setState(status.state, status.reason);
    } else if (performance.now() - this.heardAtMs < DOWN_AFTER_MS) {
      feed.setState('connecting', mailbox.isUp ? 'it is changing replica' : 'Redis is down');
    } else
      feed.setState('down', mailbox.isUp ? 'no replica that runs it answers' : 'Redis is down');
  }

  onQuote(from: string, { quote, clockMs }: Quoted): void {
    // Its age includes the time on its way, so that a backlog cannot pass for a fresh price.
    const ageMs = Math.max(this.parts.peers.clockMsOf(from) - clockMs, 0);
    const isTimed = this.parts.peers.statusOf(from) !== undefined;
    if (isTimed && !this.account.isRunHere)
      this.account.feed.publishQuote({ ...quote, timeMs: Date.now() - Math.round(ageMs) });
  }

  onMessage(message: Committed | Reply): void {
    if (this.held) {
      if (this.held.push(message) > MAX_HELD_MESSAGES) this.held = [];
    } else if (message.kind === 'commit') this.onCommit(message);
    else this.onReply(message);
  }

  private onCommit(message: Committed): void {
    const { publication, answered } = message;
    const { feed, isRunHere } = this.account;
    const { forwarder } = this.parts;
    const nextNumber = (feed.commitNumber ?? -Infinity) + 1;
    if (publication.number > nextNumber && !isRunHere) return void this.catchUp(message);
    if (publication.number !== nextNumber || isRunHere) {
      for (const { id } of answered) forwarder.interrupt(id, OVERTAKEN);
      return;
    }
    // Both lists are in the order of `seq`.
    let index = 0;
    feed.publish(publication, (update: OrderUpdate) => {
      for (let next = answered[index]; next?.seq === update.seq; next = answered[++index]) {
        forwarder.deliver(next.id, { kind: 'report', ...update });
      }
    });
  }

  private onReply({ id, answer, commitNumber }: Reply): void {
    // A report from before what bots here have already seen would be a step back.
    const isOutOfStep = answer.kind === 'report' && commitNumber !== this.account.feed.commitNumber;
    if (isOutOfStep) this.parts.forwarder.interrupt(id, OVERTAKEN);
    else this.parts.forwarder.deliver(id, answer);
  }

  private async catchUp(...waiting: Committed[]): Promise<void> {
    if (this.held) return;
    this.held = waiting;
    this.readAtMs = performance.now();
    const { feed, exchangeId } = this.account;
    let hasFailed = false;
    try {
      const books = await this.parts.store.read(exchangeId);
      if (!this.account.isRunHere && books.commitNumber > (feed.commitNumber ?? -1))
        feed.load(books);
    } catch (error) {
      hasFailed = true;
      this.parts.logger.debug(
        { account: exchangeId, cause: messageOf(error) },
        'could not catch up',
      );
    }
    const { held } = this;
    this.held = undefined;
    // After a failure the next status tries again. The commits would only start it at once.
    for (const message of held) if (!hasFailed || message.kind === 'reply') this.onMessage(message);
  }
}
