import { stringify } from 'lossless-json';
import { z } from 'zod';
import { type Balance, commonAsset, type Instrument, max, type Position, ZERO } from '#domain';
import {
  optionalDecimal,
  readWire,
  wireDecimal,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { legField, priceField } from './fields.schema.js';

const RATE_PLACES = 12;

export const accountRow = z.object({ details: z.array(z.unknown()), uTime: wireTimeMs });

const assetRow = z.object({
  ccy: wireText,
  cashBal: wireDecimal,
  availBal: optionalDecimal,
  frozenBal: optionalDecimal,
  isoEq: optionalDecimal,
  isoUpl: optionalDecimal,
  eq: optionalDecimal,
  eqUsd: optionalDecimal,
});

const positionRow = z.object({
  pos: wireDecimal,
  posSide: legField,
  mgnMode: wireText,
  avgPx: priceField,
  upl: optionalDecimal,
  lever: optionalDecimal,
  liqPx: priceField,
});

export function parseBalance(raw: unknown): Balance {
  const row = readWire(assetRow, raw);
  const { isoEq = ZERO, isoUpl = ZERO, eq = ZERO, eqUsd = ZERO, frozenBal = ZERO } = row;
  // The margin of isolated positions has left the cash balance, and is still the account's.
  const total = row.cashBal.plus(isoEq).minus(isoUpl);
  const hasRate = !eq.eq(ZERO) && !eqUsd.eq(ZERO);
  return {
    asset: commonAsset(row.ccy),
    venueAsset: row.ccy,
    total,
    locked: row.availBal === undefined ? frozenBal : max(total.minus(row.availBal), ZERO),
    rateUsd: hasRate ? eqUsd.div(eq).round(RATE_PLACES) : undefined,
  };
}

export function parsePosition(raw: unknown, instrument: Instrument): Position {
  const row = readWire(positionRow, raw);
  const entryPrice = row.pos.eq(ZERO) ? ZERO : row.avgPx;
  if (entryPrice === undefined) throw new Error('An open position has no entry price');
  return {
    symbolId: instrument.symbolId,
    venueSymbol: instrument.venueSymbol,
    positionSide: row.posSide,
    // Only a net position comes with a sign.
    quantity: row.posSide === 'SHORT' ? row.pos.abs().neg() : row.pos,
    entryPrice,
    unrealizedPnl: row.upl,
    leverage: row.lever,
    isCrossMargin: row.mgnMode === 'cross',
    liquidationPrice: row.liqPx,
    raw: stringify(raw),
  };
}
