import { type Decimal, min, type Order, type Refusal } from '#domain';
import type { Books } from '../books/books.js';
import type { QuoteBoard } from '../quote-board.js';
import type { Runtime } from '../runtime.js';
import type { Commitments } from './commitments.js';
import { type Controls, limitFor, maxQuoteAgeMsOf } from './controls.js';
import { checkHalt, checkPrice, checkSize, needsQuote, type Scope } from './limit-checks.js';

/** Stands for the account among key ids. */
const ACCOUNT = '';

interface RiskParts {
  readonly quotes: QuoteBoard;
  readonly controls: () => Controls;
  readonly commitments: Commitments;
}

/** Checks an order in the step that books it, so that no two can slip past a limit together. */
export class Risk {
  /** When orders were admitted, by key id, while a rate limit applies. */
  private readonly admittedAtMs = new Map<string, number[]>();

  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly parts: RiskParts,
  ) {}

  get maxQuoteAgeMs(): number {
    return maxQuoteAgeMsOf(this.parts.controls());
  }

  /** For a new order, or the new terms of an open one. One that passes counts toward the rate. */
  admit(order: Order): Refusal | undefined {
    const halted = this.checkHalt(order);
    const scopes = this.scopesOf(order);
    if (halted || scopes.length === 0) return halted;
    const instrument = this.books.instrumentOf(order);
    const worstPosition = this.parts.commitments.worstPosition(order, instrument);
    const isNew = this.books.orders.get(order.clientOrderId) === undefined;
    for (const scope of scopes) {
      const openOrders = isNew ? this.openOrdersOf(scope.id) : undefined;
      const usage = { worstPosition, openOrders, ordersInLastSecond: this.recent(scope.id).length };
      const refusal = checkSize(scope, order, instrument, usage);
      if (refusal) return refusal;
    }
    for (const { id, limits } of scopes) {
      if (limits.maxOrdersPerSecond !== undefined) this.recent(id).push(this.runtime.nowMs());
    }
    return undefined;
  }

  checkHalt(order: Order): Refusal | undefined {
    return checkHalt(this.parts.controls().halt, order, this.books.instrumentOf(order));
  }

  /** At once, unless a limit needs a market price and the instrument's first quote is on its way. */
  checkPrice(order: Order, onVerdict: (refusal: Refusal | undefined) => void): void {
    const instrument = this.books.instrumentOf(order);
    const scopes = this.scopesOf(order).filter((scope) => needsQuote(scope, order, instrument));
    if (scopes.length === 0) return onVerdict(undefined);
    const { quotes } = this.parts;
    quotes.whenQuoted(instrument, () => {
      const refusals = scopes.map((scope) => {
        const quote = quotes.fresh(instrument, scope.limits.maxQuoteAgeMs ?? this.maxQuoteAgeMs);
        return checkPrice(scope, order, instrument, quote);
      });
      onVerdict(refusals.find((refusal) => refusal !== undefined));
    });
  }

  /** A market order is held to the tightest of its own bound and its price collars. */
  slippageOf(order: Order): Decimal | undefined {
    const collars = this.scopesOf(order).map(({ limits }) =>
      limitFor(limits.priceCollar, order.symbolId),
    );
    const bounds = [order.maxSlippage, ...collars].filter((bound) => bound !== undefined);
    return bounds.length === 0 ? undefined : bounds.reduce(min);
  }

  private scopesOf({ keyId }: Order): (Scope & { readonly id: string })[] {
    const { limits, limitsByKeyId } = this.parts.controls();
    const keyLimits = keyId === undefined ? undefined : limitsByKeyId?.get(keyId);
    return [
      ...(limits ? [{ id: ACCOUNT, whose: "the account's", limits }] : []),
      ...(keyId && keyLimits ? [{ id: keyId, whose: "the key's", limits: keyLimits }] : []),
    ];
  }

  private openOrdersOf(id: string): number {
    return id === ACCOUNT ? this.books.orders.openCount : this.parts.commitments.openOrdersOf(id);
  }

  private recent(id: string): number[] {
    const times = this.admittedAtMs.get(id) ?? [];
    this.admittedAtMs.set(id, times);
    const sinceMs = this.runtime.nowMs() - 1_000;
    while ((times[0] ?? Infinity) <= sinceMs) times.shift();
    return times;
  }
}
