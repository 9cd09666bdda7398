import { z } from 'zod';
import { commonAsset, type Instrument, type Liquidity, type VenueFillReport, ZERO } from '#domain';
import {
  blankable,
  optionalDecimal,
  optionalText,
  readWire,
  wirePositive,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { legField, sideField } from './fields.schema.js';
import { isForced } from './order.parser.js';

const LIQUIDITY = new Map<unknown, Liquidity>([
  ['M', 'MAKER'],
  ['T', 'TAKER'],
]);
/** Liquidation, in part or in full, and deleveraging. */
const FORCED_SUB_TYPE = /^(10[0-7]|12[5-8])$/;
/** Transfers and loans, which the list of fills may also hold. */
const MOVEMENT_SUB_TYPE = /^(11[0189]|21[23])$/;

const tradeRow = z.object({
  clOrdId: optionalText,
  side: sideField,
  posSide: legField,
  fillPx: wirePositive,
  fillSz: wirePositive,
  fillPnl: optionalDecimal,
  execType: optionalText,
});
const listedRow = z.object({
  billId: wireText,
  ordId: optionalText,
  fee: optionalDecimal,
  feeCcy: optionalText,
  fillTime: blankable(wireTimeMs),
  ts: wireTimeMs,
});
const pushedRow = z.object({
  ordId: wireText,
  fillFee: optionalDecimal,
  fillFeeCcy: optionalText,
  fillTime: wireTimeMs,
});
const sizeRow = z.object({ fillSz: optionalDecimal });

/** A row of the list of fills. Undefined for one that is no trade. */
export function parseListedFill(raw: unknown, instrument: Instrument): VenueFillReport | undefined {
  const subType = textOf(memberOf(raw, 'subType')) ?? '';
  if (MOVEMENT_SUB_TYPE.test(subType) || !hasTraded(raw)) return undefined;
  const row = readWire(listedRow, raw);
  return {
    ...tradeOf(raw, instrument),
    tradeId: tradeIdOf(raw) ?? row.billId,
    // A block trade has no order behind it.
    venueOrderId: row.ordId ?? row.billId,
    timeMs: row.fillTime ?? row.ts,
    // OKX signs a fee as it moves the balance: below zero when it is charged.
    fee: row.fee?.neg(),
    feeAsset: row.feeCcy && commonAsset(row.feeCcy),
    // OKX leaves execType blank on these. They never rested, and other venues call them takers.
    ...(FORCED_SUB_TYPE.test(subType) && { origin: 'LIQUIDATION', liquidity: 'TAKER' }),
  };
}

/** The fill that a message about an order brings, if it brings one that has its true id. */
export function parsePushedFill(raw: unknown, instrument: Instrument): VenueFillReport | undefined {
  const tradeId = pushedTradeIdOf(raw);
  if (tradeId === undefined || !hasTraded(raw)) return undefined;
  const row = readWire(pushedRow, raw);
  return {
    ...tradeOf(raw, instrument),
    tradeId,
    venueOrderId: row.ordId,
    timeMs: row.fillTime,
    // Plain `fee` is the order's running total.
    fee: row.fillFee?.neg(),
    feeAsset: row.fillFeeCcy && commonAsset(row.fillFeeCcy),
  };
}

/**
 * A forced trade has the id 0 on the stream and a negative one in the list. Booked under both, it
 * would count twice, so only the list may tell of it.
 */
export function hasNamelessFill(raw: unknown): boolean {
  return pushedTradeIdOf(raw) === undefined && hasTraded(raw);
}

function pushedTradeIdOf(raw: unknown): string | undefined {
  return isForced(memberOf(raw, 'category')) ? undefined : tradeIdOf(raw);
}

function tradeIdOf(raw: unknown): string | undefined {
  const id = textOf(memberOf(raw, 'tradeId'));
  return id === '' || id === '0' ? undefined : id;
}

function hasTraded(raw: unknown): boolean {
  return readWire(sizeRow, raw).fillSz?.eq(ZERO) === false;
}

function tradeOf(
  raw: unknown,
  { symbolId, type }: Instrument,
): Omit<VenueFillReport, 'tradeId' | 'venueOrderId' | 'timeMs'> {
  const row = readWire(tradeRow, raw);
  return {
    symbolId,
    venueClientId: row.clOrdId,
    side: row.side,
    positionSide: row.posSide,
    price: row.fillPx,
    amount: row.fillSz,
    liquidity: LIQUIDITY.get(row.execType),
    realizedPnl: type === 'SPOT' ? undefined : row.fillPnl,
  };
}
