import { stringify } from 'lossless-json';
import { z } from 'zod';
import { type Decimal, type Instrument, type Position, ZERO } from '#domain';
import { optionalDecimal, readWire, wireDecimal, wireText } from '../shared/wire-fields.js';
import { legField } from './fields.schema.js';

/** One asset in one wallet. */
export interface Holding {
  readonly venueAsset: string;
  readonly total: Decimal;
  /** The futures stream does not say. */
  readonly locked?: Decimal;
}

const spotRow = z.object({ asset: wireText, free: wireDecimal, locked: wireDecimal });
const futuresRow = z.object({
  asset: wireText,
  walletBalance: wireDecimal,
  initialMargin: optionalDecimal,
});

const positionRow = z.object({
  positionSide: legField,
  positionAmt: wireDecimal,
  entryPrice: wireDecimal,
  unRealizedProfit: optionalDecimal,
  liquidationPrice: optionalDecimal,
  isolatedWallet: optionalDecimal,
});

export function parseSpotHolding(raw: unknown): Holding {
  const { asset, free, locked } = readWire(spotRow, raw);
  return { venueAsset: asset, total: free.plus(locked), locked };
}

export function parseFuturesHolding(raw: unknown): Holding {
  const { asset, walletBalance, initialMargin } = readWire(futuresRow, raw);
  return { venueAsset: asset, total: walletBalance, locked: initialMargin };
}

/** `original` is the row as Binance sent it, if `raw` was renamed from it. */
export function parsePosition(raw: unknown, instrument: Instrument, original = raw): Position {
  const row = readWire(positionRow, raw);
  const isFlat = row.positionAmt.eq(ZERO);
  return {
    symbolId: instrument.symbolId,
    venueSymbol: instrument.venueSymbol,
    positionSide: row.positionSide,
    quantity: row.positionAmt,
    entryPrice: isFlat ? ZERO : row.entryPrice,
    unrealizedPnl: row.unRealizedProfit,
    isCrossMargin: isFlat ? undefined : row.isolatedWallet?.eq(ZERO),
    liquidationPrice: row.liquidationPrice?.gt(ZERO) === true ? row.liquidationPrice : undefined,
    raw: stringify(original),
  };
}
