import {
  applyTrade,
  averagePriceOf,
  type Decimal,
  invariant,
  type Liquidity,
  type Lot,
  min,
  type PositionSide,
  settleValueOf,
  ZERO,
} from '#domain';
import { Book } from './book.js';
import { reducibleBy } from './leg.js';
import { type Market, settleAssetOf } from './market.js';
import { OrderIndex } from './order-index.js';
import {
  byId,
  type CancelReason,
  hasLimit,
  type MatchFill,
  type MatchOrder,
  remainingOf,
} from './order.js';
import type { ExchangeOptions, ExchangeState, MatchEvent } from './state.js';
import { Wallet } from './wallet.js';

const DEFAULT_HISTORY_LIMIT = 10_000;

/** The account's books. It records what it is told, and gathers the events of one operation. */
export class Ledger {
  readonly wallet = new Wallet();
  readonly books = new Map<string, Book>();
  readonly orders: OrderIndex;
  nextId: bigint;
  /** Read once for each operation. */
  nowMs = 0;
  private events: MatchEvent[] = [];
  private readonly movedLegs = new Map<Book, Set<PositionSide | undefined>>();

  constructor({ state = {}, historyLimit = DEFAULT_HISTORY_LIMIT }: ExchangeOptions) {
    this.nextId = state.nextId ?? 1n;
    this.orders = new OrderIndex(historyLimit, state.horizon ?? {}, (event) => this.emit(event));
    this.restore(state);
  }

  book(symbol: string): Book {
    const book = this.books.get(symbol);
    invariant(book, `there is no market ${symbol}`);
    return book;
  }

  putMarket(market: Market): void {
    const book = this.books.get(market.symbol);
    if (book === undefined) this.books.set(market.symbol, new Book(market, this.wallet));
    else book.setMarket(market);
    this.emit({ kind: 'market', market });
  }

  /** Records an order that is not in the book, and rests it if it is open. */
  save(order: MatchOrder): MatchOrder {
    this.emit({ kind: 'order', order });
    this.index(order);
    return order;
  }

  /** Ends an order that is not in the book. */
  end(order: MatchOrder, cancelReason: CancelReason): MatchOrder {
    return this.save({ ...order, status: 'CANCELED', cancelReason, updatedAtMs: this.nowMs });
  }

  cancel(order: MatchOrder, reason: CancelReason): MatchOrder {
    invariant(hasLimit(order), `order ${order.id} cannot be resting`);
    this.book(order.symbol).remove(order);
    return this.end(order, reason);
  }

  /** Settles a trade of an order that is not in the book. The caller saves what is returned. */
  fill(before: MatchOrder, lot: Lot, liquidity: Liquidity): MatchOrder {
    invariant(lot.amount.gt(ZERO) && lot.amount.lte(remainingOf(before)), 'a fill is out of range');
    const book = this.book(before.symbol);
    const fill = this.settle(book, before, lot, liquidity);
    const filled = before.filled.plus(lot.amount);
    const earlier = { amount: before.filled, price: before.averagePrice ?? lot.price };
    const order: MatchOrder = {
      ...before,
      status: filled.eq(before.amount) ? 'FILLED' : 'OPEN',
      filled,
      filledValue: before.filledValue.plus(fill.value),
      averagePrice: averagePriceOf(book.market, earlier, lot),
      fee: before.fee.plus(fill.fee),
      updatedAtMs: this.nowMs,
    };
    this.emit({ kind: 'fill', fill, order });
    this.orders.addFill(fill);
    return order;
  }

  touchPosition(book: Book, positionSide: PositionSide | undefined): void {
    this.movedLegs.set(book, (this.movedLegs.get(book) ?? new Set()).add(positionSide));
  }

  takeEvents(): MatchEvent[] {
    const balances = this.wallet.takeChanges();
    if (balances.length > 0) this.emit({ kind: 'balances', balances });
    const positions = [...this.movedLegs].flatMap(([book, sides]) =>
      [...sides].map((side) => book.position(side)),
    );
    if (positions.length > 0) this.emit({ kind: 'positions', positions });
    this.movedLegs.clear();
    const { events } = this;
    this.events = [];
    return events;
  }

  private emit(event: MatchEvent): void {
    this.events.push(event);
  }

  private index(order: MatchOrder): void {
    this.orders.put(order);
    if (order.status !== 'OPEN') return;
    invariant(hasLimit(order), `market order ${order.id} cannot rest`);
    this.book(order.symbol).add(order);
  }

  private settle(book: Book, order: MatchOrder, lot: Lot, liquidity: Liquidity): MatchFill {
    const { market } = book;
    const { id: orderId, clientId, symbol, side, positionSide, isLiquidation } = order;
    const isSpot = market.type === 'SPOT';
    const value = settleValueOf(market, lot.amount, lot.price);
    const isFeeInBase = isSpot && side === 'BUY' && market.feeIn === 'RECEIVED';
    const rate = liquidity === 'MAKER' ? market.makerFee : market.takerFee;
    const fee = (isFeeInBase ? lot.amount : value).times(rate);
    const feeAsset = isFeeInBase ? market.base : settleAssetOf(market);
    const closedAmount = min(lot.amount, reducibleBy(book.leg(positionSide), side));
    const realizedPnl = isSpot ? ZERO : this.movePosition(book, order, lot);
    if (isSpot) {
      this.wallet.credit(market.base, side === 'BUY' ? lot.amount : lot.amount.neg());
      this.wallet.credit(market.quote, side === 'BUY' ? value.neg() : value);
    }
    this.wallet.credit(feeAsset, realizedPnl.minus(fee));
    return {
      id: (this.nextId++).toString(),
      orderId,
      clientId,
      symbol,
      side,
      positionSide,
      price: lot.price,
      amount: lot.amount,
      value,
      fee,
      feeAsset,
      liquidity,
      closedAmount,
      realizedPnl,
      isLiquidation,
      timeMs: this.nowMs,
    };
  }

  private movePosition(book: Book, { side, positionSide }: MatchOrder, lot: Lot): Decimal {
    const leg = book.leg(positionSide);
    const { exposure, realizedPnl } = applyTrade(book.market, leg, { ...lot, side });
    const earlierPnl = leg.quantity.eq(ZERO) ? ZERO : leg.realizedPnl;
    book.setLeg({ ...leg, ...exposure, realizedPnl: earlierPnl.plus(realizedPnl) });
    this.touchPosition(book, positionSide);
    const reducible = reducibleBy(leg, side);
    if (reducible.gt(ZERO) && lot.amount.gte(reducible)) {
      for (const reducer of book.reducersOf(positionSide)) this.cancel(reducer, 'REDUCE_ONLY');
    }
    return realizedPnl;
  }

  private restore(state: Partial<ExchangeState>): void {
    const { markets = [], balances = [], positions = [], orders = [], fills = [] } = state;
    for (const market of markets) this.books.set(market.symbol, new Book(market, this.wallet));
    for (const { asset, total } of balances) this.wallet.credit(asset, total);
    for (const { symbol, positionSide, quantity, entryPrice, realizedPnl } of positions) {
      const book = this.book(symbol);
      book.setLeg({ ...book.leg(positionSide), quantity, entryPrice, realizedPnl });
    }
    // Finished orders go first, so that a reused client id names the open one.
    const finished = orders.filter((order) => order.status !== 'OPEN');
    finished.sort((a, b) => a.updatedAtMs - b.updatedAtMs || byId(a, b));
    const open = orders.filter((order) => order.status === 'OPEN').sort(byId);
    for (const order of [...finished, ...open]) this.index(order);
    for (const fill of fills.toSorted(byId)) this.orders.addFill(fill);
    // Nothing has changed, except that a lower history limit may have dropped entries.
    this.wallet.takeChanges();
  }
}
