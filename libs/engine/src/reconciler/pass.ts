import {
  type Balance,
  type Exposure,
  type Instrument,
  type Order,
  type Position,
  positionKeyOf,
  type VenueFillReport,
  venueKeyOf,
  type VenueOrderReport,
  ZERO,
} from '#domain';
import type { Books } from '../books/books.js';
import type { HistoryQuery, Listing, Venue } from '../ports/venue.port.js';
import type { Runtime } from '../runtime.js';
import { forEachInSlices, ITEMS_PER_SLICE } from '../slices.js';
import type { VenueNews } from '../trading/venue-news.js';
import { isUnlisted } from './comparison.js';
import { HoldingsAudit, type Reading } from './holdings-audit.js';
import { type Inquiry, isInDoubt } from './inquiry.js';

/** Covers the error in our estimate of the venue's clock. A fill read twice is booked once. */
const CURSOR_OVERLAP_MS = 15_000;
/** With more orders than this to ask about, one read of recent history is cheaper. */
const MOST_SINGLE_LOOKUPS = 10;

export interface PassResult {
  /** What could not be read or booked in full. Empty if the books are in step. */
  readonly gaps: readonly string[];
  readonly needsSecondLook: boolean;
}

/** One comparison of the whole account with the venue. What it finds enters as ordinary news. */
export class Pass {
  private readonly balanceAudit: HoldingsAudit;
  private readonly positionAudit: HoldingsAudit;
  /** When an order last changed in each instrument, on the venue's clock. */
  private readonly activeAtMs = new Map<string, number>();
  private hasDroppedNews = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: { news: VenueNews; inquiry: Inquiry },
    private fillCursorMs: number | undefined,
  ) {
    this.balanceAudit = new HoldingsAudit(books.holdings.expectedBalances, books.journal);
    this.positionAudit = new HoldingsAudit(
      books.holdings.expectedPositions,
      books.journal,
      (key, ours, theirs) => {
        const instrument = books.catalog.get(key.replace(/:(LONG|SHORT)$/, ''));
        if (instrument) books.holdings.reprice(instrument, ours, theirs.entryPrice);
      },
    );
    books.watch(({ order }) => this.activeAtMs.set(order.symbolId, venue.nowMs()));
  }

  noteDroppedNews(): void {
    this.hasDroppedNews = true;
  }

  /** Rejects if a read fails. What was read before that is still booked. */
  async run(isAfterGap: boolean): Promise<PassResult> {
    const { venue } = this;
    const reading = await this.runtime.run(() => this.begin());
    const ordersBefore = this.books.orders.open();
    const query = this.historyQuery(reading, ordersBefore);
    // Holdings first, so that the fills read afterwards include all that these figures do.
    const [balances, positions] = await Promise.all([venue.listBalances(), venue.listPositions()]);
    const [open, fills] = await Promise.all([venue.listOpenOrders(), venue.listFills(query)]);
    // Profit depends on the order of trades. Venues list the newest first, and a fill would have to
    // wait if its order's venue id were not known yet.
    await this.book(open.items);
    await this.book(byTime(fills.items));

    const unlistedIds = await this.findUnlisted(ordersBefore, open);
    let doubtful = await this.findDoubtful(unlistedIds);
    const { strays } = this.parts.news;
    if (isAfterGap || doubtful.length + strays.size > MOST_SINGLE_LOOKUPS) {
      await this.book(byTime((await venue.listRecentOrders(query)).items));
      doubtful = await this.findDoubtful(unlistedIds);
    }
    await this.parts.inquiry.askAbout(doubtful, strays.all());
    await this.drainInbox();

    const lists = { balances, positions, 'open orders': open, fills };
    return this.runtime.run(() => this.conclude(lists, reading));
  }

  private begin(): Reading {
    this.hasDroppedNews = false;
    const { readLagMs } = this.venue.capabilities;
    return { startedAtMs: this.runtime.nowMs(), venueStartedAtMs: this.venue.nowMs(), readLagMs };
  }

  private historyQuery({ venueStartedAtMs }: Reading, open: readonly Order[]): HistoryQuery {
    // A new account starts from now: earlier trades are in its balances, not in our books.
    const sinceMs = this.fillCursorMs ?? venueStartedAtMs;
    if (this.fillCursorMs === undefined) this.moveCursor(sinceMs);
    for (const [id, atMs] of this.activeAtMs) if (atMs < sinceMs) this.activeAtMs.delete(id);
    const symbolIds = new Set(this.activeAtMs.keys());
    for (const { symbolId } of open) symbolIds.add(symbolId);
    for (const { symbolId } of this.books.holdings.positions.open()) symbolIds.add(symbolId);
    const activeInstruments: Instrument[] = [...symbolIds].flatMap(
      (symbolId) => this.books.catalog.get(symbolId) ?? [],
    );
    return { sinceMs, activeInstruments };
  }

  private async book(news: readonly (VenueOrderReport | VenueFillReport)[]): Promise<void> {
    for (let start = 0; start < news.length; start += ITEMS_PER_SLICE) {
      const part = news.slice(start, start + ITEMS_PER_SLICE);
      await this.runtime.run(() => part.forEach((each) => this.parts.news.onPolled(each)));
      await this.drainInbox();
    }
  }

  private async findUnlisted(
    ours: readonly Order[],
    open: Listing<VenueOrderReport>,
  ): Promise<Set<string>> {
    const [listedKeys, unlistedIds] = [new Set<string>(), new Set<string>()];
    if (!open.isComplete) return unlistedIds;
    await forEachInSlices(this.runtime, open.items, (each) => listedKeys.add(venueKeyOf(each)));
    await forEachInSlices(this.runtime, ours, (order) => {
      if (isUnlisted(order, listedKeys)) unlistedIds.add(order.clientOrderId);
    });
    return unlistedIds;
  }

  private async findDoubtful(unlistedIds: ReadonlySet<string>): Promise<Order[]> {
    const doubtful: Order[] = [];
    await forEachInSlices(this.runtime, this.books.orders.open(), (order) => {
      if (unlistedIds.has(order.clientOrderId) || isInDoubt(order)) doubtful.push(order);
    });
    return doubtful;
  }

  private drainInbox(): Promise<void> {
    return new Promise((resolve) => {
      this.runtime.step(() => this.books.inbox.post({ apply: resolve, fail: resolve }));
    });
  }

  private conclude(lists: Lists, reading: Reading): PassResult {
    const { balances, positions, fills } = lists;
    const { holdings } = this.books;
    const asOfMs = reading.venueStartedAtMs - reading.readLagMs;
    if (balances.isComplete) holdings.balances.applyWholeList(balances.items, asOfMs);
    if (positions.isComplete) holdings.positions.applyWholeList(positions.items, asOfMs);

    if (fills.isComplete && !this.hasDroppedNews) {
      const unbooked = this.parts.news.strays.all().filter((stray) => stray.fills.size > 0);
      this.moveCursor(Math.min(asOfMs - CURSOR_OVERLAP_MS, ...unbooked.map((each) => each.timeMs)));
      if (unbooked.length === 0) this.audit(lists, reading);
    }
    const gaps = Object.entries(lists).filter(([, list]) => !list.isComplete);
    return {
      gaps: [...gaps.map(([name]) => name), ...(this.hasDroppedNews ? ['stored orders'] : [])],
      needsSecondLook: this.balanceAudit.hasSuspicions || this.positionAudit.hasSuspicions,
    };
  }

  /** Positions first, and never without them: their entry prices bear on the balances. */
  private audit({ balances, positions }: Lists, reading: Reading): void {
    if (!positions.isComplete) return;
    const byKey = positions.items.map((each) => [positionKeyOf(each), each] as const);
    this.positionAudit.run(new Map(byKey), reading);
    if (!balances.isComplete) return;
    const totals = balances.items.map(({ asset, total }): [string, Exposure] => [
      asset,
      { quantity: total, entryPrice: ZERO },
    ]);
    this.balanceAudit.run(new Map(totals), reading);
  }

  private moveCursor(toMs: number): void {
    if (toMs <= (this.fillCursorMs ?? -Infinity)) return;
    this.fillCursorMs = this.books.journal.next.fillCursorMs = toMs;
  }
}

function byTime<News extends { readonly timeMs: number }>(news: readonly News[]): News[] {
  return news.toSorted((a, b) => a.timeMs - b.timeMs);
}

type Lists = {
  readonly balances: Listing<Balance>;
  readonly positions: Listing<Position>;
  readonly 'open orders': Listing<VenueOrderReport>;
  readonly fills: Listing<VenueFillReport>;
};
