import { type AccountBooks, isFinished } from '../account-books.js';
import type { OemsError } from '../oems-error.js';
import type { Rest } from '../types/route.types.js';
import type { Call } from './call.js';

const RETRY_MS = 1_000;

/**
 * Reads over REST the orders that calls wait for but the books lack. The socket will say no more of
 * them: they finished before we connected, or their updates were pruned while we were away.
 */
export class OrderLookup {
  private isRunning = false;
  private retryAtMs = 0;

  constructor(
    private readonly rest: Rest,
    private readonly accounts: ReadonlyMap<string, AccountBooks>,
  ) {}

  /** One at a time and only while it works, since a long gap can leave thousands. Never rejects. */
  async serve(calls: Iterable<Call>): Promise<void> {
    if (this.isRunning || performance.now() < this.retryAtMs) return;
    this.isRunning = true;
    for (const call of [...calls]) {
      if (!this.isStranded(call)) continue;
      await this.lookUp(call);
      if (call.state === 'settled') continue;
      this.retryAtMs = performance.now() + RETRY_MS;
      break;
    }
    this.isRunning = false;
  }

  private isStranded({ state, exchangeId, clientOrderId }: Call): boolean {
    if (state !== 'answered' || clientOrderId === undefined) return false;
    const account = this.accounts.get(exchangeId);
    return account?.isSynced === true && account.order(clientOrderId) === undefined;
  }

  private async lookUp(call: Call): Promise<void> {
    const { exchangeId: exchange_id, clientOrderId: client_order_id = '' } = call;
    try {
      const order = await this.rest.getOrder({ exchange_id, client_order_id });
      if (isFinished(order)) call.onReport(order);
    } catch (error) {
      call.onLookupFailed(error as OemsError);
    }
  }
}
