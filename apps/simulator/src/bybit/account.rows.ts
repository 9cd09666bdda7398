import { type Decimal, decimal, FLAT, type PositionSide, settleValueOf, sum, ZERO } from '#domain';
import type { Books } from '../core/books.js';
import type { ListedMarket, PositionRecord } from '../core/records.js';
import type { TradingFloor } from '../core/trading-floor.js';
import { LAUNCH_TIME } from './market.rows.js';
import { POSITION_SIDE_BY_INDEX, sideOf } from './order.rows.js';

const MAINTENANCE_RATE = decimal('0.005');

export function untouchedPosition(
  market: ListedMarket,
  positionSide?: PositionSide,
): PositionRecord {
  const { symbol, leverage } = market;
  const zeros = { realizedPnl: ZERO, margin: ZERO, orderMargin: ZERO, updatedAtMs: 0 };
  return { ...FLAT, ...zeros, market, symbol, positionSide, leverage, sequence: -1 };
}

/** REST calls the entry price `avgPrice`, and the stream `entryPrice`. */
export function positionRow(
  floor: TradingFloor,
  position: PositionRecord,
  entryField: 'avgPrice' | 'entryPrice',
): object {
  const { market, quantity } = position;
  return {
    symbol: market.venueSymbol,
    positionIdx: POSITION_SIDE_BY_INDEX.indexOf(position.positionSide),
    side: quantity.eq(ZERO) ? '' : sideOf(quantity.gt(ZERO) ? 'BUY' : 'SELL'),
    size: quantity.abs(),
    [entryField]: position.entryPrice,
    markPrice: floor.quote(market).price,
    positionValue: valueOf(position),
    leverage: position.leverage,
    positionIM: position.margin,
    positionMM: valueOf(position).times(MAINTENANCE_RATE),
    unrealisedPnl: floor.unrealizedPnlOf(position),
    curRealisedPnl: position.realizedPnl,
    cumRealisedPnl: position.realizedPnl,
    liqPrice: '',
    bustPrice: '',
    positionStatus: 'Normal',
    tradeMode: 0,
    autoAddMargin: 0,
    riskId: 1,
    adlRankIndicator: 0,
    isReduceOnly: false,
    tpslMode: 'Full',
    takeProfit: '',
    stopLoss: '',
    trailingStop: '0',
    seq: position.sequence,
    createdTime: LAUNCH_TIME,
    updatedTime: String(position.updatedAtMs),
  };
}

/** The totals cover the whole account, and `coin` only the assets asked for. */
export function walletRow(floor: TradingFloor, books: Books, assets: readonly string[]): object {
  const all = [...books.balances.keys()].map((asset) => coinFigures(floor, books, asset));
  const totalOf = (field: Exclude<keyof CoinFigures, 'coin'>): Decimal =>
    sum(all.map((figures) => figures[field].times(floor.usdPriceOf(figures.coin))));
  const equity = totalOf('equity');
  const initialMargin = totalOf('totalOrderIM').plus(totalOf('totalPositionIM'));
  return {
    accountType: 'UNIFIED',
    totalEquity: equity,
    totalWalletBalance: totalOf('walletBalance'),
    totalMarginBalance: equity,
    totalAvailableBalance: equity.minus(initialMargin).minus(totalOf('locked')),
    totalPerpUPL: totalOf('unrealisedPnl'),
    totalInitialMargin: initialMargin,
    totalMaintenanceMargin: totalOf('totalPositionMM'),
    coin: assets.map((asset) => coinRow(floor, coinFigures(floor, books, asset))),
  };
}

interface CoinFigures {
  readonly coin: string;
  readonly walletBalance: Decimal;
  readonly equity: Decimal;
  readonly unrealisedPnl: Decimal;
  /** For spot orders only. */
  readonly locked: Decimal;
  readonly totalOrderIM: Decimal;
  readonly totalPositionIM: Decimal;
  readonly totalPositionMM: Decimal;
}

function coinFigures(floor: TradingFloor, books: Books, coin: string): CoinFigures {
  const { total = ZERO, locked = ZERO } = books.balances.get(coin) ?? {};
  const positions = [...books.positions.values()].filter(({ market }) => market.settle === coin);
  const totalOrderIM = sum(positions.map(({ orderMargin }) => orderMargin));
  const totalPositionIM = sum(positions.map(({ margin }) => margin));
  const unrealisedPnl = sum(positions.map((each) => floor.unrealizedPnlOf(each)));
  return {
    coin,
    walletBalance: total,
    equity: total.plus(unrealisedPnl),
    unrealisedPnl,
    locked: locked.minus(totalOrderIM).minus(totalPositionIM),
    totalOrderIM,
    totalPositionIM,
    totalPositionMM: sum(positions.map(valueOf)).times(MAINTENANCE_RATE),
  };
}

function coinRow(floor: TradingFloor, figures: CoinFigures): object {
  return {
    usdValue: figures.equity.times(floor.usdPriceOf(figures.coin)),
    ...figures,
    borrowAmount: figures.equity.lt(ZERO) ? figures.equity.neg() : ZERO,
    spotBorrow: '0',
    accruedInterest: '0',
    bonus: '0',
    spotHedgingQty: '0',
    availableToWithdraw: '',
    availableToBorrow: '',
    marginCollateral: true,
    collateralSwitch: true,
  };
}

function valueOf({ market, quantity, entryPrice }: PositionRecord): Decimal {
  return quantity.eq(ZERO) ? ZERO : settleValueOf(market, quantity.abs(), entryPrice);
}
