import { Refusal, type RefusalCode } from '#domain';
import type { Failure, Outcome } from '#engine';

export type NotSent = Extract<Failure, { kind: 'not-sent' }>;
type Unknown = Extract<Failure, { kind: 'unknown' }>;

/** What became of one attempt to send one request. */
export type Delivery<Answer> =
  { readonly kind: 'answered'; readonly answer: Answer } | NotSent | Unknown;

/** Asked once, in the same tick as the write to the socket. An answer stops the write. */
export type LastCheck = () => NotSent | undefined;

export function notSent(code: RefusalCode, message: string): NotSent {
  return { kind: 'not-sent', refusal: new Refusal(code, message) };
}

export function unknown(message: string): Unknown {
  return { kind: 'unknown', message };
}

export const ACCEPTED = { kind: 'accepted' } as const;
export const CLOSED = notSent('SHUTTING_DOWN', 'The account is closing');

export function describeFailure(failure: Failure): string {
  return failure.kind === 'unknown' ? failure.message : failure.refusal.message;
}

/** Throws unless there is one. */
export function answerOf<Answer>(delivery: Delivery<Answer>): Answer {
  if (delivery.kind !== 'answered') throw new Error(describeFailure(delivery));
  return delivery.answer;
}

export function describeError(error: unknown): string {
  // A connection that fails on both IPv4 and IPv6 has no message of its own.
  if (error instanceof AggregateError) return error.errors.map(describeError).join(', ');
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}

/** Leaves out what an adapter added to a refusal for its own use. */
export function failureOf(reply: Failure): Failure {
  return reply.kind === 'refused' ? { kind: 'refused', refusal: reply.refusal } : reply;
}

export function outcomeOf(reply: Failure | { readonly kind: 'ok' }): Outcome {
  return reply.kind === 'ok' ? ACCEPTED : failureOf(reply);
}
