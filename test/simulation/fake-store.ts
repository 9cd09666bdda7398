import {
  InvariantError,
  isUnsettled,
  type Order,
  positionKeyOf,
  venueOrderIdsOf,
  ZERO,
} from '#domain';
import { type Commit, type OrderUpdate, OwnershipError, type Store } from '#engine';
import type { Life } from './timeline.js';
import type { World } from './world.js';

/** Postgres as the engine sees it: slow, sometimes down, and sometimes silent about a success. */
export class FakeStore {
  readonly log: OrderUpdate[] = [];
  readonly orders = new Map<string, Order>();
  readonly breaks = new Map();
  readonly tables = {
    balances: new Map(),
    positions: new Map(),
    expectations: new Map(),
    instruments: new Map(),
  };
  downUntilMs = 0;
  private readonly fillKeys = new Set<string>();
  private epoch = 0;
  private commitNumber = 0;
  private fillCursorMs?: number;

  constructor(private readonly world: World) {}

  connect(life: Life): Store {
    const read = (work) => this.call(life, work, this.world.strikes('storeReadFails'), false);
    const writerOf = (epoch) => ({
      venueStorage: undefined,
      findOrders: (keys) => read(() => this.find(keys)),
      commit: (commit) => {
        const faults = [this.world.strikes('commitFails'), this.world.strikes('commitReplyLost')];
        return this.call(life, () => this.apply(epoch, commit), ...faults);
      },
    });
    return {
      open: () => read(() => ({ store: writerOf(++this.epoch), books: this.books() })),
    };
  }

  /** The work is done even if the caller has crashed meanwhile. */
  private call(life: Life, work, isRefused: boolean, isReplyLost: boolean) {
    const { dice, timeline } = this.world;
    const latencyMs = () => (dice.chance(0.03) ? dice.between(50, 600) : dice.between(0, 4));
    return new Promise((resolve, reject) => {
      timeline.after(latencyMs(), () => {
        const reply = (send) => life.after(latencyMs(), send);
        try {
          if (isRefused || timeline.nowMs < this.downUntilMs) throw new Error('connection refused');
          const result = work();
          if (isReplyLost) throw new Error('connection reset');
          reply(() => resolve(result));
        } catch (error) {
          reply(() => reject(error));
        }
      });
    });
  }

  private apply(epoch: number, commit: Commit): void {
    if (epoch !== this.epoch) throw new OwnershipError('an old epoch');
    if (commit.number === this.commitNumber) return;
    if (commit.number !== this.commitNumber + 1) throw new InvariantError('a commit was skipped');
    this.commitNumber++;
    for (const { seq, parentUpdates, order, storedFillCount } of commit.updates) {
      const stored = this.orders.get(order.clientOrderId);
      const id = order.clientOrderId;
      this.world.check(seq === this.log.length + 1, () => `the log has a gap before seq ${seq}`);
      this.world.check(storedFillCount === (stored?.fills.length ?? 0), () => `${id} skips fills`);
      // A parent's fills are copies of its children's.
      for (const fill of order.strategy ? [] : order.fills.slice(storedFillCount)) {
        const key = `${order.symbolId} ${fill.venueOrderId} ${fill.tradeId}`;
        this.world.check(!this.fillKeys.has(key), () => `fill ${key} was stored twice`);
        this.fillKeys.add(key);
      }
      this.log.push({ seq, parentUpdates, order });
      this.orders.set(id, order);
    }
    const { balances, positions, expectations, instruments } = this.tables;
    for (const row of commit.balances) balances.set(row.asset, row);
    for (const row of commit.positions) positions.set(positionKeyOf(row), row);
    for (const row of commit.expectations) expectations.set(row.key, row);
    for (const row of commit.instruments) instruments.set(row.symbolId, row);
    for (const row of commit.breaks) if (!this.breaks.has(row.key)) this.breaks.set(row.key, row);
    this.fillCursorMs = commit.fillCursorMs ?? this.fillCursorMs;
  }

  private find({ clientOrderIds, venueClientIds, venueOrderIds }): Order[] {
    return [...this.orders.values()].filter(
      (order) =>
        clientOrderIds.includes(order.clientOrderId) ||
        venueClientIds.includes(order.venueClientId) ||
        venueOrderIdsOf(order).some((id) => venueOrderIds.includes(id)),
    );
  }

  private books() {
    const { balances, positions, expectations, instruments } = this.tables;
    return {
      commitNumber: this.commitNumber,
      seq: this.log.length,
      parentUpdates: this.log.at(-1)?.parentUpdates ?? 0,
      fillCursorMs: this.fillCursorMs,
      orders: [...this.orders.values()].filter(isUnsettled),
      balances: [...balances.values()],
      positions: [...positions.values()].filter((row) => !row.quantity.eq(ZERO)),
      expectations: [...expectations.values()],
      instruments: [...instruments.values()],
    };
  }
}
