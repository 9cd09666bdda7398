import {
  acknowledge,
  createOrder,
  isAboutReplaced,
  isFinished,
  makesWayForReplacement,
  mergeFill,
  mergeReport,
  type Order,
  type OrderTerms,
  type Origin,
  reachOf,
  replace,
  sum,
  type VenueFillReport,
  type VenueOrderIds,
  type VenueOrderReport,
  ZERO,
} from '#domain';
import type { Books } from '../books/books.js';
import type { Venue } from '../ports/venue.port.js';
import type { Runtime } from '../runtime.js';
import { type Stray, Strays } from './strays.js';

type News = VenueOrderReport | VenueFillReport;

const MAX_WAITING_LETTERS = 100_000;

interface NewsParts {
  readonly newId: () => string;
  /** A fill came for an order that the venue has not described. */
  readonly onStrayFill: (stray: Stray) => void;
  /** News could not be applied, and has to be read from the venue again. */
  readonly onDropped: () => void;
  readonly onFoundByPolling: (news: News) => void;
}

/** Books what the venue says about orders, whether it was streamed or read. */
export class VenueNews {
  readonly strays = new Strays();

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: NewsParts,
  ) {
    books.watch(({ before, order }) => {
      const wasUnacknowledged = before !== undefined && before.venueOrderId === undefined;
      const isDecided = order.venueOrderId !== undefined || isFinished(order.status);
      if (wasUnacknowledged && isDecided && this.strays.size > 0) this.reviewStraysSoon();
    });
  }

  /** For news that was read, not streamed. */
  onPolled(news: News): void {
    this.onReport(news, this.parts.onFoundByPolling);
  }

  /** `onChange` is called if the news told us something that we did not know. */
  onReport(news: News, onChange?: (news: News) => void): void {
    const order = this.books.orders.match(news);
    if (order) return this.apply(order, news, onChange);
    if (this.books.inbox.size >= MAX_WAITING_LETTERS) return this.parts.onDropped();
    this.books.inbox.post({
      venueOrderId: news.venueOrderId,
      venueClientId: news.venueClientId,
      apply: () => this.applyRecalled(news, onChange),
      fail: this.parts.onDropped,
    });
  }

  /** Books an acknowledgement, with the news that overtook it. */
  acknowledge(order: Order, report: VenueOrderReport | undefined): void {
    this.books.update(order);
    const { symbolId, venueOrderId = '' } = order;
    this.claimStray({ symbolId, venueOrderId });
    if (report) this.onReport(report);
  }

  /** For fills whose order the venue does not list, as with some liquidations. */
  adoptFromFills(stray: Stray): void {
    const fills = [...stray.fills.values()];
    const [first] = fills;
    if (first === undefined || this.couldBeOurs(first)) return;
    const amount = sum(fills.map((fill) => fill.amount));
    const terms = {
      ...first,
      amount,
      timeInForce: 'IMMEDIATE_OR_CANCEL',
      instructions: [],
    } as const;
    this.adopt(stray.ids, terms, first.origin);
  }

  private applyRecalled(news: News, onChange?: (news: News) => void): void {
    const order = this.books.orders.match(news);
    if (order) return this.apply(order, news, onChange);
    if (this.books.catalog.get(news.symbolId) === undefined) return this.parts.onDropped();
    const isNew = this.strays.get(news) === undefined;
    const stray = this.strays.keep(news);
    if (stray === undefined) return this.parts.onDropped();
    if (isNew) onChange?.(news);
    if (stray.reports.length > 0) this.review(stray);
    else this.parts.onStrayFill(stray);
  }

  private apply(order: Order, news: News, onChange?: (news: News) => void): void {
    const nowMs = this.runtime.nowMs();
    const instrument = this.books.instrumentOf(order);
    const isFill = 'tradeId' in news;
    let next = isFill ? mergeFill(order, instrument, news, nowMs) : this.merge(order, news, nowMs);
    if (hasReturned(order, news)) next = this.recall(next, news);
    if (next === order) return;

    if (order.origin === 'API' && next.filled.gt(reachOf(order)) && next.original === undefined) {
      const [ours, theirs] = [order.amount.toString(), next.filled.toString()];
      this.books.journal.recordBreak({
        kind: 'OVERFILL',
        subject: order.clientOrderId,
        ours,
        theirs,
      });
    }
    if (isFill) {
      const fill = { ...news, side: next.side, positionSide: next.positionSide };
      this.books.holdings.bookFill(instrument, fill, nowMs);
    }
    this.books.update(next, news.timeMs);
    if (order.venueOrderId === undefined) this.claimStray(news);
    onChange?.(news);
  }

  private merge(order: Order, report: VenueOrderReport, nowMs: number): Order {
    if (!makesWayForReplacement(order, report)) return mergeReport(order, report, nowMs);
    // For bots the order rests on. Only its filled amount is news, and that sizes the replacement.
    const resting = mergeReport(order, { ...report, state: 'OPEN' }, nowMs);
    return resting.amendment
      ? replace(resting, this.venue.newClientId())
      : mergeReport(resting, report, nowMs);
  }

  /** Bots were told that this order is dead and may have replaced it, so it must not trade on. */
  private recall(order: Order, news: News): Order {
    const isOver = 'state' in news ? news.state !== 'OPEN' : order.filled.gte(order.amount);
    if (!isOver) this.runtime.when(this.venue.cancel(this.books.locate(order)), () => undefined);
    const subject = order.clientOrderId;
    const theirs = 'state' in news ? news.state : 'TRADED';
    this.books.journal.recordBreak({ kind: 'ORDER_RETURNED', subject, ours: order.status, theirs });
    return order.isAbandoned ? order : { ...order, isAbandoned: true };
  }

  private reviewStraysSoon(): void {
    // Later, so that the order at hand has claimed its own news first.
    this.runtime.soon(() => {
      for (const stray of this.strays.all()) this.review(stray);
    });
  }

  private review(stray: Stray): void {
    const [report] = stray.reports;
    if (report && !this.couldBeOurs(report)) this.adopt(report, report, report.origin);
  }

  /** News without a client id may be about an order whose acknowledgement is still to come. */
  private couldBeOurs(news: News): boolean {
    if (news.venueClientId !== undefined || news.origin !== undefined) return false;
    const mayBeAt = (order: Order): boolean =>
      'tradeId' in news || order.isMarket === true || order.price.eq(news.price);
    return this.books.orders
      .unacknowledged()
      .some(
        (order) => order.symbolId === news.symbolId && order.side === news.side && mayBeAt(order),
      );
  }

  private adopt(ids: VenueOrderIds, terms: OrderTerms, origin: Origin = 'EXTERNAL'): void {
    const nowMs = this.runtime.nowMs();
    const { symbolId, venueSymbol } = this.books.instrumentOf(ids);
    const clientOrderId = `external-${this.parts.newId()}`;
    const identity = { clientOrderId, venueClientId: ids.venueClientId ?? '', origin };
    const order = createOrder({ ...identity, symbolId, venueSymbol }, terms, nowMs);
    this.books.update(acknowledge(order, ids.venueOrderId, nowMs), this.strays.get(ids)?.timeMs);
    this.claimStray(ids);
  }

  private claimStray(ids: VenueOrderIds): void {
    const stray = this.strays.size > 0 ? this.strays.take(ids) : undefined;
    if (stray) for (const news of [...stray.fills.values(), ...stray.reports]) this.onReport(news);
  }
}

/** Whether the venue shows life in an order that we had closed without ever hearing of it. */
function hasReturned(order: Order, news: News): boolean {
  const wasGivenUp = order.isAbandoned || (isFinished(order.status) && !order.venueOrderId);
  if (!wasGivenUp || isAboutReplaced(order, news)) return false;
  if ('tradeId' in news) return !order.fills.some((fill) => fill.tradeId === news.tradeId);
  const isFirstSight = order.venueOrderId === undefined;
  return news.state === 'OPEN' || (isFirstSight && news.filled.gt(ZERO));
}
