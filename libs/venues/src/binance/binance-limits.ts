import { getOrCreate } from '../shared/get-or-create.js';
import type { Lane } from '../shared/pacer.js';
import { perHost } from '../shared/per-host.js';
import { type Budget, RateBudget } from '../shared/rate-budget.js';
import { RateHold } from '../shared/rate-hold.js';
import { type BinanceSettings, type Category, urlsOf } from './binance-settings.schema.js';
import type { Endpoint } from './endpoints.js';

/** So many orders and amendments for each account, in so many milliseconds. */
const ORDER_LIMITS = {
  spot: [[50, 10_000]],
  usdm: [
    [300, 10_000],
    [1_200, 60_000],
  ],
} as const;
const CONNECTION_WEIGHTS = { spot: 2, usdm: 5 };
/** Weight is counted by the minute, so a request may have to wait that long. */
const READ_PATIENCE_MS = 70_000;
const CANCEL_PATIENCE_MS = 75_000;
/** No real account has such limits, so it is a simulator, whose weights are lifted too. */
const LIFTED_SCALE = 100;

// Binance allows a weight of 6000 and 2400 a minute, and 300 connections in 5 minutes. It bans an
// address that passes them, so a tenth is left unused.
const addressLimitsOf = perHost(() => ({
  hold: new RateHold(),
  connections: new RateBudget(270, 5 * 60_000),
  spot: new RateBudget(5_400, 60_000, 600),
  usdm: new RateBudget(2_160, 60_000, 400),
}));

/** The rate limits of spot or of futures, as lanes for one account's pacer. */
export class BinanceLimits {
  readonly holds: Readonly<Record<'account' | 'ip', RateHold>>;
  /** It waits for little, because requests of every kind wait for it. */
  readonly clockLane: Lane;
  readonly connectionLane: Lane;
  private readonly lanes = new Map<Endpoint, Lane>();
  private readonly orders: readonly Budget[];
  private readonly weights?: RateBudget;

  constructor(
    private readonly settings: BinanceSettings,
    category: Category,
  ) {
    const scale = settings.rate_limit_scale;
    const address = addressLimitsOf(urlsOf(settings, category).rest);
    this.holds = { account: new RateHold(), ip: address.hold };
    this.weights = scale < LIFTED_SCALE ? address[category] : undefined;
    this.orders = ORDER_LIMITS[category].map(
      ([limit, windowMs]) => new RateBudget(Math.max(1, Math.floor(limit * scale)), windowMs),
    );
    this.clockLane = laneOf('cancel', 500, this.weighing(1));
    this.connectionLane = laneOf('read', READ_PATIENCE_MS, [
      address.connections,
      ...this.weighing(CONNECTION_WEIGHTS[category]),
    ]);
  }

  laneFor(endpoint: Endpoint): Lane {
    return getOrCreate(this.lanes, endpoint, () => this.newLane(endpoint));
  }

  private newLane({ priority, weight }: Endpoint): Lane {
    const budgets = this.weighing(weight);
    if (priority === 'order') {
      return laneOf(priority, this.settings.max_queue_wait_ms, [...this.orders, ...budgets]);
    }
    return laneOf(priority, priority === 'read' ? READ_PATIENCE_MS : CANCEL_PATIENCE_MS, budgets);
  }

  private weighing(weight: number): Budget[] {
    return this.weights === undefined || weight === 0 ? [] : [this.weights.weighing(weight)];
  }
}

function laneOf(priority: Lane['priority'], patienceMs: number, budgets: readonly Budget[]): Lane {
  return { priority, patienceMs, budgets: () => budgets };
}
