import { z } from 'zod';
import { commonAsset, type Instrument, SIDES, type VenueFillReport } from '#domain';
import {
  optionalDecimal,
  optionalText,
  readWire,
  wirePositive,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { clientIdOf, idField, isForced, legField } from './fields.schema.js';

/** Futures name the side. Spot's own lists say who bought. */
const sideRow = z.union([
  z.object({ side: z.enum(SIDES), maker: z.boolean() }),
  z
    .object({ isBuyer: z.boolean(), isMaker: z.boolean() })
    .transform((row) => ({ side: row.isBuyer ? 'BUY' : 'SELL', maker: row.isMaker }) as const),
]);

const tradeRow = z.object({
  id: idField,
  orderId: idField,
  /** Only the stream has it. */
  clientOrderId: optionalText,
  price: wirePositive,
  qty: wirePositive,
  commission: optionalDecimal,
  commissionAsset: optionalText,
  realizedPnl: optionalDecimal,
  positionSide: legField,
  time: wireTimeMs,
});

export function parseFill(raw: unknown, { symbolId }: Instrument): VenueFillReport {
  const row = readWire(tradeRow, raw);
  const { side, maker } = readWire(sideRow, raw);
  const feeAsset = row.commissionAsset && commonAsset(row.commissionAsset);
  return {
    symbolId,
    tradeId: row.id,
    venueOrderId: row.orderId,
    venueClientId: clientIdOf(row.clientOrderId),
    side,
    positionSide: row.positionSide,
    timeMs: row.time,
    price: row.price,
    amount: row.qty,
    // The stream names no asset where there was no fee.
    fee: feeAsset === undefined ? undefined : row.commission,
    feeAsset,
    liquidity: maker ? 'MAKER' : 'TAKER',
    realizedPnl: row.realizedPnl,
    origin: isForced(row.clientOrderId) ? 'LIQUIDATION' : undefined,
  };
}
