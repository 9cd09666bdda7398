import {
  type Balance,
  type Instrument,
  invariant,
  type Position,
  type Quote,
  Refusal,
  type RefusalCode,
  type VenueFillReport,
  type VenueOrderReport,
} from '#domain';
import {
  type Amendment,
  type Failure,
  forEachInSlices,
  type HistoryQuery,
  type Listing,
  type Lookup,
  type OrderLocator,
  type Outcome,
  type OutgoingOrder,
  type PlaceOutcome,
  type SendPermit,
  type Venue,
  type VenueEvent,
} from '#engine';
import { type Exchange, type MatchOrder, MatchRefusal } from '#matching';
import type { VenueContext } from '../venue-definition.js';
import { PaperAccount } from './paper-account.js';
import { PAPER_CAPABILITIES } from './paper-capabilities.js';
import { loadRecords } from './paper-loading.js';
import {
  fillsOfOrder,
  fillsSince,
  findOrder,
  finishedOrdersSince,
  lookUp,
} from './paper-queries.js';
import { PaperQuotes, type Sides } from './paper-quotes.js';
import { configuredPricesOf } from './paper-recovery.js';
import type { PaperSettings } from './paper-settings.schema.js';
import { marketKeyOf } from './paper-symbols.js';
import { toBalance, toOrderRequest, toRefusal } from './paper.mapper.js';
import { RealPrices } from './real-prices.js';

/** An exchange inside the daemon. It tells the engine nothing that a crash could undo. */
export class PaperVenue implements Venue {
  readonly capabilities = PAPER_CAPABILITIES;
  private readonly lifetime = new AbortController();
  private readonly quotes: PaperQuotes;
  private readonly prices: RealPrices;
  private account?: PaperAccount;
  private loading?: Promise<PaperAccount>;
  private listener?: (event: VenueEvent) => void;

  constructor(
    private readonly settings: PaperSettings,
    private readonly context: VenueContext,
  ) {
    const synthetic = configuredPricesOf(settings);
    const sidesOf = (market: string): Sides | undefined =>
      synthetic.has(market) || this.prices.isCurrent(market)
        ? this.account?.sidesOf(market)
        : undefined;
    this.prices = new RealPrices(settings, context);
    this.quotes = new PaperQuotes(context, sidesOf, [...synthetic.keys()]);
  }

  /** For tests: moves the market, trades or liquidates, and resolves once the events are out. */
  async control<Result>(operation: (exchange: Exchange) => Result): Promise<Result> {
    const account = await this.open();
    return account.run((exchange) => {
      const result = operation(exchange);
      account.markPositions();
      return result;
    });
  }

  loadInstruments(): Promise<Instrument[]> {
    return this.read(({ exchange, mapper }) => exchange.markets().map((m) => mapper.instrument(m)));
  }

  connect(listener: (event: VenueEvent) => void): void {
    this.listener = listener;
    this.context.clock.soon(() => this.emit({ kind: 'stream-up' }));
  }

  watchQuotes(instruments: readonly Instrument[], listener: (quote: Quote) => void): void {
    if (this.lifetime.signal.aborted) return;
    this.quotes.watch(instruments, listener);
    for (const instrument of instruments) this.prices.demand(marketKeyOf(instrument));
  }

  reconnect(): void {
    this.context.clock.soon(() => {
      this.emit({ kind: 'stream-down', reason: 'reconnecting on request' });
      this.emit({ kind: 'stream-up' });
    });
  }

  async close(): Promise<void> {
    if (this.lifetime.signal.aborted) return;
    this.lifetime.abort(new Error('the paper venue is closed'));
    this.quotes.close();
    await Promise.all([this.prices.close(), this.account?.close()]);
  }

  nowMs(): number {
    return this.context.clock.nowMs();
  }

  newClientId(): string {
    invariant(this.account, 'a paper client id was asked for before instruments loaded');
    return this.account.newClientId();
  }

  isHedged(instrument: Instrument): boolean {
    return this.account?.exchange.market(marketKeyOf(instrument))?.isHedged ?? false;
  }

  place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    return this.command<PlaceOutcome>((account) => {
      if (account.isOverloaded) return notSent('VENUE_UNREACHABLE', 'paper storage is down');
      if (!permit.claim()) return notSent('NEVER_REACHED_VENUE', 'the order was withdrawn');
      this.prices.demand(marketKeyOf(order.instrument));
      const { selfTrade } = this.settings;
      return toOutcome(account, account.exchange.place({ selfTrade, ...toOrderRequest(order) }));
    });
  }

  cancel(order: OrderLocator): Promise<Outcome> {
    return this.change(order, (exchange, id) => exchange.cancel(id));
  }

  amend(order: OrderLocator, { price, amount }: Amendment, permit?: SendPermit): Promise<Outcome> {
    if (permit?.claim() === false)
      return Promise.resolve(notSent('NEVER_REACHED_VENUE', 'the amendment was withdrawn'));
    return this.change(order, (exchange, id) => exchange.amend(id, { price, amount }));
  }

  cancelAll(instrument: Instrument): Promise<Outcome> {
    return this.command<Outcome>(({ exchange }) => {
      exchange.cancelAll(marketKeyOf(instrument));
      return { kind: 'accepted' };
    });
  }

  lookupOrder(order: OrderLocator): Promise<Lookup> {
    return this.read((account) => lookUp(account, order));
  }

  async listOpenOrders(): Promise<Listing<VenueOrderReport>> {
    const { mapper } = await this.open();
    const orders = await this.read(({ exchange }) => exchange.openOrders());
    const items: VenueOrderReport[] = [];
    await forEachInSlices(this.context.clock, orders, (order) => items.push(mapper.order(order)));
    return { items, isComplete: true };
  }

  listRecentOrders({ sinceMs }: HistoryQuery): Promise<Listing<VenueOrderReport>> {
    return this.read((account) => finishedOrdersSince(account, sinceMs));
  }

  listFills({ sinceMs }: HistoryQuery): Promise<Listing<VenueFillReport>> {
    return this.read((account) => fillsSince(account, sinceMs));
  }

  listOrderFills(order: { venueOrderId: string }): Promise<Listing<VenueFillReport>> {
    return this.read((account) => fillsOfOrder(account, order.venueOrderId));
  }

  listBalances(): Promise<Listing<Balance>> {
    return this.list(({ exchange }) => exchange.balances().map(toBalance));
  }

  listPositions(): Promise<Listing<Position>> {
    return this.list((account) => {
      const positions = account.exchange.positions();
      if (positions.length > 0) account.revealPrices();
      return positions.map((position) => account.mapper.position(position));
    });
  }

  private async open(): Promise<PaperAccount> {
    this.lifetime.signal.throwIfAborted();
    return this.account ?? (this.loading ??= this.load());
  }

  private async load(): Promise<PaperAccount> {
    const { settings, context, lifetime } = this;
    try {
      const records = await loadRecords(context, lifetime.signal);
      lifetime.signal.throwIfAborted();
      await this.prices.open();
      lifetime.signal.throwIfAborted();
      this.account = new PaperAccount(
        records,
        settings,
        context,
        (event) => this.emit(event),
        this.quotes,
      );
      this.quotes.tellChanges();
      this.prices.start((market, sides) => {
        if (!lifetime.signal.aborted) this.account?.offer(market, sides);
      });
      return this.account;
    } finally {
      this.loading = undefined;
    }
  }

  private emit(event: VenueEvent): void {
    if (this.lifetime.signal.aborted) return;
    try {
      this.listener?.(event);
    } catch (error) {
      this.context.logger.error({ err: error }, 'a listener failed on a paper event');
    }
  }

  private async read<Answer>(answer: (account: PaperAccount) => Answer): Promise<Answer> {
    const account = await this.open();
    return account.read(() => answer(account));
  }

  private list<Item>(items: (account: PaperAccount) => Item[]): Promise<Listing<Item>> {
    return this.read((account) => ({ items: items(account), isComplete: true }));
  }

  /** Takes effect in the tick of the call or never, which is why a lookup is final at once. */
  private async command<Result>(act: (account: PaperAccount) => Result): Promise<Result | Failure> {
    const { account } = this;
    if (account === undefined || this.lifetime.signal.aborted) {
      return notSent('VENUE_UNREACHABLE', 'the paper venue is not running');
    }
    try {
      return await account.run(() => act(account));
    } catch (error) {
      return { kind: 'unknown', message: error instanceof Error ? error.message : String(error) };
    }
  }

  private change(
    locator: OrderLocator,
    act: (exchange: Exchange, id: string) => MatchOrder | MatchRefusal,
  ): Promise<Outcome> {
    return this.command((account) => {
      const order = findOrder(account.exchange, locator);
      const unknown = new MatchRefusal('UNKNOWN_ORDER', 'the paper venue has no such order');
      return toOutcome(account, order === undefined ? unknown : act(account.exchange, order.id));
    });
  }
}

function toOutcome({ mapper }: PaperAccount, result: MatchOrder | MatchRefusal): PlaceOutcome {
  if (result instanceof MatchRefusal) return { kind: 'refused', refusal: toRefusal(result) };
  return { kind: 'accepted', venueOrderId: result.id, report: mapper.order(result) };
}

function notSent(code: RefusalCode, message: string): Failure {
  return { kind: 'not-sent', refusal: new Refusal(code, message) };
}
