import {
  type AmendRequest,
  type CancelAllRequest,
  type CancelRequest,
  createOrder,
  isFinished,
  isParent,
  type Order,
  type PlaceRequest,
  Refusal,
  type TradingRequest,
} from '#domain';
import type { Books } from '../books/books.js';
import type { Parents } from '../parents/parents.js';
import type { Venue } from '../ports/venue.port.js';
import { refuse, type Requester } from '../requester.js';
import type { Runtime } from '../runtime.js';
import type { Amender } from './amender.js';
import { type Canceller, tooLate } from './canceller.js';
import { checkOrder, findInstrument } from './order-check.js';
import { isSameRequest } from './same-request.js';
import type { Sender } from './sender.js';

export const STORE_DOWN = new Refusal(
  'STORE_UNAVAILABLE',
  'the store is down, so this request was not carried out',
);

interface DeskParts {
  readonly sender: Sender;
  readonly canceller: Canceller;
  readonly amender: Amender;
  readonly parents: Parents;
  readonly maxOpenOrders: number;
  /** Why the account takes no new orders just now, if so. */
  readonly whyClosed: () => Refusal | undefined;
}

/** Decides what becomes of each request from a bot. */
export class Desk {
  constructor(
    private readonly runtime: Runtime,
    private readonly books: Books,
    private readonly venue: Venue,
    private readonly parts: DeskParts,
  ) {}

  submit(request: TradingRequest, requester: Requester): void {
    if (request.kind === 'place') this.submitPlace(request, requester);
    else if (request.kind === 'cancel-all') this.submitCancelAll(request, requester);
    else this.submitChange(request, requester);
  }

  private submitPlace(request: PlaceRequest, requester: Requester): void {
    const { clientOrderId } = request;
    // An order's age counts from here, so that a slow store cannot make it leave late.
    const receivedAtMs = this.runtime.nowMs();
    const apply = (): void => this.place(request, requester, receivedAtMs);
    const fail = (): void =>
      this.books.orders.get(clientOrderId) ? apply() : refuse(requester, STORE_DOWN);
    if (this.books.journal.isStoreDown) fail();
    else this.books.inbox.post({ clientOrderId, apply, fail });
  }

  private place(request: PlaceRequest, requester: Requester, receivedAtMs: number): void {
    const { books, venue, parts } = this;
    const existing = books.orders.get(request.clientOrderId);
    if (existing) return this.repeat(request, existing, requester);
    const nowMs = this.runtime.nowMs();
    const checked =
      this.whyNoRoom(request, nowMs) ??
      (isParent(request)
        ? parts.parents.check(request)
        : checkOrder(request, books.catalog, venue, nowMs));
    if (checked instanceof Refusal) return refuse(requester, checked);

    const identity = {
      clientOrderId: request.clientOrderId,
      venueClientId: isParent(request) ? '' : venue.newClientId(),
      symbolId: checked.instrument.symbolId,
      venueSymbol: checked.instrument.venueSymbol,
      origin: 'API' as const,
      keyId: requester.keyId,
      parent: request.parent,
      tiedToConnection: isTied(request, requester) ? requester.connectionId : undefined,
    };
    const order = createOrder(identity, checked.terms, receivedAtMs);
    (isParent(order) ? parts.parents : parts.sender).accept(order, requester);
  }

  private whyNoRoom(
    { notAfterMs = Infinity, strategy }: PlaceRequest,
    nowMs: number,
  ): Refusal | undefined {
    if (nowMs > notAfterMs) return new Refusal('ORDER_STALE', 'the request came too late');
    if (this.books.journal.isStoreDown) return STORE_DOWN;
    const { maxOpenOrders } = this.parts;
    if (this.books.orders.openCount >= maxOpenOrders) {
      const message = `the account has ${maxOpenOrders} open orders, which is max_open_orders`;
      return new Refusal('LIMIT_EXCEEDED', message);
    }
    const closed = this.parts.whyClosed();
    // A routed order only needs a home here, and can trade while this venue is down.
    return strategy?.type === 'SMART' && closed?.code === 'ACCOUNT_NOT_LIVE' ? undefined : closed;
  }

  private repeat(request: PlaceRequest, order: Order, requester: Requester): void {
    if (isSameRequest(request, order, this.books.catalog))
      return this.books.journal.report(order, requester);
    const message = `client_order_id "${order.clientOrderId}" is taken by a different order`;
    this.refuseAfterCommit(requester, new Refusal('CLIENT_ORDER_ID_TAKEN', message), order);
  }

  private submitChange(request: CancelRequest | AmendRequest, requester: Requester): void {
    if (request.kind === 'amend' && this.books.journal.isStoreDown)
      return refuse(requester, STORE_DOWN);
    const apply = (): void => this.change(request, requester);
    // An open order is in memory, so its cancel never waits for the store.
    if (this.candidates(request).some((order) => !isFinished(order.status))) return apply();
    const fail = (): void =>
      this.candidates(request).length > 0 ? apply() : refuse(requester, STORE_DOWN);
    const { clientOrderId, venueOrderId } = request;
    this.books.inbox.post({ clientOrderId, venueOrderId, apply, fail });
  }

  private change(request: CancelRequest | AmendRequest, requester: Requester): void {
    const candidates = this.candidates(request);
    const open = candidates.filter((order) => !isFinished(order.status));
    const order = open[0] ?? candidates[0];
    if (order === undefined) return refuse(requester, unknownOrder(request));
    if (open.length > 1) {
      const symbols = open.map((each) => each.symbolId).join(' and ');
      const message = `exchange_order_id names an order in ${symbols}; use client_order_id`;
      return refuse(requester, new Refusal('AMBIGUOUS_ORDER', message));
    }
    if (request.kind === 'amend') return this.parts.amender.amend(request, order, requester);
    if (isFinished(order.status)) return this.refuseAfterCommit(requester, tooLate(order), order);
    if (isParent(order)) this.parts.parents.cancel(order);
    else this.parts.canceller.cancel(order, requester);
    this.books.journal.report(order, requester);
  }

  private candidates({ clientOrderId, venueOrderId }: CancelRequest | AmendRequest): Order[] {
    if (clientOrderId === undefined) return this.books.orders.withVenueOrderId(venueOrderId ?? '');
    const order = this.books.orders.get(clientOrderId);
    const isNamed = venueOrderId === undefined || venueOrderId === order?.venueOrderId;
    return order && isNamed ? [order] : [];
  }

  private submitCancelAll(request: CancelAllRequest, requester: Requester): void {
    const { orders, journal, inbox, catalog } = this.books;
    const instrument =
      (request.symbolId ?? request.venueSymbol) ? findInstrument(request, catalog) : undefined;
    if (instrument instanceof Refusal) return refuse(requester, instrument);
    const isMeant = ({ symbolId, side }: Order): boolean =>
      (instrument?.symbolId ?? symbolId) === symbolId && (request.side ?? side) === side;
    const swept = new Set<string>();
    const sweep = (): void => {
      const [sent, held] = [orders.open().filter(isMeant), orders.openParents().filter(isMeant)];
      for (const parent of held) this.parts.parents.cancel(parent);
      this.parts.canceller.cancelAll(sent, request.side === undefined);
      const all = [...sent, ...held];
      if (swept.size === 0 && all[0]) journal.report(all[0], requester);
      for (const order of all) swept.add(order.clientOrderId);
    };
    const finish = (): void => {
      sweep();
      journal.afterCommit(() => requester.answer({ kind: 'done', clientOrderIds: [...swept] }));
    };
    if (inbox.isIdle) return finish();
    // At once for what is open, and again behind the orders that are still in the inbox.
    sweep();
    inbox.post({ apply: finish, fail: finish });
  }

  /** For a refusal that gives away the state of an order. */
  private refuseAfterCommit(requester: Requester, refusal: Refusal, order: Order): void {
    this.books.journal.afterCommit(() => refuse(requester, refusal, order.clientOrderId));
  }
}

function isTied({ instructions }: PlaceRequest, requester: Requester): boolean {
  if (instructions.includes('CANCEL_ON_DISCONNECT')) return true;
  return requester.cancelsOnDisconnect && !instructions.includes('DO_NOT_CANCEL_ON_DISCONNECT');
}

function unknownOrder({ clientOrderId, venueOrderId }: CancelRequest | AmendRequest): Refusal {
  const ids = [
    clientOrderId === undefined ? [] : `client_order_id "${clientOrderId}"`,
    venueOrderId === undefined ? [] : `exchange_order_id "${venueOrderId}"`,
  ];
  return new Refusal('UNKNOWN_ORDER', `no order has ${ids.flat().join(' and ')}`);
}
