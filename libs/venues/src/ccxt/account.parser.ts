import { type Balance, commonAsset, type Instrument, type Position, ZERO } from '#domain';
import { dig, type Row } from './ccxt-api.js';
import { decimalIn, needed, positiveIn } from './row-fields.js';

/** Adds up the wallets. Empty rows are left out. */
export function balancesOf(wallets: readonly Row[]): Balance[] {
  const balances = new Map<string, Balance>();
  for (const wallet of wallets) {
    for (const venueAsset of Object.keys(wallet.total ?? {})) {
      const figure = (name: string): ReturnType<typeof decimalIn> =>
        decimalIn(dig(wallet, name, venueAsset));
      const locked = figure('used') ?? ZERO;
      const total = figure('total') ?? figure('free')?.plus(locked) ?? ZERO;
      if (total.eq(ZERO) && locked.eq(ZERO)) continue;
      const asset = commonAsset(venueAsset);
      const before = balances.get(asset) ?? { total: ZERO, locked: ZERO };
      const sums = { total: total.plus(before.total), locked: locked.plus(before.locked) };
      balances.set(asset, { asset, venueAsset, ...sums });
    }
  }
  return [...balances.values()];
}

/** Undefined if it is flat. */
export function positionOf(row: Row, { symbolId, venueSymbol }: Instrument): Position | undefined {
  // The sign is in `side`, though some exchanges put it here as well.
  const size = needed(decimalIn(row.contracts), 'position size').abs();
  if (size.eq(ZERO)) return undefined;
  const side = needed(row.side === 'long' || row.side === 'short' ? row.side : undefined, 'side');
  return {
    symbolId,
    venueSymbol,
    quantity: side === 'short' ? size.neg() : size,
    entryPrice: positiveIn(row.entryPrice) ?? ZERO,
    unrealizedPnl: decimalIn(row.unrealizedPnl),
    leverage: positiveIn(row.leverage),
    isCrossMargin: typeof row.marginMode === 'string' ? row.marginMode === 'cross' : undefined,
    liquidationPrice: positiveIn(row.liquidationPrice),
    raw: JSON.stringify(row.info),
  };
}

/** ccxt does not reliably say that an account is hedged, but two rows in one market do. */
export function withLegs(positions: readonly Position[]): Position[] {
  return positions.map((position) => {
    const isLong = position.quantity.gt(ZERO);
    const isLeg = positions.some(
      (other) => other.symbolId === position.symbolId && other.quantity.gt(ZERO) !== isLong,
    );
    return isLeg ? { ...position, positionSide: isLong ? 'LONG' : 'SHORT' } : position;
  });
}
