import { Refusal } from '#domain';
import { CredentialsError, type Failure } from '#engine';
import { describeFailure, unknown } from '../shared/delivery.js';
import type { HttpAnswer } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import type { Redact } from '../shared/redact.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { type Meaning, meaningOf } from './error-codes.js';
import { cellsOf } from './fields.schema.js';

const NONCE_ADVICE = 'Another program may be using this API key, or the clock was set back';

interface Refused {
  readonly kind: 'refused';
  readonly refusal: Refusal;
  readonly meaning: Meaning;
  /** Set if the whole address is blocked, and not only this account. */
  readonly isBlocked?: boolean;
}

export type Reply =
  | { readonly kind: 'ok'; readonly result: unknown }
  | Refused
  | Exclude<Failure, { kind: 'refused' }>;

/** Refusals come with status 500 too, so only the body tells one from a fault. */
export function replyOfHttp({ status, body }: HttpAnswer, redact: Redact): Reply {
  const [tag, code, text] = cellsOf(body);
  if (tag === 'error' && (status <= 500 || textOf(code) === '20060')) {
    const reply = replyOfError(code, text, redact);
    if (reply.kind === 'refused' || status !== 429) return reply;
  }
  if (status === 429 || memberOf(body, 'error') === 'ERR_RATE_LIMIT') {
    const message = 'Bitfinex has blocked this IP address for sending too much';
    return { ...refused('VENUE_RATE_LIMIT', message), isBlocked: true };
  }
  if (status !== 200) return unknown(`Bitfinex answered HTTP ${status}`);
  return Array.isArray(body) ? { kind: 'ok', result: body } : unknown('The answer cannot be read');
}

/** A command is answered by a notification, on the socket and over REST alike. */
export function replyOfNotification(notification: unknown, redact: Redact): Reply {
  const [, , , , result, code, status, text] = cellsOf(notification);
  if (status === 'SUCCESS') return { kind: 'ok', result };
  if (status === 'ERROR' || status === 'FAILURE') return replyOfError(code, text, redact);
  return unknown(redact(`Bitfinex answered ${textOf(status) ?? 'without a status'}`));
}

export function replyOfError(rawCode: unknown, rawText: unknown, redact: Redact): Reply {
  const [code, text = ''] = [textOf(rawCode), textOf(rawText)];
  const message = redact(`Bitfinex answered${code === undefined ? '' : ` ${code}`}: ${text}`);
  const meaning = meaningOf(code, text);
  if (meaning === undefined) return unknown(message);
  return refused(meaning, meaning === 'NONCE' ? `${message}. ${NONCE_ADVICE}` : message);
}

/** Throws unless it went well. */
export function resultOf(reply: Reply, action: string): unknown {
  if (reply.kind === 'ok') return reply.result;
  const cause = describeFailure(reply);
  if (!means(reply, 'CREDENTIALS')) throw new Error(`${action} failed. ${cause}`);
  const advice = "check api_key, api_secret, and the key's permissions and IP list";
  throw new CredentialsError(`Bitfinex refuses the credentials: ${advice}. ${cause}`);
}

function refused(meaning: Meaning, message: string): Refused {
  const code = meaning === 'CREDENTIALS' || meaning === 'NONCE' ? 'VENUE_REFUSED' : meaning;
  return { kind: 'refused', refusal: new Refusal(code, message), meaning };
}
