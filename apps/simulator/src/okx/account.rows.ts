import { sum, ZERO } from '#domain';
import type { Books } from '../core/books.js';
import type { PositionRecord } from '../core/records.js';
import type { WireContext } from '../core/simulated-venue.js';
import { LAUNCH_TIME } from './market.rows.js';
import { legOf } from './order.rows.js';

export function positionRow({ floor, clock }: WireContext, position: PositionRecord): object {
  const { market, quantity, positionSide } = position;
  const isFlat = quantity.eq(ZERO);
  return {
    instType: market.segment,
    instId: market.venueSymbol,
    mgnMode: 'cross',
    posSide: legOf(positionSide),
    // Only a net position has a sign.
    pos: positionSide === undefined ? quantity : quantity.abs(),
    ccy: market.settle,
    avgPx: isFlat ? '' : position.entryPrice,
    markPx: floor.quote(market).price,
    upl: isFlat ? '' : floor.unrealizedPnlOf(position),
    realizedPnl: position.realizedPnl,
    lever: position.leverage,
    imr: position.margin,
    liqPx: '',
    cTime: LAUNCH_TIME,
    uTime: String(position.updatedAtMs),
    pTime: String(clock.nowMs()),
  };
}

/** `totalEq` covers the whole account, and `details` only the assets asked for. */
export function accountRow(context: WireContext, books: Books, assets: readonly string[]): object {
  const { floor, clock } = context;
  const uTime = String(clock.nowMs());
  const details = [...books.balances.values()].map(({ asset, total, locked }) => {
    const positions = [...books.positions.values()].filter(({ market }) => market.settle === asset);
    const upl = sum(positions.map((each) => floor.unrealizedPnlOf(each)));
    const eq = total.plus(upl);
    return {
      ccy: asset,
      cashBal: total,
      eq,
      upl,
      availBal: total.minus(locked),
      availEq: eq.minus(locked),
      frozenBal: locked,
      ordFrozen: locked.minus(sum(positions.map(({ margin }) => margin))),
      isoEq: '0',
      isoUpl: '0',
      eqUsd: eq.times(floor.usdPriceOf(asset)),
      uTime,
    };
  });
  return {
    totalEq: sum(details.map(({ eqUsd }) => eqUsd)),
    details: details.filter(({ ccy }) => assets.includes(ccy)),
    uTime,
  };
}
