import { type AccountBooks, hasName, isFinished } from '../account-books.js';
import { hexOf } from '../hex.js';
import { OemsError } from '../oems-error.js';
import type { BatchResult } from '../types/client.types.js';
import type {
  BatchItem,
  CancelAllFilter,
  NewOrder,
  OrderChange,
  OrderName,
} from '../types/request.types.js';
import type { Rest } from '../types/route.types.js';
import type { Order } from '../types/row.types.js';
import type { Call, RequestFields } from './call.js';
import { AmendCall, CancelAllCall, CancelCall, EndWatch, PlaceCall } from './calls.js';
import type { Dispatcher } from './dispatcher.js';

/** After these, single cancels take the place of a cancel-all. */
const CUT_OFF = ['NOT_SENT', 'NO_ANSWER', 'ACCOUNT_NOT_LIVE', 'LIMIT_EXCEEDED'];

/** Turns what a bot asks for into calls. */
export class Trader {
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly accounts: ReadonlyMap<string, AccountBooks>,
    private readonly rest: Rest,
  ) {}

  submit(item: BatchItem, timeoutMs: number): Promise<Order> {
    return this.run(this.callFor(item, timeoutMs));
  }

  batch(items: readonly BatchItem[], timeoutMs: number): Promise<BatchResult[]> {
    const calls = items.map((item) => this.callFor(item, timeoutMs));
    this.dispatcher.submitBatch(calls);
    return Promise.all(
      calls.map(({ outcome }) =>
        outcome.then(
          (order) => ({ order: order as Order }),
          (error: OemsError) => ({ error }),
        ),
      ),
    );
  }

  async cancelAll(filter: CancelAllFilter, timeoutMs: number): Promise<Order[]> {
    const { exchange_id, symbol_id_coinapi, symbol_id_exchange, side } = filter;
    const type = 'ORDER_CANCEL_ALL_REQUEST';
    const call = new CancelAllCall(
      { type, exchange_id, symbol_id_coinapi, symbol_id_exchange, side },
      timeoutMs,
    );
    const account = this.accounts.get(call.exchangeId);
    const { open, unanswered } = this.sweptBy(filter, account);
    const isTaken = await this.run(call).then(
      () => true,
      (error: OemsError) => {
        if (account?.seq !== undefined && CUT_OFF.includes(error.reject_code)) return false;
        throw error;
      },
    );
    const leftMs = timeoutMs - call.ageMs;
    const ends = [...new Set([...open, ...unanswered])].map((client_order_id) => {
      const name = { exchange_id, client_order_id };
      const isSwept = isTaken && account?.orders.has(client_order_id);
      return isSwept ? this.watch(name, leftMs) : this.cancelIfOpen(name, leftMs);
    });
    return (await Promise.all(ends)).flat();
  }

  async finished(
    name: { exchange_id: string; client_order_id: string },
    timeoutMs: number,
  ): Promise<Order> {
    const { exchange_id, client_order_id } = name;
    const exchangeId = exchange_id.toUpperCase();
    const placing = this.dispatcher
      .about(exchangeId, client_order_id)
      .find((call) => call instanceof PlaceCall);
    const isKnown = (): boolean =>
      this.accounts.get(exchangeId)?.order(client_order_id) !== undefined;
    if (!isKnown()) await placing?.outcome.catch(() => undefined);
    const stored = isKnown()
      ? undefined
      : await this.rest.getOrder({ exchange_id, client_order_id });
    return stored && isFinished(stored) ? stored : this.watch(name, timeoutMs);
  }

  private run(call: Call): Promise<Order> {
    this.dispatcher.submit(call);
    return call.outcome as Promise<Order>;
  }

  private watch(name: OrderName, timeoutMs: number): Promise<Order> {
    return this.run(new EndWatch(targetOf('', name), timeoutMs));
  }

  private async cancelIfOpen(
    name: OrderName & { client_order_id: string },
    timeoutMs: number,
  ): Promise<Order[]> {
    const known = this.accounts.get(name.exchange_id.toUpperCase())?.order(name.client_order_id);
    if (known && isFinished(known)) return [known];
    try {
      return [await this.submit({ cancel: name }, timeoutMs)];
    } catch (error) {
      const isGone =
        error instanceof OemsError &&
        ['CANCEL_TOO_LATE', 'UNKNOWN_ORDER'].includes(error.reject_code);
      if (!isGone) throw error;
      return error.order ? [error.order] : [];
    }
  }

  /** The ids that a cancel-all covers now. Those of ours that are unanswered are not sent again. */
  private sweptBy(
    filter: CancelAllFilter,
    account?: AccountBooks,
  ): { open: string[]; unanswered: string[] } {
    const markets = [...(account?.symbols.values() ?? [])].filter((row) => hasName(row, filter));
    const isNarrowed = Boolean(filter.symbol_id_coinapi) || Boolean(filter.symbol_id_exchange);
    const covers = (order: CancelAllFilter): boolean => {
      const hasSymbol = Boolean(order.symbol_id_coinapi) || Boolean(order.symbol_id_exchange);
      const isInMarket = !isNarrowed || (hasSymbol && markets.some((row) => hasName(row, order)));
      return (
        isInMarket && (!filter.side || filter.side.toUpperCase() === order.side?.toUpperCase())
      );
    };
    const places = this.dispatcher
      .all()
      .filter(
        (call) =>
          call instanceof PlaceCall &&
          call.exchangeId === account?.exchangeId &&
          covers(call.fields),
      );
    for (const call of places) call.isOvertaken = true;
    return {
      open: [...(account?.orders.values() ?? [])]
        .filter(covers)
        .map((order) => order.client_order_id),
      unanswered: places.flatMap((call) => call.clientOrderId ?? []),
    };
  }

  private callFor(item: BatchItem, timeoutMs: number): Call {
    if ('place' in item) return new PlaceCall(placeFieldsOf(item.place), timeoutMs);
    const call =
      'cancel' in item
        ? new CancelCall(targetOf('ORDER_CANCEL_SINGLE_REQUEST', item.cancel), timeoutMs)
        : new AmendCall(amendFieldsOf(item.amend, item.to), timeoutMs);
    call.clientOrderId ??= this.clientOrderIdOf(call);
    for (const earlier of this.dispatcher.about(call.exchangeId, call.clientOrderId)) {
      if (call instanceof CancelCall || earlier instanceof AmendCall) earlier.isOvertaken = true;
    }
    return call;
  }

  private clientOrderIdOf({ exchangeId, fields }: Call): string | undefined {
    const orders = [...(this.accounts.get(exchangeId)?.orders.values() ?? [])];
    const named = orders.filter((order) => order.exchange_order_id === fields.exchange_order_id);
    return named.length === 1 ? named[0]?.client_order_id : undefined;
  }
}

/** Copied in depth, so that a repeat is the same whatever the caller does to its object. */
function placeFieldsOf(order: NewOrder): PlaceCall['fields'] {
  const firstRoute = order.order_type === 'SMART' ? order.exchange_ids[0] : undefined;
  return {
    ...structuredClone(order),
    type: 'ORDER_NEW_SINGLE_REQUEST',
    exchange_id: order.exchange_id ?? firstRoute ?? '',
    client_order_id: String(order.client_order_id ?? randomId()),
  };
}

function amendFieldsOf(name: OrderName, { price, amount_order }: OrderChange): AmendCall['fields'] {
  return { ...targetOf('ORDER_AMEND_REQUEST', name), price, amount_order };
}

/** The venue's id is left out where it can be, since an amendment may have changed it. */
function targetOf(
  type: string,
  { exchange_id, client_order_id, exchange_order_id }: OrderName,
): RequestFields {
  return client_order_id === undefined
    ? { type, exchange_id, exchange_order_id }
    : { type, exchange_id, client_order_id: String(client_order_id) };
}

/** Not `randomUUID`, which a page served over plain HTTP lacks. */
function randomId(): string {
  return hexOf(crypto.getRandomValues(new Uint8Array(16)));
}
