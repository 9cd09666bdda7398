import { AccountBooks } from './account-books.js';
import { Emitter } from './emitter.js';
import { OemsError } from './oems-error.js';
import { QUOTES_REQUEST_ID, QuoteSubscriptions } from './quote-subscriptions.js';
import type { Settings } from './settings.js';
import { Link, type LinkListener } from './socket/link.js';
import { Dispatcher } from './trading/dispatcher.js';
import { OrderLookup } from './trading/order-lookup.js';
import type { ClientEvents, ConnectionState } from './types/client.types.js';
import type { AccountMessage, Message, Refusal, Reject } from './types/message.types.js';
import type { Rest } from './types/route.types.js';

/** Takes each message to the books, and then to the calls that wait for it. */
export class LiveState implements LinkListener {
  readonly events = new Emitter<ClientEvents>();
  readonly accounts = new Map<string, AccountBooks>();
  readonly link: Link;
  readonly dispatcher: Dispatcher;
  readonly quotes: QuoteSubscriptions;

  constructor(settings: Settings, rest: Rest) {
    this.link = new Link(settings, this);
    const lookup = new OrderLookup(rest, this.accounts);
    this.dispatcher = new Dispatcher(settings, this.link, this.accounts, lookup);
    this.quotes = new QuoteSubscriptions(this.link);
  }

  resumePoints(): string[] {
    return [...this.accounts].flatMap(([id, { seq }]) => (seq === undefined ? [] : `${id}:${seq}`));
  }

  onAccountsListed(exchangeIds: string[]): void {
    for (const id of this.accounts.keys()) if (!exchangeIds.includes(id)) this.accounts.delete(id);
  }

  onSocketLost(): void {
    for (const account of this.accounts.values()) {
      account.isSynced = false;
      account.quotes.clear();
    }
    this.dispatcher.onSocketLost();
  }

  onState(state: ConnectionState, cause?: OemsError): void {
    if (state === 'connected') this.dispatcher.review();
    if (state === 'closed') this.dispatcher.close(cause?.message ?? state);
    this.events.emit('connection', state, cause);
  }

  onMessage(message: Message): void {
    if (message.type === 'MESSAGE_REJECT') return this.onReject(message);
    if (message.type === 'ORDER_BATCH_RESULT') {
      for (const result of message.results)
        if (!result.accepted) this.dispatcher.onRefusal(result as Refusal);
      return;
    }
    const known = this.accounts.get(message.exchange_id);
    if (message.type !== 'SERVER_INFO') return known && this.onAccountMessage(message, known);
    const { type, ...info } = message;
    const account = known ?? new AccountBooks(info, this.events);
    this.accounts.set(account.exchangeId, account);
    account.setInfo(info, known === undefined);
  }

  private onAccountMessage(message: AccountMessage, account: AccountBooks): void {
    if (message.type === 'ORDER_EXEC_REPORT_UPDATE') {
      const { type, seq, request_id, ...order } = message;
      account.putOrder(order, seq);
      this.dispatcher.onReport(order, request_id);
    } else if (message.type === 'QUOTE_UPDATE') {
      const { type, request_id, ...quote } = message;
      if (!this.quotes.isWanted(account, quote.symbol_id_coinapi)) return;
      account.quotes.set(quote.symbol_id_coinapi, quote);
      this.events.emit('quote', quote, account);
    } else if ('data' in message) this.onRows(message, account);
  }

  private onRows(message: Extract<AccountMessage, { data: unknown }>, account: AccountBooks): void {
    const wasSynced = account.isSynced;
    account.putRows(message);
    if (message.type === 'ORDER_EXEC_REPORT_SNAPSHOT') {
      for (const order of message.data) this.dispatcher.onReport(order);
      if (message.request_id !== undefined) this.dispatcher.onEmptyAnswer(message.request_id);
    }
    if (account.isSynced && !wasSynced) {
      this.quotes.renew(account);
      this.dispatcher.review();
    }
    if (account.isSynced && message.type.endsWith('_SNAPSHOT'))
      this.events.emit('snapshot', account);
  }

  private onReject(reject: Reject): void {
    const request_id =
      reject.request_id ?? /^\{"request_id":"(\d+)"/.exec(reject.rejected_message)?.[1];
    if (request_id !== undefined && request_id !== QUOTES_REQUEST_ID)
      return this.dispatcher.onRefusal({ ...reject, request_id });
    this.events.emit('refusal', new OemsError(reject.reject_code, reject.message, reject));
  }
}
