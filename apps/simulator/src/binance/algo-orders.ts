import type { z } from 'zod';
import { ZERO } from '#domain';
import type { ListedMarket } from '../core/records.js';
import { error, NO_SUCH_ORDER, ok, type Result, UNKNOWN_ORDER } from './errors.js';
import { enter } from './order-entry.js';
import type { algoSchema, locateAlgoSchema } from './request.schema.js';
import type { Scene } from './scene.js';
import { pushUserEvent } from './user-stream.js';

const MAX_OPEN = 200;
const MAX_KEPT = 10_000;

type Locator = z.output<typeof locateAlgoSchema>;

interface AlgoOrder {
  readonly venueId: string;
  readonly clientId: string;
  readonly market: ListedMarket;
  readonly scene: Scene;
  readonly request: z.output<typeof algoSchema>;
  readonly createdAtMs: number;
  updatedAtMs: number;
  status: 'NEW' | 'CANCELED' | 'TRIGGERED' | 'REJECTED';
  actualOrderId: string;
}

/** One account's conditional orders. They are outside the book, and the ledger, until triggered. */
export class AlgoOrders {
  /** Oldest first. */
  readonly all: AlgoOrder[] = [];
  private lastId = 1_000_000_000_000_000n;

  open(markets: readonly ListedMarket[]): AlgoOrder[] {
    return this.all.filter(({ status, market }) => status === 'NEW' && markets.includes(market));
  }

  create(scene: Scene, request: AlgoOrder['request']): Result {
    const venueId = String(++this.lastId);
    const nowMs = scene.context.clock.nowMs();
    const algo: AlgoOrder = {
      venueId,
      scene,
      request,
      market: scene.markets[0],
      status: 'NEW',
      actualOrderId: '',
      clientId: request.clientAlgoId ?? `web_${venueId}`,
      createdAtMs: nowMs,
      updatedAtMs: nowMs,
    };
    if (this.open(scene.markets).length >= MAX_OPEN) return error(-4045, 'Too many stop orders.');
    if (isDue(algo)) return error(-2021, 'Order would immediately trigger.');
    if (this.all.push(algo) > MAX_KEPT) {
      const oldestEnded = this.all.findIndex(({ status }) => status !== 'NEW');
      this.all.splice(oldestEnded, 1);
    }
    moveTo(algo, 'NEW');
    return ok(algoRow(algo));
  }

  read(ids: Locator): Result {
    const algo = this.find(ids);
    return algo === undefined ? NO_SUCH_ORDER : ok(algoRow(algo));
  }

  cancel(ids: Locator): Result {
    const algo = this.find(ids);
    if (algo?.status !== 'NEW') return UNKNOWN_ORDER;
    moveTo(algo, 'CANCELED');
    const { venueId, clientId: clientAlgoId } = algo;
    return ok({ algoId: BigInt(venueId), clientAlgoId, code: '200', msg: 'success' });
  }

  cancelAll(markets: readonly ListedMarket[]): Result {
    for (const algo of this.open(markets)) moveTo(algo, 'CANCELED');
    return ok({ code: 200, msg: 'All open algo orders are cancelled.' });
  }

  /** The order that a trigger places has a new id, and the conditional order's client id. */
  trigger(market: ListedMarket): void {
    for (const algo of this.open([market]).filter(isDue)) {
      const { type, timeInForce = 'GTC' } = algo.request;
      const kind = type.endsWith('MARKET')
        ? { type: 'MARKET', timeInForce: undefined }
        : { type: 'LIMIT', timeInForce };
      const order = enter(algo.scene, {
        ...algo.request,
        ...kind,
        newClientOrderId: algo.clientId,
      });
      if ('venueId' in order) algo.actualOrderId = order.venueId;
      moveTo(algo, 'venueId' in order ? 'TRIGGERED' : 'REJECTED');
    }
  }

  private find({ algoId, clientAlgoId }: Locator): AlgoOrder | undefined {
    return this.all.findLast((algo) =>
      algoId === undefined ? algo.clientId === clientAlgoId : algo.venueId === algoId,
    );
  }
}

function isDue({ scene, market, request }: AlgoOrder): boolean {
  const { price } = scene.context.floor.quote(market);
  const waitsForRise = request.type.startsWith('STOP') === (request.side === 'BUY');
  return waitsForRise ? price.gte(request.triggerPrice) : price.lte(request.triggerPrice);
}

function moveTo(algo: AlgoOrder, status: AlgoOrder['status']): void {
  const { scene, request } = algo;
  algo.status = status;
  algo.updatedAtMs = scene.context.clock.nowMs();
  pushUserEvent(scene.context, scene.account.index, 'ALGO_UPDATE', () => ({
    T: algo.updatedAtMs,
    o: {
      caid: algo.clientId,
      aid: BigInt(algo.venueId),
      ai: algo.actualOrderId,
      X: status,
      at: request.algoType,
      o: request.type,
      s: request.symbol,
      S: request.side,
      ps: request.positionSide,
      f: request.timeInForce ?? 'GTC',
      q: request.quantity,
      tp: request.triggerPrice,
      p: request.price ?? ZERO,
      R: request.reduceOnly ?? false,
    },
  }));
}

export function algoRow(algo: AlgoOrder): object {
  const { algoType, type, symbol, side, positionSide, quantity, triggerPrice } = algo.request;
  const { price = ZERO, timeInForce = 'GTC', reduceOnly = false } = algo.request;
  return {
    algoId: BigInt(algo.venueId),
    clientAlgoId: algo.clientId,
    algoType,
    orderType: type,
    symbol,
    side,
    positionSide,
    timeInForce,
    quantity,
    triggerPrice,
    price,
    reduceOnly,
    closePosition: false,
    algoStatus: algo.status,
    actualOrderId: algo.actualOrderId,
    createTime: algo.createdAtMs,
    updateTime: algo.updatedAtMs,
  };
}
