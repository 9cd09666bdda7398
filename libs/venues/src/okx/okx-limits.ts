import { getOrCreate } from '../shared/get-or-create.js';
import type { Lane } from '../shared/pacer.js';
import { perHost } from '../shared/per-host.js';
import { RateBudget } from '../shared/rate-budget.js';
import { RateHold } from '../shared/rate-hold.js';
import { endpointsOf, type OkxSettings } from './okx-settings.schema.js';

/** Every limit on requests is for so many in this time. */
export const LIMIT_WINDOW_MS = 2_000;
export const MAX_BATCH = 20;

/** For each instrument, over REST and the socket together. Paths are under /api/v5/trade/. */
const COMMAND_LIMITS = {
  order: 60,
  'amend-order': 60,
  'cancel-order': 60,
  'cancel-batch-orders': 300 / MAX_BATCH,
  'cancel-algos': 20,
} as const;
export type Command = keyof typeof COMMAND_LIMITS;
/** New and amended orders, over all instruments. */
const ACCOUNT_ORDER_LIMIT = 1_000;

/** For each account. Paths are under /api/v5/. */
const ACCOUNT_READ_LIMITS = {
  'account/balance': 10,
  'account/config': 5,
  'account/positions': 10,
  'trade/fills': 60,
  'trade/fills-history': 10,
  'trade/order': 60,
  'trade/order-algo': 20,
  'trade/orders-algo-pending': 20,
  'trade/orders-history': 40,
  'trade/orders-history-archive': 20,
  'trade/orders-pending': 60,
} as const;

const restLimitsOf = perHost(() => ({
  hold: new RateHold(),
  time: new RateBudget(10, LIMIT_WINDOW_MS),
  reads: {
    'public/instruments': new RateBudget(20, LIMIT_WINDOW_MS),
    'market/ticker': new RateBudget(20, LIMIT_WINDOW_MS),
    'market/tickers': new RateBudget(20, LIMIT_WINDOW_MS),
  },
}));
const connectionsOf = perHost(() => new RateBudget(3, 1_000));

type PublicPath = keyof ReturnType<typeof restLimitsOf>['reads'];
export type ReadPath = PublicPath | keyof typeof ACCOUNT_READ_LIMITS;

/** Long enough to cancel the 500 orders that a market can hold, with time to spare for a hold. */
const CANCEL_PATIENCE_MS = 30_000;
const READ_PATIENCE_MS = 30_000;

export function isPublic(path: ReadPath): path is PublicPath {
  return !(path in ACCOUNT_READ_LIMITS);
}

/** OKX's rate limits, as lanes for one account's pacer. */
export class OkxLimits {
  readonly holds: Readonly<Record<'account' | 'ip', RateHold>>;
  /** It waits for little, because requests of every kind wait for it. */
  readonly clockLane: Lane;
  readonly connectionLane: Lane;
  /** At most one for each command in each instrument, and one for each read. */
  private readonly lanes = new Map<string, Lane>();
  private readonly publicReads: Readonly<Record<PublicPath, RateBudget>>;
  private readonly orders: RateBudget;

  constructor(private readonly settings: OkxSettings) {
    const endpoints = endpointsOf(settings);
    const { hold, time, reads } = restLimitsOf(endpoints.rest);
    this.holds = { account: new RateHold(), ip: hold };
    this.publicReads = reads;
    this.orders = this.scaledBudget(ACCOUNT_ORDER_LIMIT);
    this.clockLane = { priority: 'cancel', patienceMs: 500, budgets: () => [time] };
    this.connectionLane = readLaneOf(connectionsOf(endpoints.ws));
  }

  commandLane(command: Command, instId: string): Lane {
    return getOrCreate(this.lanes, `${command} ${instId}`, () => {
      const own = this.scaledBudget(COMMAND_LIMITS[command]);
      return command.startsWith('cancel')
        ? { priority: 'cancel', patienceMs: CANCEL_PATIENCE_MS, budgets: () => [own] }
        : {
            priority: 'order',
            patienceMs: this.settings.max_queue_wait_ms,
            budgets: () => [own, this.orders],
          };
    });
  }

  readLane(path: ReadPath): Lane {
    return getOrCreate(this.lanes, path, () =>
      readLaneOf(
        isPublic(path)
          ? this.publicReads[path]
          : new RateBudget(ACCOUNT_READ_LIMITS[path], LIMIT_WINDOW_MS),
      ),
    );
  }

  private scaledBudget(limit: number): RateBudget {
    const scaled = Math.floor(limit * this.settings.rate_limit_scale);
    return new RateBudget(Math.max(1, scaled), LIMIT_WINDOW_MS);
  }
}

function readLaneOf(budget: RateBudget): Lane {
  return { priority: 'read', patienceMs: READ_PATIENCE_MS, budgets: () => [budget] };
}
