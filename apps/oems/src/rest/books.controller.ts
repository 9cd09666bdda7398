import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Controller, Inject } from '@nestjs/common';
import { isParent, Refusal } from '#domain';
import type { AccountSnapshot } from '#engine';
import { balanceRowOf, positionRowOf, REPORTS_PER_PART, toJson } from '#protocol';
import { type FoundOrder, History } from '#store';
import type { Call } from '../http/call.js';
import { RequestRefusal } from '../http/http-refusal.js';
import { Input, Route } from '../http/route.decorator.js';
import { reportFor, theOnly } from './report.js';

type Books = AccountSnapshot & { readonly exchangeId: string };

/** Answers from the committed books, as a WebSocket's snapshots would. */
@Controller()
export class BooksController {
  constructor(@Inject(History) private readonly history: History) {}

  @Route('listOpenOrders')
  listOpenOrders(@Input() call: Call<'listOpenOrders'>): Readable {
    return Readable.from(encodeOpenOrders(call, booksOf(call)), { objectMode: false });
  }

  @Route('getOrder')
  async getOrder(@Input() call: Call<'getOrder'>): Promise<object> {
    const clientOrderId = call.parameter('client_order_id');
    const accounts = call.accounts();
    const open = accounts.flatMap(({ exchangeId, feed }): FoundOrder[] => {
      const order = feed.openOrder(clientOrderId);
      return order && (call.isExtended || !isParent(order)) ? [{ exchangeId, order }] : [];
    });
    const search = { clientOrderId, showsParents: call.isExtended, limit: accounts.length };
    // An open order needs no Postgres, unless another account could have its id too.
    const found =
      open.length === accounts.length
        ? open
        : (await this.history.orders({ ...search, exchangeIds: call.exchangeIds() })).rows;
    const { exchangeId, order } = theOnly(found, clientOrderId);
    return reportFor(call, exchangeId, order, Infinity);
  }

  @Route('listBalances')
  listBalances(@Input() call: Call<'listBalances'>): object[] {
    return booksOf(call).map(({ exchangeId, balances }) => ({
      exchange_id: exchangeId,
      data: balances.toSorted((a, b) => a.asset.localeCompare(b.asset)).map(balanceRowOf),
    }));
  }

  @Route('listPositions')
  listPositions(@Input() call: Call<'listPositions'>): object[] {
    return booksOf(call).map(({ exchangeId, positions }) => ({
      exchange_id: exchangeId,
      data: positions.toSorted((a, b) => a.symbolId.localeCompare(b.symbolId)).map(positionRowOf),
    }));
  }
}

/** An account whose books are not loaded must not pass for an empty one, nor hide the others. */
function booksOf(call: Call<'listOpenOrders' | 'listBalances' | 'listPositions'>): Books[] {
  const accounts = call.accounts();
  const missing = accounts.filter(({ feed }) => feed.commitNumber === undefined);
  const [first] = missing;
  if (first && (call.query.exchange_id !== undefined || missing.length === accounts.length)) {
    const message = `the books are not loaded: ${first.feed.stateReason ?? 'it is starting'}`;
    const { exchangeId } = first;
    throw new RequestRefusal(new Refusal('ACCOUNT_NOT_LIVE', message), { exchangeId });
  }
  const names = missing.map(({ exchangeId }) => encodeURIComponent(exchangeId));
  if (first) call.reply.header('X-Unavailable-Accounts', names.join());
  return accounts.flatMap(({ exchangeId, feed }) => {
    const snapshot = feed.snapshot();
    return snapshot ? { ...snapshot, exchangeId } : [];
  });
}

async function* encodeOpenOrders(call: Call, books: readonly Books[]): AsyncGenerator<string> {
  let [part, count] = ['[', 0];
  for (const { exchangeId, orders } of books) {
    for (const order of orders.filter((each) => call.isExtended || !isParent(each))) {
      part += (count > 0 ? ',' : '') + toJson(reportFor(call, exchangeId, order));
      if (++count % REPORTS_PER_PART > 0) continue;
      yield part;
      part = '';
      await nextTurn();
    }
  }
  yield `${part}]`;
}
