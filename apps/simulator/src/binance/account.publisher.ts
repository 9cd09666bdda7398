import { ZERO } from '#domain';
import type { MatchBalance } from '#matching';
import type { FillRecord, OrderRecord, Update } from '../core/records.js';
import type { WireContext } from '../core/simulated-venue.js';
import { orderEvent, statusOf } from './order.rows.js';
import { pushUserEvent } from './user-stream.js';
import type { Wallets } from './wallets.js';

/** One account's user data. Binance sends a fill and the order's new state as one event. */
export class AccountPublisher {
  private readonly openIds = new Set<string>();

  constructor(
    private readonly context: WireContext,
    readonly wallets: Wallets,
  ) {}

  publish(update: Update): void {
    const { account, timeMs } = update;
    const { spot, usdm } = this.wallets.apply(update);
    const fills = update.executions.filter((each) => each.kind === 'fill');
    this.publishFuturesAccount(update, usdm, fills);
    const orders = new Map(update.orders.map((order) => [order.venueId, order]));
    for (const order of orders.values()) {
      const own = fills.filter((fill) => fill.order.venueId === order.venueId);
      this.publishOrder(account, order, own);
    }
    if (spot.length === 0) return;
    pushUserEvent(this.context, account, 'outboundAccountPosition', () => ({
      u: timeMs,
      B: spot.map(({ asset, total, locked }) => ({ a: asset, f: total.minus(locked), l: locked })),
    }));
  }

  private publishOrder(account: number, order: OrderRecord, fills: FillRecord[]): void {
    const isSpot = order.market.type === 'SPOT';
    const push = (...event: Parameters<typeof orderEvent>): void =>
      pushUserEvent(this.context, account, isSpot ? 'executionReport' : 'ORDER_TRADE_UPDATE', () =>
        isSpot ? orderEvent(...event) : { T: order.updatedAtMs, o: orderEvent(...event) },
      );
    if (!this.openIds.has(order.venueId)) {
      const untraded = { filled: ZERO, filledValue: ZERO, averagePrice: undefined };
      push({ ...order, ...untraded, status: 'OPEN' }, 'NEW');
    } else if (order.status === 'OPEN' && fills.length === 0) {
      push(order, isSpot ? 'REPLACED' : 'AMENDMENT');
    }
    for (const fill of fills) push(fill.order, order.isLiquidation ? 'CALCULATED' : 'TRADE', fill);
    if (order.status === 'CANCELED') {
      push(order, statusOf(order) === 'CANCELED' ? 'CANCELED' : 'EXPIRED');
    }
    if (order.status === 'OPEN') this.openIds.add(order.venueId);
    else this.openIds.delete(order.venueId);
  }

  private publishFuturesAccount(update: Update, rows: MatchBalance[], fills: FillRecord[]): void {
    const traded = update.positions.filter((leg) =>
      fills.some((fill) => fill.market === leg.market && fill.positionSide === leg.positionSide),
    );
    if (rows.length + traded.length === 0) return;
    pushUserEvent(this.context, update.account, 'ACCOUNT_UPDATE', () => ({
      T: update.timeMs,
      a: {
        m: traded.length > 0 ? 'ORDER' : 'FUNDING_FEE',
        B: rows.map(({ asset, total }) => ({ a: asset, wb: total, cw: total, bc: '0' })),
        P: traded.map((leg) => ({
          s: leg.market.venueSymbol,
          pa: leg.quantity,
          ep: leg.entryPrice,
          cr: leg.realizedPnl,
          up: this.context.floor.unrealizedPnlOf(leg),
          mt: 'cross',
          iw: '0',
          ps: leg.positionSide ?? 'BOTH',
        })),
      },
    }));
  }
}
