import { z } from 'zod';
import {
  commonAsset,
  type Instrument,
  type PositionSide,
  type VenueFillReport,
  ZERO,
} from '#domain';
import {
  optionalDecimal,
  optionalText,
  readWire,
  wireDecimal,
  wirePositive,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import { isForced, sideField } from './fields.schema.js';

const executionRow = z.object({
  execId: wireText,
  execType: optionalText,
  orderId: optionalText,
  orderLinkId: optionalText,
  side: sideField,
  execPrice: wirePositive,
  execQty: wireDecimal,
  execFee: optionalDecimal,
  feeCurrency: optionalText,
  execPnl: optionalDecimal,
  closedSize: optionalDecimal,
  isMaker: z.boolean(),
  createType: optionalText,
  execTime: wireTimeMs,
});
type ExecutionRow = z.output<typeof executionRow>;

/** Undefined for an execution that is not a trade. */
export function parseFill(
  raw: unknown,
  instrument: Instrument,
  isHedged: boolean,
): VenueFillReport | undefined {
  if (!isTrade(memberOf(raw, 'execType'), instrument)) return undefined;
  const row = readWire(executionRow, raw);
  if (row.execQty.lte(ZERO)) return undefined;
  const isLiquidation =
    row.execType === 'BustTrade' || row.execType === 'AdlTrade' || isForced(row.createType);
  return {
    symbolId: instrument.symbolId,
    tradeId: row.execId,
    // A delivery is a trade with no order behind it.
    venueOrderId: row.orderId ?? row.execId,
    venueClientId: row.orderLinkId,
    side: row.side,
    positionSide: isHedged ? legOf(row) : undefined,
    timeMs: row.execTime,
    price: row.execPrice,
    amount: row.execQty,
    fee: row.execFee,
    feeAsset: row.execFee === undefined ? undefined : feeAssetOf(row, instrument),
    liquidity: row.isMaker ? 'MAKER' : 'TAKER',
    realizedPnl: instrument.type === 'SPOT' ? undefined : row.execPnl,
    origin: isLiquidation ? 'LIQUIDATION' : undefined,
  };
}

function isTrade(execType: unknown, { type, isInverse }: Instrument): boolean {
  // Only an inverse future ends by Settle. A session settlement leaves its position as it is.
  if (execType === 'Settle') return type === 'FUTURE' && isInverse;
  return execType !== 'Funding' && execType !== 'CorporateAction';
}

/** An execution names no leg, but says whether it closed one. */
function legOf({ side, closedSize }: ExecutionRow): PositionSide {
  const isClosing = closedSize?.gt(ZERO) === true;
  return (side === 'BUY') === isClosing ? 'SHORT' : 'LONG';
}

function feeAssetOf({ feeCurrency, side, execFee }: ExecutionRow, instrument: Instrument): string {
  if (feeCurrency !== undefined) return commonAsset(feeCurrency);
  if (instrument.type !== 'SPOT') return instrument.settle;
  // A spot fee is taken from the asset received; a rebate is paid in the asset given.
  const isRebate = execFee?.lt(ZERO) === true;
  return (side === 'BUY') === isRebate ? instrument.quote : instrument.base;
}
