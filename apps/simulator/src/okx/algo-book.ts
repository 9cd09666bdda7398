import type { z } from 'zod';
import type { Decimal } from '#domain';
import { asObject, textOf } from '../core/json.js';
import type { ListedMarket } from '../core/records.js';
import { publishInMarket } from './channels.js';
import type { Desk } from './desk.js';
import {
  badParameter,
  error,
  NO_SUCH_ORDER,
  NOT_CANCELABLE,
  ok,
  type Result,
  UNKNOWN_MARKET,
} from './errors.js';
import { firstPage } from './history-reads.js';
import { findMarket, isSelected } from './markets.js';
import { placeOrder } from './order-entry.js';
import type { algoListSchema, placeAlgoSchema } from './request.schema.js';

const FIRST_ID = 2_700_000_000_000_000_001n;
const MAX_LIVE = 1_000;
const MAX_KEPT = 10_000;

interface Algo {
  readonly algoId: string;
  readonly desk: Desk;
  readonly market: ListedMarket;
  readonly request: z.output<typeof placeAlgoSchema>;
  readonly trigger: Decimal;
  readonly price: Decimal | '-1';
  /** Whether the price must rise to reach the trigger. */
  readonly isAbove: boolean;
  readonly createdAtMs: number;
  updatedAtMs: number;
  state: 'live' | 'canceled' | 'effective' | 'order_failed';
  ordId?: string;
}

/** Stop and trigger orders. They have ids of their own, which the plain endpoints do not know. */
export class AlgoBook {
  private readonly all = new Map<string, Algo>();
  private readonly live = new Set<Algo>();
  private nextId = FIRST_ID;

  place(desk: Desk, request: Algo['request']): Result {
    const market = findMarket(desk, request.instId);
    if (market === undefined) return UNKNOWN_MARKET;
    const isStop = request.ordType === 'conditional';
    const trigger = isStop ? request.slTriggerPx : request.triggerPx;
    const price = isStop ? request.slOrdPx : request.orderPx;
    if (trigger === undefined) return badParameter(isStop ? 'slTriggerPx' : 'triggerPx');
    if (price === undefined) return badParameter(isStop ? 'slOrdPx' : 'orderPx');
    if (this.live.size >= MAX_LIVE) return error(51261, 'Too many algo orders are pending');
    const nowMs = desk.clock.nowMs();
    const algo: Algo = {
      desk,
      market,
      request,
      trigger,
      price,
      createdAtMs: nowMs,
      updatedAtMs: nowMs,
      algoId: String(this.nextId++),
      isAbove: trigger.gt(desk.floor.quote(market).price),
      state: 'live',
    };
    this.all.set(algo.algoId, algo);
    this.live.add(algo);
    publish(algo);
    return ok([{ algoId: algo.algoId }]);
  }

  cancel(desk: Desk, algoId: string): Result {
    const algo = this.find(desk, algoId);
    if (algo?.state !== 'live') return NOT_CANCELABLE;
    this.end(algo, 'canceled');
    return ok([{ algoId }]);
  }

  read(desk: Desk, algoId: string): Result {
    const algo = this.find(desk, algoId);
    return algo === undefined ? NO_SUCH_ORDER : ok([algoRow(algo)]);
  }

  list(desk: Desk, query: z.output<typeof algoListSchema>): Result {
    const { ordType, after, limit } = query;
    const algos = [...this.live]
      .filter((algo) => algo.desk.account === desk.account && isSelected(algo.market, query))
      .filter(({ request }) => ordType.split(',').includes(request.ordType))
      .filter(({ algoId }) => after === undefined || BigInt(algoId) < BigInt(after));
    return ok(firstPage(desk, algos.reverse(), limit).map(algoRow));
  }

  onPrice(market: ListedMarket): void {
    for (const algo of this.live) {
      if (algo.market !== market) continue;
      const { price } = algo.desk.floor.quote(market);
      if (algo.isAbove ? price.gte(algo.trigger) : price.lte(algo.trigger)) this.fire(algo);
    }
  }

  private fire(algo: Algo): void {
    const { desk, request, price } = algo;
    const terms =
      price === '-1'
        ? ({ ordType: 'market' } as const)
        : ({ ordType: 'limit', px: price } as const);
    algo.ordId = textOf(asObject(placeOrder(desk, { ...request, ...terms }).data[0])?.ordId);
    this.end(algo, algo.ordId === undefined ? 'order_failed' : 'effective');
  }

  private end(algo: Algo, state: Algo['state']): void {
    algo.state = state;
    algo.updatedAtMs = algo.desk.clock.nowMs();
    this.live.delete(algo);
    publish(algo);
    for (const old of this.all.values()) {
      if (this.all.size <= MAX_KEPT) break;
      if (old.state !== 'live') this.all.delete(old.algoId);
    }
  }

  private find({ account }: Desk, algoId: string): Algo | undefined {
    const algo = this.all.get(algoId);
    return algo?.desk.account === account ? algo : undefined;
  }
}

function publish(algo: Algo): void {
  const { desk, market } = algo;
  const address = { channel: 'orders-algo', account: desk.account.index, market };
  publishInMarket(desk, address, () => ({ data: [algoRow(algo)] }));
}

function algoRow({ request, market, ordId, ...algo }: Algo): object {
  const { instId, ordType, side, posSide, tdMode, sz } = request;
  return {
    instId,
    ordType,
    side,
    posSide,
    tdMode,
    sz,
    instType: market.segment,
    algoId: algo.algoId,
    tgtCcy: request.tgtCcy ?? '',
    reduceOnly: String(request.reduceOnly),
    closeFraction: '',
    triggerPx: request.triggerPx ?? '',
    ordPx: request.orderPx ?? '',
    slTriggerPx: request.slTriggerPx ?? '',
    slOrdPx: request.slOrdPx ?? '',
    tpTriggerPx: '',
    tpOrdPx: '',
    state: algo.state,
    ordIdList: ordId === undefined ? [] : [ordId],
    cTime: String(algo.createdAtMs),
    uTime: String(algo.updatedAtMs),
  };
}
