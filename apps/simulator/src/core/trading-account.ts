import {
  type Decimal,
  invariant,
  type PositionSide,
  settleValueOf,
  type Side,
  ZERO,
} from '#domain';
import {
  draftOrder,
  Exchange,
  type Market,
  type MatchEvent,
  type MatchOrder,
  MatchRefusal,
  type OrderAmendment,
  type OrderRequest,
  seededRandom,
} from '#matching';
import type { Settings } from '../api/options.schema.js';
import { AccountRecorder, type Cause, type FloorContext } from './account-recorder.js';
import type { Books } from './books.js';
import type { FundingRecord, ListedMarket, OrderRecord, Update } from './records.js';

/** Beyond 2^53, so that a client that reads an id as a float is found out. */
const FIRST_ID = 1_700_000_000_000_000_001n;
const IDS_PER_ACCOUNT = 10n ** 15n;

export type OrderOutcome = OrderRecord | MatchRefusal;

/** One account, with a matching engine of its own: accounts never trade with each other. */
export class TradingAccount {
  private readonly exchange: Exchange;
  private readonly recorder: AccountRecorder;
  private events: readonly MatchEvent[] = [];
  /** For what the matching engine never sees. Counts down from the end of the account's range. */
  private spareId: bigint;

  constructor(
    readonly index: number,
    markets: readonly Market[],
    private readonly settings: Settings,
    private readonly context: FloorContext,
  ) {
    const nextId = FIRST_ID + BigInt(index) * IDS_PER_ACCOUNT;
    this.spareId = nextId + IDS_PER_ACCOUNT;
    this.exchange = new Exchange({
      nowMs: () => context.clock.nowMs(),
      // Every account draws the same numbers, and so sees the same prices.
      random: seededRandom(settings.seed),
      onEvents: (events) => (this.events = events),
      historyLimit: 1,
      state: { nextId, markets },
    });
    this.recorder = new AccountRecorder(index, context, this.exchange);
    for (const [asset, amount] of Object.entries(settings.balances)) this.deposit(asset, amount);
  }

  get truth(): Books {
    return this.recorder.truth;
  }

  /** What REST reads must show. */
  get visible(): Books {
    return this.recorder.lagged.read();
  }

  setReadLag(lagMs: number): void {
    this.recorder.lagged.setLag(lagMs);
  }

  /** Runs one operation of the matching engine, and records what it changed. */
  run<Result>(operation: (exchange: Exchange) => Result, cause: Cause = {}): [Result, Update] {
    const result = operation(this.exchange);
    const { events } = this;
    this.events = [];
    return [result, this.recorder.record(events, cause)];
  }

  stateOf({ symbol }: ListedMarket): Market {
    const market = this.exchange.market(symbol);
    invariant(market, `${symbol} is not listed`);
    return market;
  }

  place(request: OrderRequest, origin: OrderRecord['origin'] = 'api'): OrderOutcome {
    if (!this.settings.reuseClosedClientIds && this.truth.find(undefined, request.clientId)) {
      return new MatchRefusal('DUPLICATE_CLIENT_ID', 'the client id has been used before');
    }
    const outcome = this.change((exchange) => exchange.place(request), { origin });
    if (!this.endsAsCrossing(outcome)) return outcome;
    const draft = draftOrder(request, --this.spareId, this.context.clock.nowMs());
    const order: MatchOrder = { ...draft, status: 'CANCELED' };
    this.events = [{ kind: 'order', order }];
    return this.change(() => order, { origin, cancelReason: 'POST_ONLY' });
  }

  amend({ id }: OrderRecord, amendment: OrderAmendment): OrderOutcome {
    const outcome = this.change((exchange) => exchange.amend(id, amendment));
    if (!this.endsAsCrossing(outcome)) return outcome;
    return this.change((exchange) => exchange.cancel(id), { cancelReason: 'POST_ONLY' });
  }

  cancel({ id }: OrderRecord): OrderOutcome {
    return this.change((exchange) => exchange.cancel(id));
  }

  liquidate(
    market: ListedMarket,
    side: PositionSide | undefined,
    origin: OrderRecord['origin'],
  ): OrderOutcome {
    return this.change((exchange) => exchange.liquidate(market.symbol, side), { origin });
  }

  deposit(asset: string, amount: Decimal): void {
    this.run((exchange) => exchange.deposit(asset, amount));
  }

  chargeFunding(market: ListedMarket, rate: Decimal): void {
    for (const { symbol, quantity, markPrice } of this.exchange.positions()) {
      if (symbol !== market.symbol) continue;
      const side: Side = quantity.gt(ZERO) ? 'BUY' : 'SELL';
      const amount = quantity.abs();
      const value = settleValueOf(market, amount, markPrice);
      const fee = value.times(side === 'BUY' ? rate : rate.neg());
      const venueId = this.context.venue.formatId(String(--this.spareId), market);
      const funding = { venueId, market, markPrice, side, amount, value, fee, rate };
      const executions = ({ sequence, timeMs }: Update): FundingRecord[] => [
        { kind: 'funding', sequence, timeMs, ...funding },
      ];
      this.run((exchange) => exchange.deposit(market.settle, fee.neg()), { executions });
    }
  }

  private change(
    operation: (exchange: Exchange) => MatchOrder | MatchRefusal,
    cause?: Cause,
  ): OrderOutcome {
    const [outcome, update] = this.run(operation, cause);
    if (outcome instanceof MatchRefusal) return outcome;
    const order = update.orders.findLast(({ id }) => id === outcome.id);
    invariant(order, `order ${outcome.id} changed without an event`);
    return order;
  }

  private endsAsCrossing(outcome: OrderOutcome): boolean {
    const isCrossing = outcome instanceof MatchRefusal && outcome.code === 'WOULD_TAKE_LIQUIDITY';
    return isCrossing && this.context.venue.cancelsCrossingPostOnly;
  }
}
