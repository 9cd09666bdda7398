import { stringify } from 'lossless-json';
import { z } from 'zod';
import { type Balance, commonAsset, type Instrument, type Position, sum, ZERO } from '#domain';
import { optionalDecimal, readWire, wireDecimal, wireText } from '../shared/wire-fields.js';
import { legField, sideField } from './fields.schema.js';

const RATE_PLACES = 12;

const walletsSchema = z.array(z.object({ coin: z.array(z.unknown()) }));

const coinRow = z.object({
  coin: wireText,
  walletBalance: wireDecimal,
  spotBorrow: optionalDecimal,
  locked: optionalDecimal,
  totalOrderIM: optionalDecimal,
  totalPositionIM: optionalDecimal,
  equity: optionalDecimal,
  usdValue: optionalDecimal,
});

const positionRow = z.object({
  size: wireDecimal,
  positionIdx: legField,
  // REST has the first name, and the stream the second.
  avgPrice: optionalDecimal,
  entryPrice: optionalDecimal,
  unrealisedPnl: optionalDecimal,
  leverage: optionalDecimal,
  liqPrice: optionalDecimal,
});
const openPositionRow = z.object({ side: sideField });

export function coinRowsOf(wallets: unknown): unknown[] {
  return readWire(walletsSchema, wallets).flatMap(({ coin }) => coin);
}

export function parseBalance(raw: unknown): Balance {
  const row = readWire(coinRow, raw);
  const { equity = ZERO, usdValue = ZERO } = row;
  const hasRate = !equity.eq(ZERO) && !usdValue.eq(ZERO);
  return {
    asset: commonAsset(row.coin),
    venueAsset: row.coin,
    // walletBalance includes what was borrowed.
    total: row.walletBalance.minus(row.spotBorrow ?? ZERO),
    locked: sum([row.locked, row.totalOrderIM, row.totalPositionIM].map((each) => each ?? ZERO)),
    rateUsd: hasRate ? usdValue.div(equity).round(RATE_PLACES) : undefined,
  };
}

export function parsePosition(raw: unknown, instrument: Instrument): Position {
  const row = readWire(positionRow, raw);
  const isFlat = row.size.eq(ZERO);
  const isShort = !isFlat && readWire(openPositionRow, raw).side === 'SELL';
  const entryPrice = isFlat ? ZERO : (row.avgPrice ?? row.entryPrice);
  if (entryPrice === undefined) throw new Error('An open position has no entry price');
  return {
    symbolId: instrument.symbolId,
    venueSymbol: instrument.venueSymbol,
    positionSide: row.positionIdx,
    quantity: isShort ? row.size.neg() : row.size,
    entryPrice,
    unrealizedPnl: row.unrealisedPnl,
    leverage: row.leverage,
    liquidationPrice: row.liqPrice?.gt(ZERO) === true ? row.liqPrice : undefined,
    raw: stringify(raw),
  };
}
