import { decimal, sum, ZERO } from '#domain';
import type { MatchBalance } from '#matching';
import type { PositionRecord } from '../core/records.js';
import { ok, type Result } from './errors.js';
import type { Scene } from './scene.js';

const MAINTENANCE_RATE = decimal('0.004');

export function readSpotAccount(scene: Scene, query: { omitZeroBalances: boolean }): Result {
  const balances = walletOf(scene)
    .filter(({ total }) => !(query.omitZeroBalances && total.eq(ZERO)))
    .map(({ asset, total, locked }) => ({ asset, free: total.minus(locked), locked }));
  const updateTime = scene.context.clock.nowMs();
  return ok({ accountType: 'SPOT', canTrade: true, permissions: ['SPOT'], updateTime, balances });
}

export function readFuturesAccount(scene: Scene): Result {
  const legs = legsOf(scene);
  const assets = walletOf(scene).map(({ asset, total, locked }) => {
    const own = legs.filter(({ market }) => market.settle === asset);
    const unrealizedProfit = sum(own.map((leg) => scene.context.floor.unrealizedPnlOf(leg)));
    return {
      asset,
      walletBalance: total,
      crossWalletBalance: total,
      unrealizedProfit,
      marginBalance: total.plus(unrealizedProfit),
      initialMargin: locked,
      availableBalance: total.plus(unrealizedProfit).minus(locked),
      updateTime: scene.context.clock.nowMs(),
    };
  });
  return ok({ assets, positions: legs.map((leg) => positionRow(scene, leg)) });
}

export function readPositions(scene: Scene): Result {
  return ok(legsOf(scene).map((leg) => positionRow(scene, leg)));
}

export function readLeverageBrackets({ markets }: Scene): Result {
  const terms = { notionalFloor: 0, notionalCap: 1e9, maintMarginRatio: MAINTENANCE_RATE, cum: 0 };
  const brackets = [{ bracket: 1, initialLeverage: 10, ...terms }];
  return ok(markets.map(({ venueSymbol }) => ({ symbol: venueSymbol, brackets })));
}

function walletOf({ context, account, segment }: Scene): MatchBalance[] {
  return context.extrasOf(account.index).publisher.wallets.read(account.visible, segment);
}

/** Those with a position or an open order. */
function legsOf({ account, markets }: Scene): PositionRecord[] {
  return [...account.visible.positions.values()].filter(
    ({ market, quantity, orderMargin }) =>
      markets.includes(market) && !(quantity.eq(ZERO) && orderMargin.eq(ZERO)),
  );
}

function positionRow(scene: Scene, leg: PositionRecord): object {
  const markPrice = scene.context.floor.quote(leg.market).price;
  const notional = leg.quantity.times(markPrice);
  return {
    symbol: leg.market.venueSymbol,
    positionSide: leg.positionSide ?? 'BOTH',
    positionAmt: leg.quantity,
    entryPrice: leg.entryPrice,
    markPrice,
    unRealizedProfit: scene.context.floor.unrealizedPnlOf(leg),
    liquidationPrice: '0',
    isolatedMargin: '0',
    isolatedWallet: '0',
    notional,
    marginAsset: leg.market.settle,
    initialMargin: leg.margin.plus(leg.orderMargin),
    maintMargin: notional.abs().times(MAINTENANCE_RATE),
    positionInitialMargin: leg.margin,
    openOrderInitialMargin: leg.orderMargin,
    updateTime: leg.updatedAtMs,
  };
}
