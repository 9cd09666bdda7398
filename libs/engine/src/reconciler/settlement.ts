import { acknowledge, isFinished, isUnaccountedFor, type Order, Refusal, reject } from '#domain';
import type { Books } from '../books/books.js';
import type { SettleCommand } from '../command.js';
import type { VenueNews } from '../trading/venue-news.js';

/**
 * Takes an operator's word for an order that the venue's records could not settle. An order closed
 * this way counts as given up on: if it shows life after all, it is cancelled and raises a break.
 */
export function settleByHand(
  { clientOrderId, venueOrderId }: SettleCommand,
  { books, news, nowMs }: { books: Books; news: VenueNews; nowMs: number },
): Order | Refusal {
  const order = books.orders.get(clientOrderId);
  if (order === undefined || isFinished(order.status)) {
    return new Refusal('UNKNOWN_ORDER', `no open order has client_order_id "${clientOrderId}"`);
  }
  if (!isUnaccountedFor(order)) {
    return new Refusal(
      'NOT_IN_DOUBT',
      `the order is ${order.status}, and nothing about it is unknown`,
    );
  }
  if (venueOrderId === undefined) {
    const refusal = new Refusal(
      'NEVER_REACHED_VENUE',
      'settled by hand: the venue does not have it',
    );
    books.update({ ...reject(order, refusal, nowMs), isAbandoned: true });
  } else {
    const owner = order.venueOrderId ? order : books.orders.match({ ...order, venueOrderId });
    if (owner?.venueOrderId !== undefined) {
      const message = `${owner.clientOrderId} already has exchange_order_id ${owner.venueOrderId}`;
      return new Refusal('AMBIGUOUS_ORDER', message);
    }
    news.acknowledge(acknowledge(order, venueOrderId, nowMs), undefined);
  }
  return books.orders.get(clientOrderId) ?? order;
}
