import {
  type Balance,
  FLAT,
  type Instrument,
  type InstrumentCatalog,
  type Position,
  positionKeyOf,
  venueKeyOf,
  ZERO,
} from '#domain';
import type { OrderLocator, VenueEvent } from '#engine';
import { fillKeyOf, uniqueBy } from '../shared/listings.js';
import { CCXT_CAPABILITIES } from './ccxt-capabilities.js';
import type { CcxtLookup } from './ccxt-lookup.js';
import type { CcxtReads } from './ccxt-reads.js';
import type { ListedOrder } from './order.parser.js';

const { readLagMs } = CCXT_CAPABILITIES;
/** Our estimate of the exchange's clock may be ahead of the time of its first fills. */
const CLOCK_ERROR_MS = 1_000;
const MAX_FOLLOWED = 100_000;
/** With more orders gone than this, one read of the history is cheaper than a lookup of each. */
const MOST_SINGLE_LOOKUPS = 3;
const LOOKUPS_PER_SCAN = 10;
/** After so many lookups in vain, an order is left to the engine. */
const MAX_MISSES = 5;

export interface ScanParts {
  readonly reads: CcxtReads;
  readonly lookup: CcxtLookup;
  readonly catalog: InstrumentCatalog;
  venueNowMs(): number;
  emit(event: VenueEvent): void;
}

interface Followed {
  readonly order: OrderLocator;
  /** What was last told of it, so that only changes are. */
  told?: ListedOrder;
  misses: number;
}

/** Reads the account and tells what has changed. What it remembers only spares repeats and reads. */
export class AccountScan {
  private readonly followed = new Map<string, Followed>();
  /** Markets whose fills are awaited, and until when. */
  private readonly trading = new Map<Instrument, number>();
  /** Fills, and orders that have ended, until no read can bring them again. */
  private readonly told = new Map<string, number>();
  private balances = new Map<string, Balance>();
  private positions = new Map<string, Position>();
  private fillsSinceMs?: number;
  private areHoldingsStale = true;

  constructor(private readonly parts: ScanParts) {}

  get isBusy(): boolean {
    return this.followed.size + this.trading.size > 0;
  }

  follow(order: OrderLocator): void {
    const { instrument, venueOrderId } = order;
    if (venueOrderId === undefined) return this.expectFills(instrument);
    const key = venueKeyOf({ symbolId: instrument.symbolId, venueOrderId });
    if (this.followed.has(key) || this.told.has(key) || this.followed.size >= MAX_FOLLOWED) return;
    this.followed.set(key, { order, misses: 0 });
  }

  /** Of the whole account, or else of the markets with orders. Gives the count of new fills. */
  async run(isWhole: boolean): Promise<number> {
    const sinceMs = (this.fillsSinceMs ??= this.parts.venueNowMs() - CLOCK_ERROR_MS);
    const before = new Map(this.followed);
    const busy = [
      ...[...before.values()].map(({ order }) => order.instrument),
      ...this.trading.keys(),
    ];
    const open = await this.parts.reads.openOrders(isWhole ? undefined : distinct(busy));
    for (const report of open.items) before.delete(this.tell(report));
    if (open.isComplete) await this.settle(before);
    const newFills = await this.readFills(sinceMs, isWhole);
    if (isWhole || this.areHoldingsStale || this.trading.size > 0) await this.readHoldings();
    return newFills;
  }

  private async settle(gone: Map<string, Followed>): Promise<void> {
    if (gone.size > MOST_SINGLE_LOOKUPS) {
      const orders = [...gone.values()].map(({ order }) => order);
      const sinceMs = orders.reduce((ms, order) => Math.min(ms, order.createdAtMs), Infinity);
      const instruments = distinct(orders.map(({ instrument }) => instrument));
      const { items } = await this.parts.reads.history(sinceMs - readLagMs, instruments);
      for (const report of items) if (gone.delete(venueKeyOf(report))) this.tell(report);
    }
    for (const [key, entry] of [...gone].slice(0, LOOKUPS_PER_SCAN)) {
      // One order that cannot be read must not hold up the news of all others.
      const lookup = await this.parts.lookup.find(entry.order).catch(() => undefined);
      if (lookup?.kind === 'found') this.tell(lookup.report);
      if ((entry.misses += 1) >= MAX_MISSES) this.followed.delete(key);
    }
  }

  /** Gives the order's key. */
  private tell(report: ListedOrder): string {
    const key = venueKeyOf(report);
    const instrument = this.parts.catalog.get(report.symbolId);
    // A list that lags may still show an order that has ended as open.
    if (instrument === undefined || this.told.has(key)) return key;
    const { venueOrderId, createdAtMs = report.timeMs } = report;
    this.follow({ instrument, venueOrderId, createdAtMs, terms: report });
    const entry = this.followed.get(key);
    const told = entry?.told;
    if (entry !== undefined) entry.told = report;
    if (report.state !== 'OPEN') {
      this.followed.delete(key);
      this.told.set(key, this.parts.venueNowMs());
    }
    if (told !== undefined && gistOf(told) === gistOf(report)) return key;
    if (report.filled.gt(told?.filled ?? ZERO)) this.expectFills(instrument);
    this.areHoldingsStale = true;
    this.parts.emit({ kind: 'order', report });
    return key;
  }

  private expectFills(instrument: Instrument): void {
    this.trading.set(instrument, this.parts.venueNowMs() + readLagMs);
  }

  private async readFills(sinceMs: number, isWhole: boolean): Promise<number> {
    if (!isWhole && this.trading.size === 0) return 0;
    const startedAtMs = this.parts.venueNowMs();
    const instruments = isWhole ? undefined : distinct([...this.trading.keys()]);
    const { items, isComplete } = await this.parts.reads.fills(sinceMs, instruments);
    const fresh = items.filter((fill) => !this.told.has(fillKeyOf(fill)));
    for (const report of fresh.toSorted((a, b) => a.timeMs - b.timeMs)) {
      this.told.set(fillKeyOf(report), report.timeMs);
      this.areHoldingsStale = true;
      this.parts.emit({ kind: 'fill', report });
      const instrument = this.parts.catalog.get(report.symbolId);
      const { venueOrderId, timeMs: createdAtMs } = report;
      if (instrument !== undefined) this.follow({ instrument, venueOrderId, createdAtMs });
    }
    for (const [each, untilMs] of this.trading)
      if (untilMs < startedAtMs) this.trading.delete(each);
    // The engine reads fills with a cursor of its own, so one that is passed over here is not lost.
    if (isWhole) this.moveCursor(startedAtMs - readLagMs * (isComplete ? 1 : 10));
    return fresh.length;
  }

  private moveCursor(toMs: number): void {
    const sinceMs = (this.fillsSinceMs = Math.max(this.fillsSinceMs ?? toMs, toMs));
    for (const [key, timeMs] of this.told) if (timeMs < sinceMs) this.told.delete(key);
  }

  private async readHoldings(): Promise<void> {
    const { reads } = this.parts;
    const asOfMs = this.parts.venueNowMs();
    const [held, open] = await Promise.all([reads.balances(), reads.positions()]);
    this.areHoldingsStale = false;
    const nextBalances = new Map(held.items.map((each) => [each.asset, each]));
    const balances = changesOf(this.balances, nextBalances, { total: ZERO, locked: ZERO });
    this.balances = nextBalances;
    if (balances.length > 0) this.parts.emit({ kind: 'balances', balances, asOfMs });
    if (!open.isComplete) return;
    const nextPositions = new Map(open.items.map((each) => [positionKeyOf(each), each]));
    const positions = changesOf(this.positions, nextPositions, FLAT);
    this.positions = nextPositions;
    if (positions.length > 0) this.parts.emit({ kind: 'positions', positions, asOfMs });
  }
}

function gistOf({ state, filled, amount, price }: ListedOrder): string {
  return [state, filled, amount, price].join();
}

function distinct(instruments: readonly Instrument[]): Instrument[] {
  return uniqueBy(instruments, ({ symbolId }) => symbolId);
}

/** Rows that are new or differ in a field of `empty`, and emptied rows for those that are gone. */
function changesOf<Item extends object>(
  before: ReadonlyMap<string, Item>,
  after: ReadonlyMap<string, Item>,
  empty: Partial<NoInfer<Item>>,
): Item[] {
  const names = Object.keys(empty) as (keyof Item)[];
  const figuresOf = (row?: Item): string => names.map((name) => row?.[name]).join();
  const changed = [...after].filter(([key, row]) => figuresOf(row) !== figuresOf(before.get(key)));
  const gone = [...before].filter(([key]) => !after.has(key));
  return [...changed.map(([, row]) => row), ...gone.map(([, row]) => ({ ...row, ...empty }))];
}
