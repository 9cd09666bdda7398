import {
  type Decimal,
  invariant,
  isUnsettled,
  max,
  moveTo,
  type Order,
  type PlaceRequest,
  Refusal,
  reject,
  requestCancel,
  rest,
  ZERO,
} from '#domain';
import type { Books } from '../books/books.js';
import type { Venue } from '../ports/venue.port.js';
import { refuse, type Requester } from '../requester.js';
import type { Risk } from '../risk/risk.js';
import type { Runtime } from '../runtime.js';
import type { CheckedOrder } from '../trading/order-check.js';
import { listingsOf } from './markets.js';
import { checkParent } from './parent-check.js';
import { workOf } from './parent-order.js';
import { Worker, type WorkerParts } from './worker.js';

/** Every parent is looked at on each tick, so their number is bounded. */
const MAX_PARENTS = 5_000;
const TICK_MS = 100;

interface ParentsParts extends Omit<WorkerParts, 'onQuote'> {
  readonly risk: Risk;
}

/** The orders that the daemon holds and works itself. Each is looked at when its quote moves, and on a tick. */
export class Parents {
  private readonly worker: Worker;
  private readonly unsettledIds = new Set<string>();
  private readonly idsBySymbol = new Map<string, Set<string>>();
  private isTicking = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: ParentsParts,
  ) {
    const onQuote = (symbolId: string): void => this.workAll(this.idsBySymbol.get(symbolId) ?? []);
    this.worker = new Worker(runtime, books, venue, { ...parts, onQuote });
    books.watchParents(({ order }) => this.track(order));
  }

  resume(parent: Order): void {
    this.track(parent);
    if (parent.status === 'ROUTING') this.checkWorth(parent);
  }

  close(): void {
    this.worker.link.close();
  }

  check(request: PlaceRequest): CheckedOrder | Refusal {
    invariant(request.strategy, `${request.clientOrderId} is not a parent`);
    if (this.unsettledIds.size >= MAX_PARENTS) {
      return new Refusal(
        'LIMIT_EXCEEDED',
        `the account already works ${MAX_PARENTS} parent orders`,
      );
    }
    const { venue, books, parts } = this;
    const context = {
      catalog: books.catalog,
      venue,
      findPeer: parts.findPeer,
      nowMs: this.runtime.nowMs(),
    };
    return checkParent(request, request.strategy, context);
  }

  /** It must pass the limits as one order, so that slicing is no way around them. */
  accept(order: Order, requester: Requester): void {
    const parent = { ...order, work: workOf(order) };
    const price = max(order.price, firingPriceOf(order) ?? ZERO);
    const refusal =
      this.books.catalog.get(order.symbolId) && this.parts.risk.admit({ ...order, price });
    this.books.journal.report(parent, requester);
    if (refusal) return this.decline(parent, refusal, requester);
    this.books.update(moveTo(parent, 'ROUTING', order.createdAtMs));
    this.checkWorth(parent, requester);
  }

  cancel(parent: Order): void {
    this.books.update(requestCancel(parent, this.runtime.nowMs()));
    this.worker.work(parent.clientOrderId);
  }

  /** Where its own prices do not bound its notional, it stays ROUTING until a quote does. */
  private checkWorth(order: Order, requester?: Requester): void {
    const onVerdict = (refusal?: Refusal): void => {
      const parent = this.books.orders.get(order.clientOrderId);
      if (parent?.status !== 'ROUTING') return;
      if (refusal) return this.decline(parent, refusal, requester);
      this.books.update(rest(parent, this.runtime.nowMs()));
      this.worker.work(parent.clientOrderId);
    };
    const isBounded =
      firingPriceOf(order) !== undefined || (order.side === 'BUY' && order.price.gt(ZERO));
    if (isBounded || !this.books.catalog.get(order.symbolId)) onVerdict();
    // Without its price, since a collar is for each child to meet when it is sent.
    else this.parts.risk.checkPrice({ ...order, price: ZERO }, onVerdict);
  }

  private decline(parent: Order, refusal: Refusal, requester?: Requester): void {
    this.books.update(reject(parent, refusal, this.runtime.nowMs()));
    if (requester)
      this.books.journal.afterCommit(() => refuse(requester, refusal, parent.clientOrderId));
  }

  private track(parent: Order): void {
    const { clientOrderId } = parent;
    const isWanted = isUnsettled(parent);
    if (isWanted === this.unsettledIds.has(clientOrderId)) return;
    const listings = listingsOf(parent, this.parts.exchangeId, this.parts.findPeer);
    const sets = listings.map(({ instrument }) => this.idsOf(instrument.symbolId));
    for (const ids of [this.unsettledIds, ...sets]) {
      if (isWanted) ids.add(clientOrderId);
      else ids.delete(clientOrderId);
    }
    if (!this.isTicking) this.tickSoon();
  }

  private idsOf(symbolId: string): Set<string> {
    const ids = this.idsBySymbol.get(symbolId) ?? new Set();
    this.idsBySymbol.set(symbolId, ids);
    return ids;
  }

  private tickSoon(): void {
    this.isTicking = this.unsettledIds.size > 0;
    if (!this.isTicking) return;
    this.runtime.after(TICK_MS, () => {
      this.workAll(this.unsettledIds);
      this.tickSoon();
    });
  }

  private workAll(ids: Iterable<string>): void {
    for (const clientOrderId of [...ids]) this.worker.work(clientOrderId);
  }
}

/** Of an order whose own amount trades when a fixed stop fires. */
function firingPriceOf({ strategy }: Order): Decimal | undefined {
  return strategy && strategy.type !== 'BRACKET' && 'stopPrice' in strategy
    ? strategy.stopPrice
    : undefined;
}
