import { randomBytes } from 'node:crypto';
import type { TestDaemon } from '../../support/daemon.js';

export const EXCHANGE_ID = 'BENCH';
export const ADMIN_KEY = randomBytes(24).toString('hex');
/** Enough that no order lacks funds. */
export const BALANCES = { USDT: '1000000000', BTC: '100' };

export const PAPER_ACCOUNT = {
  exchange_id: EXCHANGE_ID,
  venue: 'paper',
  balances: BALANCES,
  markets: [
    { type: 'SPOT', base: 'BTC', quote: 'USDT', tick: 0.1, step: 1e-6, price: 5e4, volatility: 0 },
  ],
};

/** Every order is checked against each of these, and passes. */
const RISK = {
  max_order_amount: 1,
  max_order_notional: 100_000,
  max_position: 100_000,
  max_open_orders: 1_000_000,
  price_collar: 0.05,
  // The simulator's market is still, so its quote is polled, and a flooded simulator answers late.
  max_quote_age_ms: 60_000,
};

const LIMITS = {
  max_requests_per_second: 10_000_000,
  max_open_orders: 1_000_000,
  max_buffered_bytes: 256 * 2 ** 20,
};

export function configOf(account: object, settings?: object): object {
  const pacing = 'endpoints' in account && { rate_limit_scale: 1_000_000 };
  return { accounts: [{ ...account, ...pacing, risk: RISK }], limits: LIMITS, ...settings };
}

export function botUrl(daemon: TestDaemon): string {
  return `${daemon.wsUrl}/?apikey=${ADMIN_KEY}`;
}

export function get(daemon: TestDaemon, path: string): Promise<Response> {
  return fetch(`${daemon.url}${path}`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
}
