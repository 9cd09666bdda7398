import { getOrCreate } from '../shared/get-or-create.js';
import type { Lane } from '../shared/pacer.js';
import { perHost } from '../shared/per-host.js';
import { type Budget, RateBudget } from '../shared/rate-budget.js';
import { RateHold } from '../shared/rate-hold.js';
import type { CcxtSettings } from './ccxt-settings.schema.js';
import type { OpenExchange } from './open-exchange.js';

const LEAST_BURST_MS = 400;
const BURST_UNITS = 4;
const URGENT_BURST_FACTOR = 1.5;
const PATIENCE_MS = { cancel: 120_000, read: 60_000 };
const TURN_CHECK_MS = 2;

const addressHoldOf = perHost(() => new RateHold());

/**
 * ccxt gives each request a cost, in time. Its own throttle is one queue that saves nothing up.
 * Here a request may leave while the debt is small, and a cancel while it is somewhat larger.
 */
export class CcxtLimits {
  readonly holds: { readonly account: RateHold; readonly address: RateHold };
  /** What all reads so far have cost. */
  readSpentMs = 0;
  private readonly lanes = new Map<string, Lane>();
  private readonly unitMs: number;
  private readonly burstMs: number;
  private debt = { ms: 0, atMs: 0 };
  /** Lets one request fly at a time. */
  private turn?: RateBudget;

  constructor(
    { api, rules }: OpenExchange,
    private readonly settings: CcxtSettings,
  ) {
    const site = settings.endpoints?.rest ?? `https://${api.id}.${settings.environment}`;
    this.holds = { account: new RateHold(), address: addressHoldOf(site) };
    this.unitMs = api.rateLimit / settings.rate_limit_scale;
    this.burstMs = rules.burstMs ?? Math.max(LEAST_BURST_MS, BURST_UNITS * api.rateLimit);
  }

  /** For an exchange that refuses a nonce which arrives after a higher one. */
  takeTurns(): void {
    this.turn ??= new RateBudget(1, TURN_CHECK_MS);
  }

  /** How long until half of the burst is free again. */
  recoveryMs(nowMs: number): number {
    return Math.max(0, this.debtMs(nowMs) - this.burstMs / 2);
  }

  laneOf(priority: Lane['priority'], cost: number): Lane {
    return getOrCreate(this.lanes, `${priority} ${cost}`, () => {
      const budget = this.budgetOf(cost * this.unitMs, priority === 'read');
      return {
        priority,
        patienceMs: priority === 'order' ? this.settings.max_queue_wait_ms : PATIENCE_MS[priority],
        budgets: () => (this.turn === undefined ? [budget] : [budget, this.turn]),
      };
    });
  }

  private budgetOf(costMs: number, isRead: boolean): Budget {
    return {
      waitMs: (nowMs, isUrgent) => {
        const allowedMs = this.burstMs * (isUrgent ? URGENT_BURST_FACTOR : 1);
        return costMs === 0 ? 0 : Math.max(0, Math.ceil(this.debtMs(nowMs) - allowedMs));
      },
      usedRatio: (nowMs) => this.debtMs(nowMs) / Math.max(1, this.burstMs),
      spend: (nowMs) => {
        this.debt = { ms: this.debtMs(nowMs) + costMs, atMs: nowMs };
        if (isRead) this.readSpentMs += costMs;
        return { settle: () => undefined, refund: () => void (this.debt.ms -= costMs) };
      },
    };
  }

  private debtMs(nowMs: number): number {
    // Counted afresh each time, so that a clock which is set back adds nothing.
    const ms = Math.max(0, this.debt.ms - Math.max(0, nowMs - this.debt.atMs));
    this.debt = { ms, atMs: nowMs };
    return ms;
  }
}
