import { isFinished } from '../account-books.js';
import type { OemsError } from '../oems-error.js';
import type { Refusal } from '../types/message.types.js';
import type { CancelAllFilter, OrderChange } from '../types/request.types.js';
import type { Order } from '../types/row.types.js';
import { Call, type RequestFields } from './call.js';

/** Ends once the venue has answered. */
export class PlaceCall extends Call<RequestFields & CancelAllFilter> {
  /** The repeat of a stored order only fetches its report, so it is safe at any age. */
  isSafeToSend(isFresh: boolean): boolean {
    return this.latest !== undefined || (isFresh && !this.isOvertaken);
  }

  protected judge(order: Order): void {
    const { status, reject_code = 'VENUE_REFUSED', error_message = 'rejected' } = order;
    if (status === 'REJECTED') this.fail(reject_code, error_message, false, order);
    else if (!['RECEIVED', 'ROUTING', 'ROUTED'].includes(status)) this.succeed(order);
  }
}

/** Ends once the venue has the new terms. */
export class AmendCall extends Call<RequestFields & OrderChange> {
  /** As the daemon writes them, which need not be as they were asked for. */
  private wanted?: Pick<Order, 'price' | 'amount_order'>;

  isSafeToSend(isFresh: boolean): boolean {
    return isFresh && !this.isOvertaken;
  }

  /** If the venue declines, a refusal follows the report. */
  protected judge(order: Order): void {
    const hasChanged = this.wanted !== undefined;
    const { price, amount_order } = (this.wanted ??= order.pending_amend ?? order);
    const isDone =
      order.price === price &&
      order.amount_order === amount_order &&
      order.exchange_order_id !== undefined;
    if (isDone && (hasChanged || !isFinished(order))) return this.succeed(order);
    if (!isFinished(order)) return;
    const { reject_code = 'AMEND_TOO_LATE', error_message = `the order is ${order.status}` } =
      order;
    this.fail(reject_code, error_message, false, order);
  }
}

/** Ends with the order. It names one order and cannot add risk, so it is never too late to send. */
export class CancelCall extends Call {
  /** Held back until we know how the order ended, since it may have been cancelled. */
  private tooLate?: Refusal;

  isSafeToSend(): boolean {
    return true;
  }

  override onRefusal(refusal: Refusal): void {
    const { reject_code: code } = refusal;
    const isKeptByDaemon = code === 'VENUE_UNREACHABLE' || code === 'VENUE_RATE_LIMIT';
    // After a report it is the venue's word on an order that the daemon still has open.
    if (code === 'CANCEL_TOO_LATE' && this.state !== 'answered') this.onTooLate(refusal);
    else if (!isKeptByDaemon) super.onRefusal(refusal);
  }

  override onLookupFailed(error: OemsError): void {
    if (this.tooLate) super.onRefusal(this.tooLate);
    else super.onLookupFailed(error);
  }

  /** Even once answered: a refusal by the venue would have gone to the lost socket. */
  override onInterrupted(): void {
    if (this.state === 'answered') this.state = 'sent';
    super.onInterrupted();
  }

  protected override get waitsOutRefusals(): boolean {
    return true;
  }

  protected judge(order: Order): void {
    if (order.status === 'CANCELED') this.succeed(order);
    else if (isFinished(order))
      this.fail(
        'CANCEL_TOO_LATE',
        `too late to cancel: the order is ${order.status}`,
        false,
        order,
      );
  }

  private onTooLate(refusal: Refusal): void {
    const { latest, clientOrderId } = this;
    if (latest?.status === 'CANCELED') return this.succeed(latest);
    if ((latest && isFinished(latest)) || clientOrderId === undefined)
      return super.onRefusal(refusal);
    this.tooLate = refusal;
    this.state = 'answered';
  }
}

/** Ends with its first answer. It leaves at once or never, or it could sweep up newer orders. */
export class CancelAllCall extends Call<RequestFields & CancelAllFilter> {
  isSafeToSend(): boolean {
    return false;
  }

  override onInterrupted(): void {
    this.abandon('the cancel-all was cut off');
  }

  protected judge(): void {
    this.succeed();
  }
}

/** Sends nothing, and ends with the order. */
export class EndWatch extends Call {
  override state: Call['state'] = 'answered';

  isSafeToSend(): boolean {
    return false;
  }

  protected judge(order: Order): void {
    if (isFinished(order)) this.succeed(order);
  }
}
