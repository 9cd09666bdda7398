import {
  type AmendRequest,
  hasTerms,
  isFinished,
  type Order,
  type PendingAmendment,
  Refusal,
  replacedFilledOf,
  withdrawAmendment,
  ZERO,
} from '#domain';
import type { Books, OrderChange } from '../books/books.js';
import type { Outcome, SendPermit, Venue } from '../ports/venue.port.js';
import { patienceMsOf } from '../reconciler/comparison.js';
import { refuse, type Requester } from '../requester.js';
import type { Risk } from '../risk/risk.js';
import { backoffMs, type Runtime } from '../runtime.js';
import { amendTooLate, newTermsOf, whyNeverAmendable, whyNotAmendableNow } from './amend-check.js';
import { checkInstrument } from './order-check.js';
import type { Sender } from './sender.js';
import type { VenueNews } from './venue-news.js';

const FIRST_LOOKUP_MS = 1_000;
const LONGEST_LOOKUP_MS = 10_000;

interface AmenderParts {
  readonly sender: Sender;
  readonly news: VenueNews;
  readonly risk: Risk;
  readonly whyClosed: () => Refusal | undefined;
}

/**
 * Changes a resting order's price or amount: in place where the venue can, and else by cancelling
 * it and, once the venue has confirmed what filled, sending the rest under a new venue id.
 */
export class Amender {
  private readonly requesters = new Map<string, Requester>();

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: AmenderParts,
  ) {
    books.watch((change) => this.onOrderChange(change));
  }

  amend(request: AmendRequest, order: Order, requester: Requester): void {
    const { journal } = this.books;
    const decline = (refusal: Refusal): void =>
      journal.afterCommit(() => refuse(requester, refusal, order.clientOrderId));
    const terms =
      whyNeverAmendable(order) ?? newTermsOf(request, order, this.books.instrumentOf(order));
    if (terms instanceof Refusal) return decline(terms);
    if (hasTerms(order.amendment ?? order, terms)) return journal.report(order, requester);
    // The limits are those of the key that amends, which need not be the one that placed it.
    const amended = { ...order, ...terms, keyId: requester.keyId };
    const refusal =
      whyNotAmendableNow(order) ?? this.parts.whyClosed() ?? this.parts.risk.admit(amended);
    if (refusal) return decline(refusal);

    const amendment = { ...terms, requestedAtMs: this.runtime.nowMs() };
    this.requesters.set(order.clientOrderId, requester);
    this.books.update({ ...order, amendment });
    journal.report(order, requester);
    journal.afterCommit(() =>
      this.parts.risk.checkPrice(amended, (verdict) => this.send(order, amendment, verdict)),
    );
  }

  /** After a load. Like an order, an amendment that may have left is never sent again. */
  resume(order: Order): void {
    const { amendment } = order;
    if (amendment && !amendment.isReplacing) this.verify(order, amendment, this.runtime.nowMs(), 0);
  }

  private send(asked: Order, amendment: PendingAmendment, verdict: Refusal | undefined): void {
    const order = this.stillAmending(asked, amendment);
    if (order === undefined) return;
    const refusal = verdict ?? this.parts.sender.whyNotNow(order, amendment.requestedAtMs);
    if (refusal) return this.drop(order, refusal);
    if (!this.venue.capabilities.canAmend) return this.replace(order, amendment);
    const amount = amendment.amount.minus(replacedFilledOf(order));
    const terms = { side: order.side, price: amendment.price, amount };
    const call = this.venue.amend(this.books.locate(order), terms, this.permit(order, amendment));
    this.runtime.when(call, (outcome) => {
      if (outcome.kind === 'accepted' && outcome.report) this.parts.news.onReport(outcome.report);
      const latest = this.stillAmending(order, amendment);
      if (latest) this.settle(latest, amendment, outcome);
    });
  }

  /** It may wait in the adapter's queue, and a halt must stop it there as it would an order. */
  private permit(asked: Order, amendment: PendingAmendment): SendPermit {
    const isWithdrawn = (): boolean =>
      this.runtime.isStopped || !this.stillAmending(asked, amendment);
    const claim = (): boolean => {
      const order = isWithdrawn() ? undefined : this.stillAmending(asked, amendment);
      const refusal = order && this.parts.sender.whyNotNow(order, amendment.requestedAtMs);
      if (order && refusal) this.runtime.step(() => this.drop(order, refusal));
      return order !== undefined && refusal === undefined;
    };
    return { isWithdrawn, claim };
  }

  private settle(order: Order, amendment: PendingAmendment, outcome: Outcome): void {
    if (outcome.kind === 'refused' || outcome.kind === 'not-sent') {
      // Some venues amend only in some markets, or only downward.
      const isUnsupported = outcome.refusal.code === 'UNSUPPORTED_OPTION';
      return isUnsupported ? this.replace(order, amendment) : this.drop(order, outcome.refusal);
    }
    if (outcome.kind === 'unknown') {
      const message = `${outcome.message}; the order's next report shows whether it was amended`;
      this.tell(order, new Refusal('VENUE_TIMEOUT', message));
    }
    this.verify(order, amendment, this.runtime.nowMs(), 0);
  }

  /** The canceller takes it from here, and the venue's confirmation brings it back. */
  private replace(order: Order, amendment: PendingAmendment): void {
    if (order.origin !== 'API') {
      const message =
        'this venue amends by replacing, which is not done to an order placed elsewhere';
      return this.drop(order, new Refusal('NOT_AMENDABLE', message));
    }
    // Checked now, since once the order is cancelled a refusal would leave nothing in the book.
    const rest = { ...order, price: amendment.price, amount: amendment.amount.minus(order.filled) };
    const refusal = checkInstrument(this.books.instrumentOf(order), rest);
    if (refusal && rest.amount.gt(ZERO)) return this.drop(order, refusal);
    this.books.update({ ...order, amendment: { ...amendment, isReplacing: true } });
  }

  private verify(asked: Order, amendment: PendingAmendment, sinceMs: number, round: number): void {
    const again = (): void => this.verify(asked, amendment, sinceMs, round + 1);
    this.runtime.after(backoffMs(round, FIRST_LOOKUP_MS, LONGEST_LOOKUP_MS), () => {
      if (!this.stillAmending(asked, amendment)) return;
      const isOverdue = this.runtime.nowMs() - sinceMs >= patienceMsOf(this.venue.capabilities);
      const lookup = this.venue.lookupOrder(this.books.locate(asked));
      this.runtime.when(
        lookup,
        (result) => {
          if (result.kind === 'found') this.parts.news.onPolled(result.report);
          const order = this.stillAmending(asked, amendment);
          if (order === undefined) return;
          if (result.kind !== 'found' || !isOverdue) return again();
          this.drop(order, new Refusal('NEVER_REACHED_VENUE', 'the venue did not amend the order'));
        },
        again,
      );
    });
  }

  private onOrderChange({ before, order }: OrderChange): void {
    const amendment = before?.amendment;
    if (amendment === undefined || isFinished(before?.status ?? 'FILLED')) return;
    if (order.venueClientId !== before?.venueClientId) {
      this.parts.sender.enqueue(
        order,
        amendment.requestedAtMs,
        this.requesters.get(order.clientOrderId),
      );
    } else if (order.amendment && !isFinished(order.status)) return;
    else if (!hasTerms(order, amendment)) {
      const kept = new Refusal(
        'VENUE_REFUSED',
        'the venue would not cancel the order to replace it',
      );
      this.tell(order, isFinished(order.status) ? amendTooLate(order) : kept);
    }
    this.requesters.delete(order.clientOrderId);
  }

  private stillAmending({ clientOrderId }: Order, amendment: PendingAmendment): Order | undefined {
    const order = this.books.orders.get(clientOrderId);
    return order?.amendment === amendment && !isFinished(order.status) ? order : undefined;
  }

  private drop(order: Order, refusal: Refusal): void {
    this.tell(order, refusal);
    this.requesters.delete(order.clientOrderId);
    this.books.update(withdrawAmendment(order, this.runtime.nowMs()));
  }

  private tell({ clientOrderId }: Order, refusal: Refusal): void {
    const requester = this.requesters.get(clientOrderId);
    if (requester) this.books.journal.afterCommit(() => refuse(requester, refusal, clientOrderId));
  }
}
