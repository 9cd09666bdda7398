import type { AccountBooks } from './account-books.js';
import { LiveState } from './live-state.js';
import { OemsError } from './oems-error.js';
import { createRest } from './rest/rest.js';
import { readSettings } from './settings.js';
import { Trader } from './trading/trader.js';
import type {
  Account,
  BatchResult,
  ClientEvents,
  ClientOptions,
  ConnectionState,
} from './types/client.types.js';
import type {
  BatchItem,
  CallOptions,
  CancelAllFilter,
  NewOrder,
  OrderChange,
  OrderName,
  SymbolName,
} from './types/request.types.js';
import type { Rest } from './types/route.types.js';
import type { Order, Quote } from './types/row.types.js';

/** A connection to an oems daemon. Calls fail with `OemsError`. */
export class OemsClient {
  /** Works with or without `connect`. */
  readonly rest: Rest;
  private readonly timeoutMs: number;
  private readonly live: LiveState;
  private readonly trader: Trader;

  constructor(options: ClientOptions = {}) {
    const settings = readSettings(options);
    this.timeoutMs = settings.timeoutMs;
    this.rest = createRest(settings);
    this.live = new LiveState(settings, this.rest);
    this.trader = new Trader(this.live.dispatcher, this.live.accounts, this.rest);
  }

  static connect(options?: ClientOptions): Promise<OemsClient> {
    return new OemsClient(options).connect();
  }

  get state(): ConnectionState {
    return this.live.link.state;
  }

  /** By `exchange_id`. */
  get accounts(): ReadonlyMap<string, Account> {
    return this.live.accounts;
  }

  /** Resolves after the snapshots. It tries once; from then on the client reconnects by itself. */
  connect(): Promise<this> {
    if (this.state === 'connected') return Promise.resolve(this);
    return new Promise((resolve, reject) => {
      const stop = this.on('connection', (state, cause) => {
        if (state !== 'connected' && state !== 'closed') return;
        stop();
        if (cause) reject(cause);
        else resolve(this);
      });
      if (this.state === 'closed') this.live.link.open().catch(reject);
    });
  }

  /** Calls that still wait fail with `CLIENT_CLOSED`. */
  close(): void {
    this.live.link.close(new OemsError('CLIENT_CLOSED', 'the client was closed'));
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof ClientEvents>(
    name: Name,
    listener: (...values: ClientEvents[Name]) => void,
  ): () => void {
    return this.live.events.on(name, listener);
  }

  /** Throws `UNKNOWN_ACCOUNT`. */
  account(exchangeId: string): Account {
    return this.booksOf(exchangeId);
  }

  /** Resolves once the order rests or has ended, and fails if it is refused or rejected. */
  place(order: NewOrder, options?: CallOptions): Promise<Order> {
    return this.trader.submit({ place: order }, this.timeoutMsOf(options));
  }

  /** Resolves once the venue has the new terms. */
  amend(order: OrderName, change: OrderChange, options?: CallOptions): Promise<Order> {
    return this.trader.submit({ amend: order, to: change }, this.timeoutMsOf(options));
  }

  /** Resolves once the order is `CANCELED`, and fails with `CANCEL_TOO_LATE` if it ends otherwise. */
  cancel(order: OrderName, options?: CallOptions): Promise<Order> {
    return this.trader.submit({ cancel: order }, this.timeoutMsOf(options));
  }

  /** Resolves with the last reports of the orders that were open, of which some may have filled. */
  cancelAll(filter: CancelAllFilter, options?: CallOptions): Promise<Order[]> {
    return this.trader.cancelAll(filter, this.timeoutMsOf(options));
  }

  /** Up to 500 requests in one frame. It never fails: each has its own result. */
  batch(items: readonly BatchItem[], options?: CallOptions): Promise<BatchResult[]> {
    return this.trader.batch(items, this.timeoutMsOf(options));
  }

  /** Resolves once the order is `FILLED`, `CANCELED` or `REJECTED`. No time limit unless given. */
  finished(
    order: { exchange_id: string; client_order_id: string },
    options?: CallOptions,
  ): Promise<Order> {
    return this.trader.finished(order, options?.timeoutMs ?? Infinity);
  }

  /** Lasts across reconnects, until the returned function is called. Throws `UNKNOWN_SYMBOL`. */
  subscribeQuotes(
    symbol: { exchange_id: string } & SymbolName,
    listener?: (quote: Quote) => void,
  ): () => void {
    const books = this.booksOf(symbol.exchange_id);
    const { symbol_id_coinapi: symbolId } = books.symbolNamed(symbol);
    const unsubscribe = this.live.quotes.add(books, symbolId);
    const stopListening = this.on('quote', (quote, account) => {
      if (account === books && quote.symbol_id_coinapi === symbolId) listener?.(quote);
    });
    return () => {
      stopListening();
      unsubscribe();
    };
  }

  private booksOf(exchangeId: string): AccountBooks {
    const books = this.live.accounts.get(exchangeId.toUpperCase());
    if (books) return books;
    const known = [...this.accounts.keys()].join(', ') || 'none, until it has connected';
    throw new OemsError('UNKNOWN_ACCOUNT', `no account "${exchangeId}"; the client has ${known}`);
  }

  private timeoutMsOf(options?: CallOptions): number {
    return options?.timeoutMs ?? this.timeoutMs;
  }
}
