import { z } from 'zod';
import type { Instrument, Liquidity, VenueFillReport } from '#domain';
import {
  optionalDecimal,
  optionalText,
  wireDecimal,
  wirePositive,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import type { BitfinexMarkets } from './bitfinex-markets.js';
import { cidField, rowReader, sideOf } from './fields.schema.js';

const LIQUIDITIES = new Map<unknown, Liquidity>([
  ['1', 'MAKER'],
  ['-1', 'TAKER'],
]);

export const readTradeRow = rowReader(
  z.object({
    id: wireText,
    symbol: wireText,
    timeMs: wireTimeMs,
    orderId: wireText,
    amount: wireDecimal,
    price: wirePositive,
    orderType: optionalText,
    maker: optionalText,
    fee: optionalDecimal,
    feeCurrency: optionalText,
    cid: cidField,
  }),
  {
    id: 0,
    symbol: 1,
    timeMs: 2,
    orderId: 3,
    amount: 4,
    price: 5,
    orderType: 6,
    maker: 8,
    fee: 9,
    feeCurrency: 10,
    cid: 11,
  },
);

/**
 * Undefined for a trade in another wallet. The trades of one order do not name its type, and so
 * not its wallet: for those, `known` is its market.
 */
export function parseFill(
  raw: unknown,
  markets: BitfinexMarkets,
  known?: Instrument,
): VenueFillReport | undefined {
  const row = readTradeRow(raw);
  const instrument = known ?? markets.ofOrder(row.symbol, row.orderType ?? '');
  if (instrument === undefined) return undefined;
  return {
    symbolId: instrument.symbolId,
    venueOrderId: row.orderId,
    venueClientId: row.cid,
    tradeId: row.id,
    timeMs: row.timeMs,
    side: sideOf(row.amount),
    price: row.price,
    amount: row.amount.abs(),
    // Bitfinex gives it as a change of the balance.
    fee: row.fee?.neg(),
    feeAsset: row.feeCurrency && markets.assetOf(row.feeCurrency, instrument),
    liquidity: LIQUIDITIES.get(row.maker),
  };
}
