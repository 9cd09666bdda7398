import { z } from 'zod';
import { type Balance, type Decimal, FLAT, max, type Position, sum, ZERO } from '#domain';
import { optionalDecimal, wireDecimal, wireText } from '../shared/wire-fields.js';
import type { BitfinexMarkets } from './bitfinex-markets.js';
import { rowReader } from './fields.schema.js';

const readWalletRow = rowReader(
  z.object({ type: wireText, currency: wireText, total: wireDecimal, available: optionalDecimal }),
  { type: 0, currency: 1, total: 2, available: 4 },
);
const readPositionRow = rowReader(
  z.object({
    symbol: wireText,
    status: wireText,
    quantity: wireDecimal,
    entryPrice: wireDecimal,
    profit: optionalDecimal,
    liquidationPrice: optionalDecimal,
    leverage: optionalDecimal,
  }),
  { symbol: 0, status: 1, quantity: 2, entryPrice: 3, profit: 6, liquidationPrice: 8, leverage: 9 },
);

/** One currency in one wallet. `available` is absent until Bitfinex has calculated it. */
export type WalletRow = ReturnType<typeof readWalletRow> & { readonly asset: string };

export function parseWallet(raw: unknown, markets: BitfinexMarkets): WalletRow | undefined {
  const row = readWalletRow(raw);
  if (!markets.holds(row.type, row.currency)) return undefined;
  return { ...row, asset: markets.assetOf(row.currency) };
}

/** One for each asset, summed over the wallets that have it. */
export function balancesOf(rows: readonly WalletRow[]): Balance[] {
  return [...new Set(rows.map(({ asset }) => asset))].map((asset) => {
    const parts = rows.filter((row) => row.asset === asset);
    const [venueAsset = asset] = parts.map(({ currency }) => currency).sort();
    const locks = parts.map(({ total, available = total }) => max(total.minus(available), ZERO));
    return { asset, venueAsset, total: sum(parts.map(({ total }) => total)), locked: sum(locks) };
  });
}

export function parsePosition(raw: unknown, markets: BitfinexMarkets): Position | undefined {
  const row = readPositionRow(raw);
  const instrument = markets.ofPosition(row.symbol);
  if (instrument === undefined) return undefined;
  const { symbolId, venueSymbol, isMargin = false } = instrument;
  // A closed position may still show the amount that it had.
  if (row.status !== 'ACTIVE' || row.quantity.eq(ZERO)) return { symbolId, venueSymbol, ...FLAT };
  return {
    symbolId,
    venueSymbol,
    quantity: row.quantity,
    entryPrice: row.entryPrice,
    unrealizedPnl: row.profit,
    leverage: ifPositive(row.leverage),
    liquidationPrice: ifPositive(row.liquidationPrice),
    // Each derivatives position has collateral of its own.
    isCrossMargin: isMargin,
    // By name: the row itself is an array that is mostly null.
    raw: JSON.stringify(row),
  };
}

function ifPositive(value: Decimal | undefined): Decimal | undefined {
  return value?.gt(ZERO) === true ? value : undefined;
}
