import { type Decimal, ZERO } from '#domain';
import type { Books } from '../core/books.js';
import type { OrderRecord, Update } from '../core/records.js';
import { positionRow, walletRow } from './account.rows.js';
import type { Desk } from './desk.js';
import { tradeRow } from './order.rows.js';
import type { Session } from './session.js';

const MAX_CALCULATIONS = 30;

/** Channel 0 of one connection that has logged in. */
export class AccountPublisher {
  private readonly books: Books;
  private readonly openOrderIds = new Set<string>();
  private readonly totals = new Map<string, Decimal>();
  private readonly quantities = new Map<string, Decimal>();

  constructor(
    private readonly desk: Desk,
    private readonly session: Session,
    readonly account: number,
  ) {
    this.books = desk.floor.account(account).truth;
  }

  sendSnapshots(): void {
    const { desk, session, books } = this;
    const positions = books.openPositions();
    const wallets = desk.wallets.of(books);
    const orders = books.openOrders(desk.floor.markets);
    for (const { market, quantity } of positions) this.quantities.set(market.symbol, quantity);
    for (const { type, currency, total } of wallets) this.totals.set(type + currency, total);
    for (const { venueId } of orders) this.openOrderIds.add(venueId);
    const snapshots = {
      ps: positions.map((position) => positionRow(desk, position, false)),
      ws: wallets.map((wallet) => walletRow(wallet, false)),
      os: orders.map((order) => desk.orderRows.of(order, books)),
    };
    for (const [type, rows] of Object.entries(snapshots)) session.pushAccount(type, rows);
  }

  /** A fill comes twice: as `te` at once, and as `tu`, with its fee, after all else. */
  publish(update: Update): void {
    const fills = update.executions.filter((execution) => execution.kind === 'fill');
    for (const fill of fills) this.session.pushAccount('te', tradeRow(fill, false));
    // Only the last version of each, so that an order which ends at once shows only as `oc`.
    const orders = new Map(update.orders.map((order) => [order.venueId, order]));
    for (const order of orders.values()) this.publishOrder(order);
    for (const position of update.positions) {
      const { market, quantity } = position;
      const before = this.quantities.get(market.symbol) ?? ZERO;
      if (quantity.eq(before)) continue;
      this.quantities.set(market.symbol, quantity);
      const type = quantity.eq(ZERO) ? 'pc' : before.eq(ZERO) ? 'pn' : 'pu';
      this.session.pushAccount(type, positionRow(this.desk, position, false));
    }
    for (const wallet of this.desk.wallets.of(this.books)) {
      const key = wallet.type + wallet.currency;
      if (this.totals.get(key)?.eq(wallet.total) === true) continue;
      this.totals.set(key, wallet.total);
      this.session.pushAccount('wu', walletRow(wallet, false));
    }
    for (const fill of fills) this.session.pushAccount('tu', tradeRow(fill, true));
  }

  calculate(requests: unknown): void {
    const names = Array.isArray(requests) ? requests.slice(0, MAX_CALCULATIONS).flat() : [];
    for (const wallet of this.desk.wallets.of(this.books)) {
      if (!names.includes(`wallet_${wallet.type}_${wallet.currency}`)) continue;
      this.session.pushAccount('wu', walletRow(wallet, true));
    }
    for (const position of this.books.openPositions()) {
      if (!names.includes(`position_${position.market.venueSymbol}`)) continue;
      this.session.pushAccount('pu', positionRow(this.desk, position, true));
    }
  }

  private publishOrder(order: OrderRecord): void {
    const wasOpen = this.openOrderIds.delete(order.venueId);
    if (order.status === 'OPEN') this.openOrderIds.add(order.venueId);
    const type = order.status !== 'OPEN' ? 'oc' : wasOpen ? 'ou' : 'on';
    this.session.pushAccount(type, this.desk.orderRows.of(order, this.books));
  }
}
