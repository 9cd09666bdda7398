import { Counter, Gauge, Registry } from 'prom-client';
import { ACCOUNT_STATES, isParent, isUnaccountedFor } from '#domain';
import type { Account } from '#engine';
import type { AccountMeter } from './account-meter.js';

/** Built anew for each scrape, so that an account which has moved to another replica leaves none. */
export class AccountSeries {
  readonly registry = new Registry();

  private readonly orders = this.counter(
    'oems_orders_total',
    'Orders placed, and how they fared.',
    'outcome',
  );
  private readonly fills = this.counter('oems_fills_total', 'Fills booked.');
  private readonly venueErrors = this.counter(
    'oems_venue_errors_total',
    'Failures of the venue.',
    'operation',
    'kind',
  );
  private readonly budget = this.gauge(
    'oems_rate_budget_used_ratio',
    'The fullest rate budget, 0 to 1.',
  );
  private readonly state = this.gauge('oems_account_state', '1 for the present state.', 'state');
  private readonly open = this.gauge('oems_open_orders', 'Open orders, without parents.');
  private readonly unknown = this.gauge(
    'oems_unknown_orders',
    'Open orders whose outcome is in doubt.',
  );
  private readonly breaks = this.gauge('oems_open_breaks', 'Breaks that nobody has acknowledged.');
  private readonly reconciled = this.gauge(
    'oems_last_reconciled_timestamp_seconds',
    'When the books last matched the venue.',
  );

  /** What is not known is left out, since a zero would silence an alert. */
  add({ exchangeId: account, feed }: Account, meter: AccountMeter, openBreaks?: number): void {
    for (const [outcome, count] of Object.entries(meter.outcomes))
      this.orders.inc({ account, outcome }, count);
    this.fills.inc({ account }, meter.fills);
    for (const { count, ...labels } of meter.venueErrors.values())
      this.venueErrors.inc({ account, ...labels }, count);
    this.budget.set({ account }, meter.venue?.usedBudget?.() ?? 0);
    for (const state of ACCOUNT_STATES)
      this.state.set({ account, state }, Number(state === feed.state));
    if (openBreaks !== undefined) this.breaks.set({ account }, openBreaks);
    if (feed.reconciledAtMs !== undefined)
      this.reconciled.set({ account }, feed.reconciledAtMs / 1_000);
    const orders = feed.snapshot()?.orders.filter((order) => !isParent(order));
    if (orders === undefined) return;
    this.open.set({ account }, orders.length);
    this.unknown.set({ account }, orders.filter(isUnaccountedFor).length);
  }

  private counter(name: string, help: string, ...labels: string[]): Counter {
    const labelNames = ['account', ...labels];
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, ...labels: string[]): Gauge {
    const labelNames = ['account', ...labels];
    return new Gauge({ name, help, labelNames, registers: [this.registry] });
  }
}
