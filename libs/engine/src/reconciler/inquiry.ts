import {
  awaitsAcknowledgement,
  isFinished,
  isMissingFills,
  isUnaccountedFor,
  isUnsettled,
  type Order,
  Refusal,
  reject,
  venueKeyOf,
  type VenueOrderIds,
  ZERO,
} from '#domain';
import type { Books } from '../books/books.js';
import type { BreakKind } from '../ports/store.port.js';
import type { Lookup, Venue } from '../ports/venue.port.js';
import { messageOf, type Runtime } from '../runtime.js';
import { type Stray } from '../trading/strays.js';
import type { VenueNews } from '../trading/venue-news.js';
import { isAbsenceProven, patienceMsOf } from './comparison.js';
import { type Doubt, Doubts } from './doubts.js';

/** How long the stream gets to bring what is missing before the venue is asked. */
const STREAM_GRACE_MS = 1_000;
const FILLS_WRITTEN_OFF_AFTER_MS = 600_000;

/** Asks the venue about single orders until nothing about them is in doubt. It never places one. */
export class Inquiry {
  private readonly doubts: Doubts;

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly news: VenueNews,
  ) {
    this.doubts = new Doubts(runtime, (doubt) => this.ask(doubt));
    books.watch(({ before, order }) => {
      // A doubt about what has now been learned must not lend its age to the next one.
      const isSameQuestion =
        before?.status === order.status &&
        before.venueOrderId === order.venueOrderId &&
        before.isOutcomeUnknown === order.isOutcomeUnknown;
      if (!isSameQuestion) this.doubts.clear(keyOf(order));
      this.track(order);
    });
  }

  track(order: Order): void {
    if (order.isOutcomeUnknown) this.suspect(order, 0);
    else if (isInDoubt(order)) this.suspect(order, STREAM_GRACE_MS);
    else this.doubts.clear(keyOf(order));
  }

  suspect(order: Order, delayMs: number): Doubt {
    return this.doubts.raise(keyOf(order), order.clientOrderId, delayMs);
  }

  suspectStray({ ids }: Stray): Doubt {
    return this.doubts.raise(venueKeyOf(ids), ids, STREAM_GRACE_MS);
  }

  /** Resolves once the venue has been asked about each. Whatever stays in doubt is asked again. */
  askAbout(orders: readonly Order[], strays: readonly Stray[]): Promise<void> {
    return this.doubts.askNow([
      ...orders.map((order) => this.suspect(order, 0)),
      ...strays.map((stray) => this.suspectStray(stray)),
    ]);
  }

  private async ask(doubt: Doubt): Promise<void> {
    const { subject } = doubt;
    try {
      await (typeof subject === 'string'
        ? this.askOrder(doubt, subject)
        : this.askStray(doubt, subject));
    } catch (error) {
      this.runtime.logger.debug({ subject, cause: messageOf(error) }, 'a lookup failed');
    }
  }

  private async askOrder(doubt: Doubt, clientOrderId: string): Promise<void> {
    const current = (): Promise<Order | undefined> =>
      this.runtime.run(() => this.books.orders.get(clientOrderId));
    let order = await current();
    if (order === undefined || !isUnsettled(order)) return this.doubts.clear(doubt.key);
    if (!isFinished(order.status) && !awaitsAcknowledgement(order)) {
      const asked = order;
      const askedAtMs = this.runtime.nowMs();
      const lookup = await this.venue.lookupOrder(this.books.locate(order));
      await this.runtime.run(() => this.applyLookup(doubt, asked, lookup, askedAtMs));
      order = await current();
    }
    if (order && isMissingFills(order)) await this.askFills(doubt, order);
  }

  private async askFills(doubt: Doubt, order: Order): Promise<void> {
    const { venueOrderId, replaced = [] } = order;
    const traded = replaced.filter((each) => each.filled.gt(ZERO));
    let isComplete = true;
    for (const ids of venueOrderId ? [...traded, { venueOrderId }] : traded) {
      const fills = await this.venue.listOrderFills({ ...this.books.locate(order), ...ids });
      await this.runtime.run(() => fills.items.forEach((fill) => this.news.onPolled(fill)));
      isComplete &&= fills.isComplete;
    }
    if (isComplete)
      await this.runtime.run(() => this.writeOffIfOverdue(doubt, order.clientOrderId));
  }

  private applyLookup(doubt: Doubt, asked: Order, lookup: Lookup, askedAtMs: number): void {
    if (lookup.kind === 'found') this.news.onPolled(lookup.report);
    const order = this.books.orders.get(asked.clientOrderId);
    if (order === undefined) return;
    if (lookup.kind === 'found') {
      doubt.absences = 0;
      return this.track(order);
    }
    // News that came during the lookup is fresher than its answer.
    if (order !== asked) return;
    const patienceMs = patienceMsOf(this.venue.capabilities);
    if (!isAbsenceProven(++doubt.absences, askedAtMs - doubt.sinceMs, patienceMs)) return;
    if (lookup.kind === 'absent' && order.isOutcomeUnknown) return this.abandon(order);
    doubt.absences = 0;
    if (lookup.kind === 'absent') this.report(doubt, 'ORDER_MISSING', order, 'no such order');
    else this.report(doubt, 'ORDER_AMBIGUOUS', order, lookup.message);
  }

  private abandon(order: Order): void {
    const refusal = new Refusal('NEVER_REACHED_VENUE', 'the venue has no record of this order');
    this.books.update({ ...reject(order, refusal, this.runtime.nowMs()), isAbandoned: true });
  }

  private writeOffIfOverdue(doubt: Doubt, clientOrderId: string): void {
    const order = this.books.orders.get(clientOrderId);
    const isOverdue = this.runtime.nowMs() - doubt.sinceMs >= FILLS_WRITTEN_OFF_AFTER_MS;
    if (order === undefined || !isMissingFills(order) || !isOverdue) return;
    const figures = { ours: order.booked.toString(), theirs: order.filled.toString() };
    this.books.journal.recordBreak({ kind: 'FILLS_MISSING', subject: clientOrderId, ...figures });
    this.books.update({ ...order, areFillsWrittenOff: true });
  }

  private async askStray(doubt: Doubt, ids: VenueOrderIds): Promise<void> {
    const stray = await this.runtime.run(() => this.news.strays.get(ids));
    if (stray === undefined || stray.reports.length > 0) return this.doubts.clear(doubt.key);
    const askedAtMs = this.runtime.nowMs();
    const lookup = await this.venue.lookupOrder({
      instrument: this.books.instrumentOf(ids),
      venueOrderId: ids.venueOrderId,
      createdAtMs: stray.timeMs,
    });
    await this.runtime.run(() => {
      if (lookup.kind === 'found') return this.news.onPolled(lookup.report);
      const { readLagMs } = this.venue.capabilities;
      const isProven = isAbsenceProven(++doubt.absences, askedAtMs - doubt.sinceMs, readLagMs);
      if (isProven && this.news.strays.get(ids) === stray) this.news.adoptFromFills(stray);
    });
  }

  private report(doubt: Doubt, kind: BreakKind, order: Order, theirs: string): void {
    if (doubt.isReported) return;
    doubt.isReported = true;
    const subject = order.clientOrderId;
    this.books.journal.recordBreak({ kind, subject, ours: order.status, theirs });
    if (!order.isOutcomeUnknown) this.books.update({ ...order, isMissingAtVenue: true });
  }
}

export function isInDoubt(order: Order): boolean {
  const isDoubted = order.status === 'ROUTED' || isUnaccountedFor(order);
  return (isDoubted && !isFinished(order.status)) || isMissingFills(order);
}

function keyOf(order: Order): string {
  return `order:${order.clientOrderId}`;
}
