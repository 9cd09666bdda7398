import {
  acknowledge,
  awaitsAcknowledgement,
  markOutcomeUnknown,
  markRouted,
  moveTo,
  type Order,
  Refusal,
  reject,
} from '#domain';
import type { Books } from '../books/books.js';
import type { OutgoingOrder, PlaceOutcome, SendPermit, Venue } from '../ports/venue.port.js';
import type { QuoteBoard } from '../quote-board.js';
import { refuse, type Requester } from '../requester.js';
import type { Risk } from '../risk/risk.js';
import type { Runtime } from '../runtime.js';
import { prepare } from './outgoing-order.js';
import type { VenueNews } from './venue-news.js';

/** The market has moved on by then: a bot is better served by a refusal than by a late order. */
const STALE_AFTER_MS = 10_000;

/**
 * A bare acknowledgement is mostly followed at once by the stream's report, which says more. Booked
 * alone, it would start a commit that the report then had to wait out.
 */
const STREAM_HEAD_START_MS = 5;

interface SenderParts {
  readonly news: VenueNews;
  readonly risk: Risk;
  readonly quotes: QuoteBoard;
  /** False once another replica may have taken the account. */
  readonly isLeaseHeld: () => boolean;
}

/** Takes an order to the venue: after its commit, and at most once under each venue id. */
export class Sender {
  /** Orders that provably have not left, and when each was asked for. */
  private readonly unsent = new Map<string, number>();
  /** Who to tell if the order fails before it rests. */
  private readonly requesters = new Map<string, Requester>();
  private readonly held: (() => void)[] = [];
  private holds = 0;
  private callsInFlight = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: SenderParts,
  ) {
    books.watch(({ order }) => this.onOrderChange(order));
    books.journal.outages.subscribe(() => this.refuseUncommitted());
  }

  get isIdle(): boolean {
    return this.callsInFlight === 0;
  }

  isUnsent(order: Order): boolean {
    return this.unsent.has(order.clientOrderId);
  }

  accept(order: Order, requester: Requester): void {
    const { createdAtMs } = order;
    const refusal = this.parts.risk.admit(order);
    this.books.journal.report(order, requester);
    if (refusal === undefined) this.enqueue(order, createdAtMs, requester);
    else this.requesters.set(order.clientOrderId, requester);
    const next = refusal
      ? reject(order, refusal, createdAtMs)
      : moveTo(order, 'ROUTING', createdAtMs);
    this.books.update(next);
  }

  /** For an order that has a venue client id which no venue has seen. */
  enqueue(order: Order, askedAtMs: number, requester: Requester | undefined): void {
    const { clientOrderId } = order;
    this.unsent.set(clientOrderId, askedAtMs);
    if (requester) this.requesters.set(clientOrderId, requester);
    this.books.journal.afterCommit(() =>
      prepare(order, this.books.instrumentOf(order), this.parts, (outgoing) => {
        if (!(outgoing instanceof Refusal)) this.send(order, outgoing);
        else if (this.isUnsent(order)) this.fail(clientOrderId, outgoing);
      }),
    );
  }

  /** Keeps new orders back until the returned function is called. */
  hold(): () => void {
    this.holds++;
    return () => {
      if (--this.holds === 0) for (const send of this.held.splice(0)) send();
    };
  }

  rejectUnsent(whyNot: (order: Order) => Refusal | undefined): void {
    for (const clientOrderId of [...this.unsent.keys()]) {
      const order = this.books.orders.get(clientOrderId);
      const refusal = order && whyNot(order);
      if (refusal) this.fail(clientOrderId, refusal);
    }
  }

  /** The last check before anything that could add risk leaves. */
  whyNotNow(order: Order, askedAtMs: number): Refusal | undefined {
    const ageMs = this.runtime.nowMs() - askedAtMs;
    if (ageMs > STALE_AFTER_MS)
      return new Refusal('ORDER_STALE', `not sent: it had waited ${ageMs} ms`);
    if (this.parts.isLeaseHeld()) return this.parts.risk.checkHalt(order);
    return new Refusal(
      'NEVER_REACHED_VENUE',
      "not sent: this replica's lease on the account ran out",
    );
  }

  /** Their bots are told now, not when the store is back. That much is true whatever it holds. */
  private refuseUncommitted(): void {
    const refusal = new Refusal('STORE_UNAVAILABLE', 'not sent: the store went down as it came');
    this.rejectUnsent(({ clientOrderId, status }) => {
      if (status !== 'ROUTING' || this.books.journal.isCommitted(clientOrderId)) return undefined;
      const requester = this.requesters.get(clientOrderId);
      this.requesters.delete(clientOrderId);
      if (requester) refuse(requester, refusal, clientOrderId);
      return refusal;
    });
  }

  private send(order: Order, outgoing: OutgoingOrder): void {
    if (this.holds > 0) return void this.held.push(() => this.send(order, outgoing));
    if (!this.isUnsent(order)) return;
    this.callsInFlight++;
    this.runtime.when(this.venue.place(outgoing, this.permit(order)), (outcome) => {
      const latest = (): Order | undefined => this.books.orders.get(order.clientOrderId);
      const settle = (): void => {
        this.callsInFlight--;
        const sent = latest();
        if (sent?.venueClientId === order.venueClientId) this.settle(sent, outcome);
      };
      const isBare = outcome.kind === 'accepted' && outcome.report === undefined;
      if (isBare && latest()?.venueOrderId === undefined)
        this.runtime.after(STREAM_HEAD_START_MS, settle);
      else settle();
    });
  }

  private permit(order: Order): SendPermit {
    const { clientOrderId } = order;
    const isWithdrawn = (): boolean => this.runtime.isStopped || !this.unsent.has(clientOrderId);
    const claim = (): boolean => {
      if (isWithdrawn()) return false;
      const refusal = this.whyNotNow(order, this.unsent.get(clientOrderId) ?? 0);
      if (refusal) this.runtime.step(() => this.fail(clientOrderId, refusal));
      return refusal === undefined && this.unsent.delete(clientOrderId);
    };
    return { isWithdrawn, claim };
  }

  private settle(order: Order, outcome: PlaceOutcome): void {
    const { clientOrderId } = order;
    const nowMs = this.runtime.nowMs();
    if (outcome.kind === 'accepted') {
      return this.parts.news.acknowledge(
        acknowledge(order, outcome.venueOrderId, nowMs),
        outcome.report,
      );
    }
    // The stream has already shown what became of it, and that outweighs a failed call.
    if (!awaitsAcknowledgement(order)) return;
    if (outcome.kind === 'not-sent') return this.fail(clientOrderId, neverSent(outcome.refusal));
    if (outcome.kind === 'refused') {
      const { refusal } = outcome;
      const sent = this.isUnsent(order) ? order : markRouted(order, nowMs);
      return this.books.update(reject(sent, refusal, nowMs));
    }
    this.runtime.logger.warn({ clientOrderId, cause: outcome.message }, 'order outcome unknown');
    const message = `${outcome.message}; the order stays open until the venue's records settle it`;
    this.tell(clientOrderId, new Refusal('VENUE_TIMEOUT', message));
    this.books.update(markOutcomeUnknown(order, nowMs));
  }

  private fail(clientOrderId: string, refusal: Refusal): void {
    const order = this.books.orders.get(clientOrderId);
    if (order) this.books.update(reject(order, refusal, this.runtime.nowMs()));
  }

  private onOrderChange(order: Order): void {
    const { clientOrderId, status, refusalCode, errorMessage = '' } = order;
    if (awaitsAcknowledgement(order)) return;
    this.unsent.delete(clientOrderId);
    if (refusalCode) this.tell(clientOrderId, new Refusal(refusalCode, errorMessage));
    if (status !== 'ROUTED' && !order.isOutcomeUnknown) this.requesters.delete(clientOrderId);
  }

  private tell(clientOrderId: string, refusal: Refusal): void {
    const requester = this.requesters.get(clientOrderId);
    if (requester) this.books.journal.afterCommit(() => refuse(requester, refusal, clientOrderId));
  }
}

/** "Unreachable" tells a bot that its id is still free, which this one no longer is. */
function neverSent(refusal: Refusal): Refusal {
  return refusal.code === 'VENUE_UNREACHABLE'
    ? new Refusal('NEVER_REACHED_VENUE', refusal.message)
    : refusal;
}
