import type { ClientCode, RejectCode } from './types/reject-code.types.js';
import type { Order } from './types/row.types.js';

interface ErrorDetails {
  readonly outcome_unknown?: boolean;
  readonly exchange_id?: string;
  readonly client_order_id?: string;
  readonly order?: Order;
  readonly status?: number;
}

/** Every failure of a call. */
export class OemsError extends Error implements ErrorDetails {
  override readonly name = 'OemsError';
  /** If true, the request may have taken effect, or may yet, whatever the code says. */
  readonly outcome_unknown: boolean;
  readonly exchange_id?: string;
  readonly client_order_id?: string;
  /** Its latest report, if there is one. */
  readonly order?: Order;
  /** Of an HTTP answer. */
  readonly status?: number;

  constructor(
    readonly reject_code: RejectCode | ClientCode,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message);
    this.outcome_unknown = details.outcome_unknown ?? false;
    this.exchange_id = details.exchange_id;
    this.client_order_id = details.client_order_id;
    this.order = details.order;
    this.status = details.status;
  }
}
