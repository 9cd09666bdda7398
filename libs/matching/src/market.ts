import {
  type Decimal,
  decimal,
  floorTo,
  type InstrumentType,
  invariant,
  max,
  notionalOf,
  ONE,
  ZERO,
} from '#domain';

/** What the synthetic market offers on each side, anew at every step. */
interface Depth {
  readonly levels: number;
  /** At each level. */
  readonly amount: Decimal;
  readonly spacingTicks: number;
}

export interface Market {
  /** Any name that is unique within the exchange. */
  readonly symbol: string;
  readonly type: InstrumentType;
  readonly base: string;
  readonly quote: string;
  readonly isInverse: boolean;
  /** What an amount of 1 stands for: base asset, or quote asset if inverse. 1 for spot. */
  readonly contractSize: Decimal;
  readonly tick: Decimal;
  readonly step: Decimal;
  readonly minAmount: Decimal;
  /** In the quote asset. */
  readonly minNotional: Decimal;
  /** Fractions of a fill's value. Negative for a rebate. */
  readonly makerFee: Decimal;
  readonly takerFee: Decimal;
  /** Spot only. RECEIVED charges a buy in the base asset. */
  readonly feeIn: 'QUOTE' | 'RECEIVED';
  readonly leverage: Decimal;
  /** Whether the account keeps a long and a short leg. */
  readonly isHedged: boolean;
  /** The mark price. The market quotes one tick either side of it. */
  readonly price: Decimal;
  /** The standard deviation of one step, as a fraction of the price. */
  readonly volatility: Decimal;
  readonly depth: Depth;
  readonly isTrading: boolean;
}

type RequiredTerm = 'symbol' | 'type' | 'base' | 'quote' | 'tick' | 'step' | 'price';

export type MarketInput = Pick<Market, RequiredTerm> &
  Partial<Omit<Market, RequiredTerm | 'depth'>> & { readonly depth?: Partial<Depth> };

const DEFAULT_LEVELS = 20;
const DEFAULT_LEVEL_NOTIONAL = decimal('1000000');
const DEFAULT_LEVERAGE = decimal('10');

/** Unless told otherwise a market is still, free of fees, linear, one-way and deep. */
export function defineMarket(input: MarketInput): Market {
  const { symbol, type, base, quote, tick, step, price, depth } = input;
  invariant(isValidPrice(input, price), `${symbol} needs a price on its tick, and above one tick`);
  const isSpot = type === 'SPOT';
  const contract = {
    isInverse: !isSpot && input.isInverse === true,
    contractSize: isSpot ? ONE : (input.contractSize ?? ONE),
  };
  const levelAmount = DEFAULT_LEVEL_NOTIONAL.div(notionalOf(contract, ONE, price));
  return {
    symbol,
    type,
    base,
    quote,
    tick,
    step,
    price,
    ...contract,
    minAmount: input.minAmount ?? step,
    minNotional: input.minNotional ?? ZERO,
    makerFee: input.makerFee ?? ZERO,
    takerFee: input.takerFee ?? ZERO,
    feeIn: input.feeIn ?? 'QUOTE',
    leverage: isSpot ? ONE : (input.leverage ?? DEFAULT_LEVERAGE),
    isHedged: !isSpot && input.isHedged === true,
    volatility: input.volatility ?? ZERO,
    depth: {
      levels: depth?.levels ?? DEFAULT_LEVELS,
      amount: max(step, floorTo(depth?.amount ?? levelAmount, step)),
      spacingTicks: depth?.spacingTicks ?? 1,
    },
    isTrading: input.isTrading ?? true,
  };
}

/** Whether a market can stand at this price. Its bid, one tick below, must be above zero. */
export function isValidPrice({ tick }: Pick<Market, 'tick'>, price: Decimal): boolean {
  return price.gt(tick) && isMultiple(price, tick);
}

export function nearestValidPrice({ tick }: Pick<Market, 'tick'>, price: Decimal): Decimal {
  return max(tick.plus(tick), floorTo(price, tick));
}

export function isMultiple(value: Decimal, increment: Decimal): boolean {
  return value.mod(increment).eq(ZERO);
}

export function settleAssetOf(market: Market): string {
  return market.isInverse ? market.base : market.quote;
}
