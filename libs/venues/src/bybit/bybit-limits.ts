import { getOrCreate } from '../shared/get-or-create.js';
import type { Lane } from '../shared/pacer.js';
import { perHost } from '../shared/per-host.js';
import { RateBudget } from '../shared/rate-budget.js';
import { RateHold } from '../shared/rate-hold.js';
import { type BybitSettings, type Category, endpointsOf } from './bybit-settings.schema.js';

/** Requests a second per account. Linear and inverse contracts share one allowance. */
const COMMAND_LIMITS = {
  create: { spot: 20, contracts: 10 },
  amend: { spot: 10, contracts: 10 },
  cancel: { spot: 20, contracts: 10 },
  'cancel-all': { spot: 20, contracts: 10 },
} as const;
export type Command = keyof typeof COMMAND_LIMITS;

/** For each endpoint, and Bybit does not raise it. */
const READS_PER_SECOND = 50;
const SOCKET_REQUESTS_PER_SECOND = 3_000;
/** Long enough to cancel the 500 orders that a market can hold, at 10 a second. */
const CANCEL_PATIENCE_MS = 75_000;
const READ_PATIENCE_MS = 20_000;

// Bybit allows 600 requests in 5 s and bans for ten minutes, so a tenth is left unused.
const restLimitsOf = perHost(() => ({
  hold: new RateHold(),
  requests: new RateBudget(540, 5_000, 60),
}));
const socketLimitsOf = perHost(() => ({
  connections: new RateBudget(450, 5 * 60_000),
  requests: new RateBudget(SOCKET_REQUESTS_PER_SECOND, 1_000, 300),
}));

/** Bybit's rate limits, as lanes for one account's pacer. */
export class BybitLimits {
  readonly holds: Readonly<Record<'account' | 'ip', RateHold>>;
  /** It waits for little, because requests of every kind wait for it. */
  readonly clockLane: Lane;
  readonly connectionLane: Lane;
  private readonly lanes = new Map<string, Lane>();
  private readonly rest: RateBudget;
  private readonly socket: readonly RateBudget[];

  constructor(
    private readonly settings: BybitSettings,
    private readonly goesBySocket: (command: Command) => boolean,
  ) {
    const endpoints = endpointsOf(settings);
    const { hold, requests } = restLimitsOf(endpoints.rest);
    const socket = socketLimitsOf(endpoints.ws);
    this.holds = { account: new RateHold(), ip: hold };
    this.rest = requests;
    // An allowance for one account that passes the one per IP implies that this was raised too.
    const isRaised = this.scaled(COMMAND_LIMITS.create.spot) > SOCKET_REQUESTS_PER_SECOND;
    this.socket = isRaised ? [] : [socket.requests];
    this.clockLane = { priority: 'cancel', patienceMs: 500, budgets: () => [requests] };
    this.connectionLane = readLaneOf([socket.connections]);
  }

  commandLane(command: Command, category: Category): Lane {
    const group = category === 'spot' ? 'spot' : 'contracts';
    return getOrCreate(this.lanes, `${command} ${group}`, () => {
      const own = new RateBudget(this.scaled(COMMAND_LIMITS[command][group]), 1_000);
      const isCancel = command.startsWith('cancel');
      return {
        priority: isCancel ? 'cancel' : 'order',
        patienceMs: isCancel ? CANCEL_PATIENCE_MS : this.settings.max_queue_wait_ms,
        budgets: () => (this.goesBySocket(command) ? [own, ...this.socket] : [own, this.rest]),
      };
    });
  }

  readLane(path: string): Lane {
    return getOrCreate(this.lanes, path, () =>
      readLaneOf([new RateBudget(READS_PER_SECOND, 1_000), this.rest]),
    );
  }

  private scaled(limit: number): number {
    return Math.max(1, Math.floor(limit * this.settings.rate_limit_scale));
  }
}

function readLaneOf(budgets: readonly RateBudget[]): Lane {
  return { priority: 'read', patienceMs: READ_PATIENCE_MS, budgets: () => budgets };
}
