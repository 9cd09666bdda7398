import { type Decimal, decimal, ONE, pnlOf, symbolIdOf } from '#domain';
import { defineMarket, type Exchange, type Market, settleAssetOf } from '#matching';
import { SimulatorInputError } from '../api/fields.schema.js';
import type { Settings } from '../api/options.schema.js';
import type { FloorContext } from './account-recorder.js';
import type { ListedMarket, PositionRecord, Update } from './records.js';
import type { MarketSpec, SimulatedVenue, Wire } from './simulated-venue.js';
import { TradingAccount } from './trading-account.js';
import type { VenueClock } from './venue-clock.js';

const STARTING_PRICES = { BTC: decimal('50000'), ETH: decimal('3000') };

export interface Quote {
  readonly price: Decimal;
  readonly bid: Decimal;
  readonly ask: Decimal;
  /** At the bid, and at the ask. */
  readonly amount: Decimal;
  readonly isTrading: boolean;
}

/** The markets and accounts of one simulator. */
export class TradingFloor implements FloorContext {
  readonly markets: readonly ListedMarket[];
  readonly accounts: readonly TradingAccount[];
  private readonly updates: Update[] = [];
  private readonly publishedPrices = new Map<ListedMarket, Decimal>();
  private sequence = 0;

  constructor(
    readonly venue: SimulatedVenue,
    readonly clock: VenueClock,
    settings: Settings,
  ) {
    const markets = venue.markets.map((spec) => list(spec, settings));
    this.markets = markets;
    for (const market of markets) this.publishedPrices.set(market, market.price);
    this.accounts = Array.from(
      { length: settings.accounts },
      (_, index) => new TradingAccount(index, markets, settings, this),
    );
    // Starting balances are no news.
    this.updates.length = 0;
  }

  market(key: string): ListedMarket {
    const market = this.markets.find(({ symbol }) => symbol === key);
    if (market !== undefined) return market;
    const keys = this.markets.map(({ symbol }) => symbol).join(', ');
    throw new SimulatorInputError(`market: "${key}" is not one of ${keys}`);
  }

  account(index: number): TradingAccount {
    const account = this.accounts[index];
    if (account !== undefined) return account;
    throw new SimulatorInputError(`account: must be from 0 to ${this.accounts.length - 1}`);
  }

  /** The market's own, without the accounts' orders. */
  quote(market: ListedMarket): Quote {
    const { price, tick, depth, isTrading } = this.account(0).stateOf(market);
    return {
      price,
      bid: price.minus(tick),
      ask: price.plus(tick),
      amount: depth.amount,
      isTrading,
    };
  }

  unrealizedPnlOf(position: PositionRecord): Decimal {
    return pnlOf(position.market, position, this.account(0).stateOf(position.market).price);
  }

  /** An asset that is no market's base counts as a dollar. */
  usdPriceOf(asset: string): Decimal {
    const market = this.markets.find(({ base }) => base === asset);
    return market === undefined ? ONE : this.quote(market).price;
  }

  runEverywhere(operation: (exchange: Exchange) => unknown): void {
    for (const account of this.accounts) account.run(operation);
  }

  nextSequence(): number {
    return ++this.sequence;
  }

  onUpdate(update: Update): void {
    this.updates.push(update);
  }

  /** Hands the wire what has changed since the last call. */
  publish(wire: Wire): void {
    for (const update of this.updates.splice(0)) wire.onUpdate(update);
    for (const [market, published] of this.publishedPrices) {
      const { price } = this.account(0).stateOf(market);
      if (price.eq(published)) continue;
      this.publishedPrices.set(market, price);
      wire.onPrice(market);
    }
  }
}

function list(spec: MarketSpec, settings: Settings): ListedMarket & Market {
  const { venueSymbol, segment, maxAmount, expiryMs } = spec;
  const market = defineMarket({
    ...spec,
    symbol: spec.key ?? symbolIdOf('', spec).slice('_'.length),
    price: STARTING_PRICES[spec.base],
    volatility: decimal(String(settings.volatility)),
    isHedged: settings.hedgeMode && spec.canHedge,
  });
  return { ...market, venueSymbol, segment, maxAmount, expiryMs, settle: settleAssetOf(market) };
}
