import { positionKeyOf, type PositionSide, ZERO } from '#domain';
import type { MatchBalance } from '#matching';
import { RecordLog } from './record-log.js';
import type {
  ExecutionRecord,
  FillRecord,
  ListedMarket,
  OrderRecord,
  PositionRecord,
  Update,
} from './records.js';

/** A filled order takes about 3.5 kB, so that this many still fit in a default heap. */
const MAX_HISTORY = 500_000;

interface History {
  /** In the order in which they finished. */
  readonly finished: RecordLog<OrderRecord>;
  readonly executions: RecordLog<ExecutionRecord>;
}

/** One account as of the last update applied. */
export class Books {
  readonly balances = new Map<string, MatchBalance>();
  readonly positions = new Map<string, PositionRecord>();
  /** By venue id, oldest first. */
  readonly orders = new Map<string, OrderRecord>();
  readonly histories = new Map<string, History>();
  private readonly idByClientId = new Map<string, string>();
  private readonly fillsByOrderId = new Map<string, FillRecord[]>();
  private readonly openByMarket = new Map<ListedMarket, Map<string, OrderRecord>>();

  apply({ orders, executions, balances, positions }: Update): void {
    for (const execution of executions) this.addExecution(execution);
    for (const order of orders) this.putOrder(order);
    for (const balance of balances) this.balances.set(balance.asset, balance);
    for (const position of positions) {
      this.positions.set(keyOf(position.market, position.positionSide), position);
    }
  }

  /** The venue's id wins. A client id that was used again names its newest order. */
  find(venueId: string | undefined, clientId?: string): OrderRecord | undefined {
    const id = venueId ?? (clientId === undefined ? undefined : this.idByClientId.get(clientId));
    return id === undefined ? undefined : this.orders.get(id);
  }

  /** Newest first. */
  openOrders(markets: readonly ListedMarket[]): OrderRecord[] {
    return markets
      .flatMap((market) => [...(this.openByMarket.get(market)?.values() ?? [])])
      .sort((a, b) => b.serial - a.serial);
  }

  countOpen(markets: readonly ListedMarket[]): number {
    return markets.reduce((count, market) => count + (this.openByMarket.get(market)?.size ?? 0), 0);
  }

  fillsOf(order: OrderRecord): readonly FillRecord[] {
    return this.fillsByOrderId.get(order.venueId) ?? [];
  }

  /** Undefined if the leg has never had an order. */
  position(market: ListedMarket, side: PositionSide | undefined): PositionRecord | undefined {
    return this.positions.get(keyOf(market, side));
  }

  openPositions(): PositionRecord[] {
    return [...this.positions.values()].filter(({ quantity }) => !quantity.eq(ZERO));
  }

  heldAssets(): string[] {
    return [...this.balances.values()].flatMap(({ asset, total }) => (total.eq(ZERO) ? [] : asset));
  }

  history(segment: string): History {
    const history = this.histories.get(segment) ?? {
      finished: new RecordLog<OrderRecord>((order) => this.forget(order), MAX_HISTORY),
      executions: new RecordLog<ExecutionRecord>(undefined, MAX_HISTORY),
    };
    this.histories.set(segment, history);
    return history;
  }

  private putOrder(order: OrderRecord): void {
    const { venueId, clientId, market, createdAtMs, updatedAtMs } = order;
    this.orders.set(venueId, order);
    if (clientId !== undefined) this.idByClientId.set(clientId, venueId);
    const open = this.openByMarket.get(market) ?? new Map<string, OrderRecord>();
    this.openByMarket.set(market, open);
    if (order.status === 'OPEN') {
      open.set(venueId, order);
      return;
    }
    open.delete(venueId);
    this.history(market.segment).finished.append(order, Math.max(createdAtMs, updatedAtMs));
  }

  private addExecution(execution: ExecutionRecord): void {
    this.history(execution.market.segment).executions.append(execution, execution.timeMs);
    if (execution.kind !== 'fill') return;
    const siblings = this.fillsByOrderId.get(execution.order.venueId);
    if (siblings === undefined) this.fillsByOrderId.set(execution.order.venueId, [execution]);
    else siblings.push(execution);
  }

  private forget({ venueId, clientId = '' }: OrderRecord): void {
    this.orders.delete(venueId);
    this.fillsByOrderId.delete(venueId);
    if (this.idByClientId.get(clientId) === venueId) this.idByClientId.delete(clientId);
  }
}

function keyOf(market: ListedMarket, positionSide: PositionSide | undefined): string {
  return positionKeyOf({ symbolId: market.symbol, positionSide });
}
