import { type AccountBooks, dropOldest } from '../account-books.js';
import { writeJson } from '../json.js';
import { OemsError } from '../oems-error.js';
import type { Settings } from '../settings.js';
import type { Link } from '../socket/link.js';
import type { Refusal } from '../types/message.types.js';
import type { Order } from '../types/row.types.js';
import type { Call } from './call.js';
import { CancelAllCall, PlaceCall } from './calls.js';
import type { OrderLookup } from './order-lookup.js';

const TICK_MS = 200;
const MAX_CALLS = 250_000;
const DOUBTS_KEPT = 10_000;

/** Holds the calls that await an outcome, and decides when each is sent, and sent again. */
export class Dispatcher {
  /** By request id, oldest first. */
  private readonly calls = new Map<string, Call>();
  private readonly callsByOrder = new Map<string, Set<Call>>();
  /** Orders that we gave up on, which the caller may place again. */
  private readonly doubts = new Set<string>();
  private lastId = 0;
  private timer?: ReturnType<typeof setInterval>;

  constructor(
    private readonly settings: Settings,
    private readonly link: Link,
    private readonly accounts: ReadonlyMap<string, AccountBooks>,
    private readonly lookup: OrderLookup,
  ) {}

  all(): Call[] {
    return [...this.calls.values()];
  }

  about(exchangeId: string, clientOrderId?: string): Call[] {
    return [...(this.callsByOrder.get(keyOf({ exchangeId, clientOrderId })) ?? [])];
  }

  submit(call: Call): void {
    const id = this.admit(call);
    if (call.state !== 'waiting') return;
    if (this.canSend(call)) this.send(id, call);
    else if (call instanceof CancelAllCall) call.abandon('the client is not connected');
  }

  /** In one frame if they can leave now. Afterwards each fends for itself. */
  submitBatch(calls: readonly Call[]): void {
    const admitted = calls
      .map((call) => ({ call, id: this.admit(call) }))
      .filter(({ call }) => call.state === 'waiting');
    if (admitted.length === 0 || !admitted.every(({ call }) => this.canSend(call))) return;
    const batchId = String(++this.lastId);
    const requests = admitted.map(({ call, id }) => {
      call.state = 'sent';
      call.batchId = batchId;
      return { ...call.fields, request_id: id };
    });
    this.link.send(writeJson({ request_id: batchId, type: 'ORDER_BATCH_REQUEST', requests }));
  }

  /** Sends what waits, in the order of the calls, and ends what has waited too long. */
  review(): void {
    const { maxSendDelayMs } = this.settings;
    for (const [id, call] of this.calls) {
      const { ageMs, timeoutMs } = call;
      if (ageMs > timeoutMs) call.abandon(`no outcome within ${timeoutMs} ms`);
      if (call.state !== 'waiting') continue;
      if (call.isSafeToSend(ageMs <= maxSendDelayMs)) {
        if (this.canSend(call)) this.send(id, call);
      } else if (!call.isInDoubt || this.isCaughtUp(call)) {
        call.abandon(
          call.isOvertaken
            ? 'a later request overtook it'
            : `it may be sent only within ${maxSendDelayMs} ms`,
        );
      }
    }
    void this.lookup.serve(this.calls.values());
  }

  onReport(order: Order, requestId?: string): void {
    const asker = this.calls.get(requestId ?? '');
    if (asker) {
      this.track(asker, order.client_order_id);
      asker.onAnswer(order);
    }
    // An answer can be older than the books, so the books have the last word.
    const latest = this.accounts.get(order.exchange_id)?.order(order.client_order_id) ?? order;
    for (const call of this.about(order.exchange_id, order.client_order_id)) call.onReport(latest);
  }

  /** How a cancel-all is answered when nothing is open. */
  onEmptyAnswer(requestId: string): void {
    this.calls.get(requestId)?.succeed();
  }

  onRefusal(refusal: Refusal): void {
    const { request_id: id = '', client_order_id } = refusal;
    const asker = this.calls.get(id);
    if (asker) this.track(asker, client_order_id);
    const isOfBatch = asker === undefined && refusal.exchange_id === undefined;
    const batched = isOfBatch ? this.all().filter((call) => call.batchId === id) : [];
    for (const call of asker ? [asker] : batched) call.onRefusal(refusal);
  }

  onSocketLost(): void {
    for (const call of this.calls.values()) call.onInterrupted();
  }

  close(reason: string): void {
    for (const call of this.calls.values()) call.abandon(reason, 'CLIENT_CLOSED');
  }

  private admit(call: Call): string {
    const id = String(++this.lastId);
    if (call instanceof PlaceCall) call.isInDoubt = this.wasPlacedBefore(call);
    if (this.link.state === 'closed') call.abandon('the client is not connected', 'CLIENT_CLOSED');
    else if (this.calls.size >= MAX_CALLS) call.abandon(`${MAX_CALLS} calls are waiting already`);
    if (call.state === 'settled') return id;
    this.calls.set(id, call);
    this.timer ??= setInterval(() => this.review(), TICK_MS);
    call.onSettled = (outcome) => this.forget(id, call, outcome);
    this.track(call, call.clientOrderId);
    return id;
  }

  private wasPlacedBefore(call: PlaceCall): boolean {
    const { exchangeId, clientOrderId = '' } = call;
    return (
      this.doubts.has(keyOf(call)) ||
      this.accounts.get(exchangeId)?.order(clientOrderId) !== undefined ||
      this.about(exchangeId, clientOrderId).some((other) => other instanceof PlaceCall)
    );
  }

  private track(call: Call, clientOrderId: string | undefined): void {
    if ((call.clientOrderId ??= clientOrderId) === undefined) return;
    const key = keyOf(call);
    this.callsByOrder.set(key, (this.callsByOrder.get(key) ?? new Set<Call>()).add(call));
    const latest = this.accounts.get(call.exchangeId)?.order(call.clientOrderId);
    if (latest && latest !== call.latest) call.onReport(latest);
  }

  private forget(id: string, call: Call, outcome: Order | OemsError | undefined): void {
    const key = keyOf(call);
    this.calls.delete(id);
    this.callsByOrder.get(key)?.delete(call);
    if (this.callsByOrder.get(key)?.size === 0) this.callsByOrder.delete(key);
    if (call instanceof PlaceCall && outcome instanceof OemsError && outcome.outcome_unknown) {
      dropOldest(this.doubts.add(key), DOUBTS_KEPT);
    }
    if (this.calls.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private canSend({ exchangeId }: Call): boolean {
    return this.link.state === 'connected' || this.accounts.get(exchangeId)?.isSynced === true;
  }

  /** Any report that an earlier copy has led to so far would have come by now. */
  private isCaughtUp({ exchangeId }: Call): boolean {
    const account = this.accounts.get(exchangeId);
    return account?.isSynced === true && ['live', 'halted'].includes(account.info.account_state);
  }

  /** The id leads the frame, where it can be read even from the excerpt of one that is too large. */
  private send(id: string, call: Call): void {
    call.state = 'sent';
    call.batchId = undefined;
    this.link.send(writeJson(Object.assign({ request_id: id }, call.fields, { request_id: id })));
  }
}

function keyOf({ exchangeId, clientOrderId }: Pick<Call, 'exchangeId' | 'clientOrderId'>): string {
  return `${exchangeId}\n${clientOrderId}`;
}
