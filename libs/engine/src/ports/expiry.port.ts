/** Gives the account an `expire` command at the given time. It may forget: overdue orders are also swept. */
export interface ExpiryScheduler {
  schedule(exchangeId: string, clientOrderId: string, atMs: number): void;
  unschedule(exchangeId: string, clientOrderId: string): void;
}
