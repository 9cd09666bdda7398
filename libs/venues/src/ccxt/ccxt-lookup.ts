import { sum, type VenueFillReport, ZERO } from '#domain';
import type { Clock, Listing, Lookup, OrderLocator } from '#engine';
import { keepOnly } from '../shared/listings.js';
import { ABSENT, ambiguous, found } from '../shared/lookups.js';
import { CCXT_CAPABILITIES } from './ccxt-capabilities.js';
import type { CcxtClient } from './ccxt-client.js';
import type { CcxtMarkets } from './ccxt-markets.js';
import type { CcxtReads } from './ccxt-reads.js';
import { fillOfEndedOrder, type ListedOrder } from './order.parser.js';
import { UnsettledOrders } from './unsettled-orders.js';

/** Covers the error in our estimate of the exchange's clock, and times given in seconds. */
const CLOCK_MARGIN_MS = 5_000;
/** Lists are read from earlier still, for an exchange whose clock cannot be measured. */
const SEARCH_MARGIN_MS = 60_000;
const MAX_ORDERS_BEHIND_FILLS = 10;

interface LookupOptions {
  readonly clock: Clock;
  /** Whether an order that is listed without our client id is therefore not ours. */
  readonly areClientIdsListed: boolean;
  /** How long after it was made an order may come into being at the exchange. */
  readonly bookingMs: number;
}

/** All that the exchange shows of one market since an order was made. */
interface Records {
  readonly orders: readonly ListedOrder[];
  readonly fills: readonly VenueFillReport[];
}

/** Finds one order. Few exchanges search by client id, so it is looked for in their lists. */
export class CcxtLookup {
  readonly unsettled = new UnsettledOrders();

  constructor(
    private readonly client: CcxtClient,
    private readonly parts: { reads: CcxtReads; markets: CcxtMarkets },
    private readonly options: LookupOptions,
  ) {}

  async find(order: OrderLocator): Promise<Lookup> {
    if (this.parts.markets.marketOf(order.instrument) === undefined) {
      return ambiguous('ccxt cannot ask about a market that is delisted');
    }
    if (order.venueOrderId === undefined) this.unsettled.add(order);
    const lookup = await this.search(order);
    const ageMs = this.options.clock.nowMs() - order.createdAtMs;
    if (lookup.kind === 'absent' && ageMs > this.parts.reads.unfilledKeptMs(order.instrument)) {
      return ambiguous('the exchange forgets an order this old that ended without a fill');
    }
    if (lookup.kind !== 'found') return lookup;
    this.unsettled.settle(order.venueClientId);
    const { venueClientId = order.venueClientId } = lookup.report;
    return found({ ...lookup.report, venueClientId });
  }

  async fillsOf(order: OrderLocator & { venueOrderId: string }): Promise<Listing<VenueFillReport>> {
    const { reads } = this.parts;
    if (!reads.hasFills) {
      const lookup = await this.find(order);
      const items = lookup.kind === 'found' ? fillOfEndedOrder(lookup.report) : [];
      return { items, isComplete: items.length > 0 };
    }
    const sinceMs = this.madeAtMs(order) - SEARCH_MARGIN_MS;
    const fills = await reads.fills(sinceMs, [order.instrument]);
    return keepOnly(fills, (fill) => fill.venueOrderId === order.venueOrderId);
  }

  private async search(order: OrderLocator): Promise<Lookup> {
    const { reads } = this.parts;
    const { instrument, venueOrderId, venueClientId } = order;
    const isIt = (listed: ListedOrder): boolean =>
      venueOrderId === undefined
        ? listed.venueClientId === venueClientId
        : listed.venueOrderId === venueOrderId;
    const fetched =
      venueOrderId && (await reads.order(instrument, venueOrderId, order.terms?.side));
    if (fetched) return found(fetched);

    // In the order in which an order moves through them, so that it cannot slip between two.
    const sinceMs = this.madeAtMs(order) - SEARCH_MARGIN_MS;
    const open = await reads.openOrders([instrument]);
    const resting = open.items.find(isIt);
    if (resting !== undefined) return found(resting);
    const history = await reads.history(sinceMs, [instrument]);
    const ended = history.items.find(isIt);
    if (ended !== undefined) return found(ended);
    const fills = await reads.fills(sinceMs, [instrument]);

    const isComplete = open.isComplete && history.isComplete && fills.isComplete;
    const records = { orders: [...open.items, ...history.items], fills: fills.items };
    if (!isComplete) return ambiguous("the exchange's lists could not be read in full");
    if (!reads.hasFills && !reads.hasHistory) return ambiguous('the exchange lists no history');
    return venueOrderId === undefined
      ? this.searchByTerms(order, records)
      : this.inferEnd({ ...order, venueOrderId }, records);
  }

  private async searchByTerms(order: OrderLocator, records: Records): Promise<Lookup> {
    const { reads } = this.parts;
    const orders = new Map(records.orders.map((each) => [each.venueOrderId, each]));
    const unexplained = new Set(
      records.fills
        .filter((fill) => !orders.has(fill.venueOrderId) && this.couldHaveTraded(order, fill))
        .map((fill) => fill.venueOrderId),
    );
    for (const id of [...unexplained].slice(0, MAX_ORDERS_BEHIND_FILLS)) {
      const behind = await reads.order(order.instrument, id, order.terms?.side);
      if (behind === undefined) continue;
      if (behind.venueClientId === order.venueClientId) return found(behind);
      orders.set(id, behind);
      unexplained.delete(id);
    }
    if (unexplained.size > 0) {
      return ambiguous(`the fills of order ${[...unexplained].join(', ')} could be its own`);
    }
    const alike = [...orders.values()].filter((each) => this.couldBe(order, each));
    const [only] = alike;
    if (only === undefined) return ABSENT;
    if (alike.length === 1 && this.mustBe(order, only)) {
      this.unsettled.match(order, only.venueOrderId);
      return found(only);
    }
    const ids = alike.map(({ venueOrderId }) => venueOrderId).join(', ');
    return ambiguous(`it may be order ${ids}, but no client id says so`);
  }

  /** An order that was accepted and is no longer open has ended, with what its fills add up to. */
  private inferEnd(order: OrderLocator & { venueOrderId: string }, records: Records): Lookup {
    const { reads } = this.parts;
    const { instrument, venueOrderId, terms } = order;
    const ageMs = this.options.clock.nowMs() - order.createdAtMs;
    const mayStillShow = ageMs < this.options.bookingMs + CCXT_CAPABILITIES.readLagMs;
    const wouldBeListed = reads.canFetchOrder || reads.hasCancelHistory;
    if (wouldBeListed || mayStillShow || terms === undefined) return ABSENT;
    const own = records.fills.filter((fill) => fill.venueOrderId === venueOrderId);
    const filled = sum(own.map(({ amount }) => amount));
    return found({
      symbolId: instrument.symbolId,
      venueOrderId,
      filled,
      side: terms.side,
      amount: terms.amount,
      price: terms.price,
      timeInForce: 'GOOD_TILL_CANCEL',
      instructions: [],
      state: filled.gte(terms.amount) ? 'FILLED' : 'CANCELED',
      timeMs: this.client.venueClock.nowMs(),
    });
  }

  private couldHaveTraded(order: OrderLocator, fill: VenueFillReport): boolean {
    const { terms } = order;
    if (fill.origin !== undefined || this.isAnother(order, fill.venueOrderId)) return false;
    if (fill.timeMs < this.madeAtMs(order) - CLOCK_MARGIN_MS) return false;
    if (terms === undefined) return true;
    const isWithinLimit =
      terms.side === 'BUY' ? fill.price.lte(terms.price) : fill.price.gte(terms.price);
    const fitsPrice = isWithinLimit || terms.price.eq(ZERO);
    return fill.side === terms.side && fill.amount.lte(terms.amount) && fitsPrice;
  }

  /** What a row leaves out rules nothing out. */
  private couldBe(order: OrderLocator, listed: ListedOrder): boolean {
    const { terms } = order;
    if (this.options.areClientIdsListed || listed.venueClientId !== undefined) return false;
    if (listed.origin !== undefined || this.isAnother(order, listed.venueOrderId)) return false;
    if ((listed.createdAtMs ?? Infinity) < this.madeAtMs(order) - CLOCK_MARGIN_MS) return false;
    if (terms === undefined) return true;
    const fitsPrice = [terms.price, listed.price].some((price) => price.eq(ZERO));
    const fitsAmount = listed.amount.eq(ZERO) || listed.amount.lte(terms.amount);
    return listed.side === terms.side && fitsAmount && (fitsPrice || listed.price.eq(terms.price));
  }

  private mustBe(order: OrderLocator, listed: ListedOrder): boolean {
    const { bookingMs } = this.options;
    const { terms } = order;
    const isInTime = (listed.createdAtMs ?? Infinity) <= this.madeAtMs(order) + bookingMs;
    const isExact = terms && listed.amount.eq(terms.amount) && listed.price.eq(terms.price);
    return isInTime && isExact === true && !this.unsettled.hasTwin(order, bookingMs);
  }

  private isAnother(order: OrderLocator, venueOrderId: string): boolean {
    const isMatched = this.unsettled.isMatchedToAnother(order, venueOrderId);
    return isMatched || order.isAnother?.(venueOrderId) === true;
  }

  /** On the exchange's clock. */
  private madeAtMs({ createdAtMs }: OrderLocator): number {
    return createdAtMs + this.client.venueClock.nowMs() - this.options.clock.nowMs();
  }
}
