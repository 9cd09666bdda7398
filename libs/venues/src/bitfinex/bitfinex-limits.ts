import { getOrCreate } from '../shared/get-or-create.js';
import type { Lane } from '../shared/pacer.js';
import { perHost } from '../shared/per-host.js';
import { RateBudget } from '../shared/rate-budget.js';
import { RateHold } from '../shared/rate-hold.js';
import { type BitfinexSettings, endpointsOf } from './bitfinex-settings.schema.js';
import type { Command } from './order-params.js';

const MINUTE_MS = 60_000;
/** A fifth of the 1,000 in five minutes, so that no burst leaves an account without for long. */
const ORDERS_PER_MINUTE = 200;
/** Of 90. One too many blocks the address for a minute. */
const REQUESTS_PER_ENDPOINT = 80;
/** An allowance raised this far implies that the limits per address were lifted too. */
const LIFTED_FROM_SCALE = 100;
/** Long enough to sit out a block. */
const CANCEL_PATIENCE_MS = 75_000;
const READ_PATIENCE_MS = 20_000;
const QUOTE_PATIENCE_MS = 2_500;

const addressLimitsOf = perHost(() => ({
  hold: new RateHold(),
  endpoints: new Map<string, RateBudget>(),
  // Quotes are read at an even pace, within 90 and 30 a minute.
  quotes: { book: new RateBudget(3, 2_100), tickers: new RateBudget(1, 2_100) },
  connections: { account: new RateBudget(5, 15_000), public: new RateBudget(20, MINUTE_MS) },
  logins: new RateBudget(15, 5 * MINUTE_MS),
}));

type AddressLimits = ReturnType<typeof addressLimitsOf>;

/** Bitfinex's rate limits, as lanes for one account's pacer. */
export class BitfinexLimits {
  readonly holds: Readonly<Record<'account' | 'ip', RateHold>>;
  private readonly address: AddressLimits;
  private readonly lanes = new Map<string, Lane>();
  private readonly isLifted: boolean;

  constructor(
    private readonly settings: BitfinexSettings,
    private readonly goesBySocket: (command: Command) => boolean,
  ) {
    this.address = addressLimitsOf(endpointsOf(settings, 'account').rest);
    this.holds = { account: new RateHold(), ip: this.address.hold };
    this.isLifted = settings.rate_limit_scale >= LIFTED_FROM_SCALE;
  }

  commandLane(command: Command): Lane {
    return getOrCreate(this.lanes, command, () => {
      const orders = Math.max(1, Math.floor(ORDERS_PER_MINUTE * this.settings.rate_limit_scale));
      const own = command === 'submit' ? [new RateBudget(orders, MINUTE_MS)] : [];
      const overRest = [...own, ...this.unlessLifted(this.endpointBudget(command))];
      const isCancel = command.startsWith('cancel');
      return {
        priority: isCancel ? 'cancel' : 'order',
        patienceMs: isCancel ? CANCEL_PATIENCE_MS : this.settings.max_queue_wait_ms,
        budgets: () => (this.goesBySocket(command) ? own : overRest),
      };
    });
  }

  readLane(endpoint: string): Lane {
    return this.readLaneOf(endpoint, this.endpointBudget(endpoint), READ_PATIENCE_MS);
  }

  quoteLane(endpoint: keyof AddressLimits['quotes']): Lane {
    return this.readLaneOf(endpoint, this.address.quotes[endpoint], QUOTE_PATIENCE_MS);
  }

  connectionLane(kind: keyof AddressLimits['connections']): Lane {
    return this.readLaneOf(kind, this.address.connections[kind], READ_PATIENCE_MS);
  }

  /** Counts only connections that stood, so that an outage does not delay the way back. */
  countLogin(nowMs: number): void {
    if (!this.isLifted) this.address.logins.spend(nowMs);
  }

  hasLoginLeft(nowMs: number): boolean {
    return this.address.logins.waitMs(nowMs, false) === 0;
  }

  private readLaneOf(name: string, budget: RateBudget, patienceMs: number): Lane {
    const budgets = (): RateBudget[] => this.unlessLifted(budget);
    return getOrCreate(this.lanes, name, () => ({ priority: 'read', patienceMs, budgets }));
  }

  private endpointBudget(endpoint: string): RateBudget {
    const create = (): RateBudget => new RateBudget(REQUESTS_PER_ENDPOINT, MINUTE_MS);
    return getOrCreate(this.address.endpoints, endpoint, create);
  }

  private unlessLifted(budget: RateBudget): RateBudget[] {
    return this.isLifted ? [] : [budget];
  }
}
