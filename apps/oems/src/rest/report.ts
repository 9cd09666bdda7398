import { type Order, Refusal } from '#domain';
import { reportOf } from '#protocol';
import type { FoundOrder } from '#store';
import type { Call } from '../http/call.js';
import { HttpRefusal, RequestRefusal } from '../http/http-refusal.js';
import { visibleOrder } from '../keys/visible-order.js';

/** The order as this caller may see it. */
export function reportFor(
  { caller, isExtended }: Pick<Call, 'caller' | 'isExtended'>,
  exchangeId: string,
  order: Order,
  fillLimit?: number,
): object {
  return reportOf(exchangeId, visibleOrder(order, caller.key), { isExtended, fillLimit });
}

/** A client order id is unique only within an account. */
export function theOnly(found: readonly FoundOrder[], clientOrderId: string): FoundOrder {
  const [first, second] = found;
  if (first === undefined) {
    const refusal = new Refusal('UNKNOWN_ORDER', `no order has client_order_id "${clientOrderId}"`);
    throw new RequestRefusal(refusal, { clientOrderId });
  }
  if (second === undefined) return first;
  const ids = found.map((each) => each.exchangeId).join(' and ');
  throw new HttpRefusal(400, `${ids} each have an order with this id; give exchange_id`);
}
