import type { Decimal, Instrument, Order, Position, SourcedBalance } from '#domain';
import type { VenueStorage } from './venue-storage.port.js';

/** One entry of an account's event log: an order as it stood after a commit. */
export interface OrderUpdate {
  readonly seq: number;
  /** How many updates so far were of parents, which bots that have not opted in never see. */
  readonly parentUpdates: number;
  readonly order: Order;
}

export interface PendingUpdate extends OrderUpdate {
  /** How many of the order's fills earlier commits hold. */
  readonly storedFillCount: number;
}

/** What a balance or position should be: the last agreed figure plus every fill since. */
export interface Expectation {
  readonly key: string;
  /** Absent until a comparison succeeds that no fill overtook. */
  readonly amount?: Decimal;
  readonly entryPrice?: Decimal;
  /** Fills before this time, on the venue's clock, are already in the agreed figure. */
  readonly sinceMs: number;
}

export type BreakKind =
  | 'BALANCE'
  | 'POSITION'
  | 'ORDER_RETURNED'
  | 'ORDER_MISSING'
  | 'ORDER_AMBIGUOUS'
  | 'OVERFILL'
  | 'FILLS_MISSING';

/** A difference between our books and the venue's that a person should look at. */
export interface Break {
  /** The same difference, found again, has the same key and is stored once. */
  readonly key: string;
  readonly kind: BreakKind;
  /** An asset, a position or a client order id. */
  readonly subject: string;
  readonly ours: string;
  readonly theirs: string;
  readonly timeMs: number;
}

export interface Commit {
  /** One more than the commit before it, which is what makes a repeat harmless. */
  readonly number: number;
  readonly timeMs: number;
  readonly updates: readonly PendingUpdate[];
  readonly balances: readonly SourcedBalance[];
  readonly positions: readonly Position[];
  readonly expectations: readonly Expectation[];
  readonly instruments: readonly Instrument[];
  readonly breaks: readonly Break[];
  readonly fillCursorMs?: number;
}

export interface StoredBooks {
  readonly commitNumber: number;
  readonly seq: number;
  readonly parentUpdates: number;
  /** The unsettled ones. */
  readonly orders: readonly Order[];
  readonly balances: readonly SourcedBalance[];
  readonly positions: readonly Position[];
  readonly expectations: readonly Expectation[];
  readonly instruments: readonly Instrument[];
  /** Every fill before this time, on the venue's clock, is booked. Absent on a new account. */
  readonly fillCursorMs?: number;
}

/** An order matches if any one of its ids does, the venue order ids that it had before included. */
export interface OrderKeys {
  readonly clientOrderIds: readonly string[];
  readonly venueClientIds: readonly string[];
  readonly venueOrderIds: readonly string[];
}

/** The right to write one account, until it is opened again. */
export interface AccountStore {
  readonly venueStorage: VenueStorage;
  /**
   * Rejects with `OwnershipError` or `InvariantError` if it can never succeed. After any other
   * rejection it may or may not have happened, and must be repeated unchanged.
   */
  commit(commit: Commit): Promise<void>;
  findOrders(keys: OrderKeys): Promise<Order[]>;
}

export interface Store {
  /** Shuts out every earlier writer. `venueKey` ties the books to one venue and environment. */
  open(exchangeId: string, venueKey: string): Promise<{ books: StoredBooks; store: AccountStore }>;
}

/** These books are not ours to write: another daemon opened them, or they are another venue's. */
export class OwnershipError extends Error {
  override readonly name = 'OwnershipError';
}
