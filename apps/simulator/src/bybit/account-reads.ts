import type { z } from 'zod';
import { POSITION_SIDES, ZERO } from '#domain';
import { credentialsOf } from '../core/keyring.js';
import { inOrder } from '../core/pager.js';
import type { WireContext } from '../core/simulated-venue.js';
import type { TradingAccount } from '../core/trading-account.js';
import { positionRow, untouchedPosition, walletRow } from './account.rows.js';
import { ok, type Result } from './errors.js';
import { withMarkets } from './market-scope.js';
import { LAUNCH_TIME } from './market.rows.js';
import { listPage } from './paging.js';
import type { positionsSchema, walletSchema } from './request.schema.js';

/** Flat legs are listed only for a symbol, which is how a client learns the position mode. */
export function readPositions(
  context: WireContext,
  { visible }: TradingAccount,
  request: z.output<typeof positionsSchema>,
): Result {
  return withMarkets(context, request, ['linear'], (markets) => {
    const legs = markets.flatMap((market) =>
      (market.isHedged ? POSITION_SIDES : [undefined]).map(
        (side) => visible.position(market, side) ?? untouchedPosition(market, side),
      ),
    );
    return listPage(
      context,
      request,
      inOrder(legs),
      (leg) => positionRow(context.floor, leg, 'avgPrice'),
      (leg) => request.symbol !== undefined || !leg.quantity.eq(ZERO),
    );
  });
}

export function readWallet(
  { floor }: WireContext,
  { visible }: TradingAccount,
  { coin }: z.output<typeof walletSchema>,
): Result {
  const assets = coin?.split(',') ?? visible.heldAssets();
  return ok({ list: [walletRow(floor, visible, assets)] });
}

/** Every account is a unified one on cross margin. */
export function readAccountInfo(): Result {
  return ok({
    unifiedMarginStatus: 5,
    marginMode: 'REGULAR_MARGIN',
    isMasterTrader: false,
    spotHedgingStatus: 'OFF',
    updatedTime: LAUNCH_TIME,
  });
}

export function readApiKey(_: WireContext, { index }: TradingAccount): Result {
  return ok({
    apiKey: credentialsOf(index).apiKey,
    userID: index + 1,
    readOnly: 0,
    permissions: { ContractTrade: ['Order', 'Position'], Spot: ['SpotTrade'], Wallet: [] },
    ips: ['*'],
    unified: 0,
    uta: 1,
    isMaster: true,
  });
}

export function readCoins({ floor }: WireContext): Result {
  const coins = new Set(floor.markets.flatMap(({ base, settle }) => [base, settle]));
  return ok({ rows: [...coins].map((coin) => ({ name: coin, coin, chains: [] })) });
}
