import { OemsError } from '../oems-error.js';
import type { Refusal } from '../types/message.types.js';
import type { Order } from '../types/row.types.js';

/** These pass: the same request may well be taken a moment later. */
const PASSING = ['ACCOUNT_NOT_LIVE', 'STORE_UNAVAILABLE', 'SHUTTING_DOWN', 'LIMIT_EXCEEDED'];

export interface RequestFields {
  readonly type: string;
  readonly exchange_id: string;
  readonly client_order_id?: string;
  readonly exchange_order_id?: string;
}

/** One request, from the call until its outcome. */
export abstract class Call<Fields extends RequestFields = RequestFields> {
  readonly outcome: Promise<Order | undefined>;
  readonly exchangeId: string;
  clientOrderId?: string;
  state: 'waiting' | 'sent' | 'answered' | 'settled' = 'waiting';
  /** An earlier copy may have been carried out, so a refusal of this one proves nothing. */
  isInDoubt = false;
  /** A later request of ours has made it unwanted. */
  isOvertaken = false;
  /** The frame that it last left in, if that was a batch. */
  batchId?: string;
  /** Called before the caller hears. */
  onSettled?: (outcome: Order | OemsError | undefined) => void;
  /** The order's latest report. */
  latest?: Order;
  private lastRefusal?: Refusal;
  private resolve?: (order: Order | undefined) => void;
  private reject?: (error: OemsError) => void;
  private readonly startedAt = { wallMs: Date.now(), steadyMs: performance.now() };

  constructor(
    readonly fields: Fields,
    readonly timeoutMs: number,
  ) {
    this.exchangeId = String(fields.exchange_id).trim().toUpperCase();
    this.clientOrderId = fields.client_order_id;
    this.outcome = new Promise(
      (resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]),
    );
  }

  /** By both clocks, since one stands still while the machine sleeps and the other can be set back. */
  get ageMs(): number {
    const { wallMs, steadyMs } = this.startedAt;
    return Math.max(Date.now() - wallMs, performance.now() - steadyMs);
  }

  /** Whether sending it now could do nothing that its caller no longer means. */
  abstract isSafeToSend(isFresh: boolean): boolean;

  /** Given each report from the daemon's answer on, and settles the call if that is the outcome. */
  protected abstract judge(order: Order): void;

  onAnswer(order: Order): void {
    this.state = 'answered';
    this.judge(order);
  }

  /** Until the daemon has answered, a report under this id could be of some other request. */
  onReport(order: Order): void {
    this.latest = order;
    if (this.state === 'answered') this.judge(order);
  }

  onRefusal(refusal: Refusal): void {
    const { reject_code: code, message } = refusal;
    this.lastRefusal = refusal;
    if (code === 'VENUE_TIMEOUT') return;
    if (code === 'INTERRUPTED') return this.onInterrupted();
    if (this.state === 'answered') return this.fail(code, message, false);
    if (this.waitsOutRefusals && PASSING.includes(code)) this.state = 'waiting';
    else this.fail(code, message, this.isInDoubt && code !== 'CLIENT_ORDER_ID_TAKEN');
  }

  onInterrupted(): void {
    if (this.state !== 'sent') return;
    this.state = 'waiting';
    this.isInDoubt = true;
  }

  /** Any other failure may pass, so the look-up is made again. */
  onLookupFailed({ reject_code, message }: OemsError): void {
    if (reject_code === 'UNKNOWN_ORDER') this.abandon(message);
  }

  /** Ends it with no outcome. */
  abandon(reason: string, code?: 'CLIENT_CLOSED'): void {
    const mayHaveLeft = this.state !== 'waiting' || this.isInDoubt;
    const last = this.lastRefusal ? `; the daemon last said: ${this.lastRefusal.message}` : '';
    this.fail(code ?? (mayHaveLeft ? 'NO_ANSWER' : 'NOT_SENT'), reason + last, mayHaveLeft);
  }

  succeed(order?: Order): void {
    this.settle(order);
    this.resolve?.(order);
  }

  protected get waitsOutRefusals(): boolean {
    return this.isInDoubt;
  }

  protected fail(
    code: OemsError['reject_code'],
    message: string,
    isUnknown: boolean,
    order = this.latest,
  ): void {
    const warning = isUnknown ? ' (the request may have taken effect)' : '';
    const error = new OemsError(code, message + warning, {
      outcome_unknown: isUnknown,
      exchange_id: this.exchangeId,
      client_order_id: this.clientOrderId,
      order,
    });
    this.settle(error);
    this.reject?.(error);
  }

  private settle(outcome: Order | OemsError | undefined): void {
    if (this.state === 'settled') return;
    this.state = 'settled';
    this.onSettled?.(outcome);
  }
}
