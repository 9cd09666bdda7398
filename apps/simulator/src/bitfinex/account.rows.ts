import { type Decimal, decimal, sum, ZERO } from '#domain';
import type { Books } from '../core/books.js';
import type { PositionRecord } from '../core/records.js';
import type { WireContext } from '../core/simulated-venue.js';
import { currencyOf } from './markets.js';
import { type Row, rowOf } from './wire.js';

const COLLATERAL = 'USDT';
/** Of the starting USDT. The rest is in the exchange wallet. */
const STARTING_SHARES = { derivatives: decimal('0.5'), margin: ZERO };

export interface Wallet {
  readonly type: 'exchange' | 'margin';
  readonly currency: string;
  readonly total: Decimal;
  readonly locked: Decimal;
}

interface Tally {
  readonly lastPlace: number;
  readonly gain: Decimal;
}

/** Splits the matching engine's one balance for each asset into Bitfinex's wallets. */
export class Wallets {
  private readonly tallies = new WeakMap<object, Tally>();

  constructor(private readonly context: WireContext) {}

  of(books: Books): Wallet[] {
    const backing = (['derivatives', 'margin'] as const).map((each) => this.backing(books, each));
    const exchange = [...books.balances.values()].map(({ asset, total, locked }): Wallet => {
      const elsewhere = asset === COLLATERAL ? backing : [];
      return {
        type: 'exchange',
        currency: currencyOf(asset, 'exchange'),
        total: total.minus(sum(elsewhere.map((wallet) => wallet.total))),
        locked: locked.minus(sum(elsewhere.map((wallet) => wallet.locked))),
      };
    });
    return [...exchange, ...backing];
  }

  private backing(books: Books, segment: keyof typeof STARTING_SHARES): Wallet {
    const start = STARTING_SHARES[segment].times(
      this.context.settings.balances[COLLATERAL] ?? ZERO,
    );
    const positions = [...books.positions.values()].filter((p) => p.market.segment === segment);
    return {
      type: 'margin',
      currency: currencyOf(COLLATERAL, segment),
      total: start.plus(this.gainOf(books, segment)),
      locked: sum(positions.map(({ margin, orderMargin }) => margin.plus(orderMargin))),
    };
  }

  private gainOf(books: Books, segment: string): Decimal {
    const { executions } = books.history(segment);
    const before = this.tallies.get(executions) ?? { lastPlace: -1, gain: ZERO };
    let { lastPlace, gain } = before;
    for (const [place, execution] of executions.newestFirst()) {
      if (place <= before.lastPlace) break;
      lastPlace = Math.max(lastPlace, place);
      gain = gain
        .plus(execution.kind === 'fill' ? execution.realizedPnl : ZERO)
        .minus(execution.fee);
    }
    this.tallies.set(executions, { lastPlace, gain });
    return gain;
  }
}

/** On the stream, what is available is null until the client asks for it with `calc`. */
export function walletRow({ type, currency, total, locked }: Wallet, isCalculated: boolean): Row {
  return [type, currency, total, 0, isCalculated ? total.minus(locked) : null, null, null];
}

/** As with a wallet, the stream leaves out the profit until it is asked for. */
export function positionRow(
  { floor }: WireContext,
  position: PositionRecord,
  isCalculated: boolean,
): Row {
  const { market, quantity } = position;
  const profit = floor.unrealizedPnlOf(position);
  return rowOf(20, {
    0: market.venueSymbol,
    1: quantity.eq(ZERO) ? 'CLOSED' : 'ACTIVE',
    2: quantity,
    3: position.entryPrice,
    ...{ 4: 0, 5: 0 },
    ...(isCalculated && { 6: profit, 8: 0, 9: position.leverage, 13: position.updatedAtMs }),
    11: floor.markets.indexOf(market) + 1,
    15: market.segment === 'derivatives' ? 1 : 0,
    17: position.margin,
  });
}
