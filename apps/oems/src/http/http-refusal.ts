import type { Refusal } from '#domain';
import type { Envelope } from '#protocol';

/** A request turned away before it reaches the router. */
export class HttpRefusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A refusal that a WebSocket would get as `MESSAGE_REJECT`. Its code decides the status. */
export class RequestRefusal extends Error {
  readonly envelope: Envelope;

  constructor(
    readonly refusal: Refusal,
    about?: Partial<Envelope>,
  ) {
    super(refusal.message);
    this.envelope = { text: '', ...about };
  }
}
