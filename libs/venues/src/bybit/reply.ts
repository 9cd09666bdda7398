import type { Failure } from '#engine';
import { Refusal } from '#domain';
import { unknown } from '../shared/delivery.js';
import type { HttpAnswer } from '../shared/http-transport.js';
import type { Redact } from '../shared/redact.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { type Meaning, meaningOf } from './error-codes.js';

const DEFAULT_WAIT_MS = 1_000;
const IP_WINDOW_MS = 5_000;
/** The ban for passing the limit per IP, which its answer does not state. */
const BAN_MS = 10 * 60_000;
const MAX_WAIT_MS = 24 * 3_600_000;
/** Covers the error in our estimate of Bybit's clock. */
const RESET_MARGIN_MS = 250;
const ACCOUNT_LIMIT_CODES = new Set(['10006', '20003', '170005', '170222']);

const HTTP_ERRORS = new Map<number, readonly [Meaning, string]>([
  [401, ['CREDENTIALS', 'the API key is not accepted']],
  [403, ['VENUE_RATE_LIMIT', 'this IP address sent too much, or is in a blocked region']],
  [404, ['VENUE_REFUSED', 'no such path, or the account is not a unified one']],
  [429, ['VENUE_RATE_LIMIT', 'too many requests']],
]);

interface Refused {
  readonly kind: 'refused';
  readonly refusal: Refusal;
  readonly meaning: Meaning;
  /** Set if Bybit asked for a wait. */
  readonly hold?: { readonly waitMs: number; readonly scope: 'account' | 'ip' };
}

export type Reply =
  | { readonly kind: 'ok'; readonly result: unknown }
  | Refused
  | Exclude<Failure, { kind: 'refused' }>;

export interface ReplyContext {
  readonly redact: Redact;
  readonly venueNowMs: number;
}

export function replyOfHttp({ status, headers, body }: HttpAnswer, context: ReplyContext): Reply {
  const retryAfterMs = Number(headers['retry-after']) * 1000;
  const namedWaitMs =
    retryAfterMs > 0 ? retryAfterMs : untilReset(headers['x-bapi-limit-reset-timestamp'], context);
  if (status === 200) return replyOfEnvelope(body, 'result', namedWaitMs, context);
  const known = HTTP_ERRORS.get(status);
  if (known === undefined) return unknown(`Bybit answered HTTP ${status}`);
  const [meaning, cause] = known;
  const waitMs = status === 403 && !(retryAfterMs > 0) ? BAN_MS : (namedWaitMs ?? IP_WINDOW_MS);
  return refused(meaning, `Bybit answered HTTP ${status}: ${cause}`, { waitMs, scope: 'ip' });
}

export function replyOfFrame(frame: unknown, context: ReplyContext): Reply {
  const resetAt = memberOf(memberOf(frame, 'header'), 'X-Bapi-Limit-Reset-Timestamp');
  return replyOfEnvelope(frame, 'data', untilReset(resetAt, context), context);
}

function replyOfEnvelope(
  envelope: unknown,
  payload: 'result' | 'data',
  namedWaitMs: number | undefined,
  { redact }: ReplyContext,
): Reply {
  const code = textOf(memberOf(envelope, 'retCode'));
  if (code === undefined) return unknown("Bybit's answer cannot be read");
  if (code === '0') return { kind: 'ok', result: memberOf(envelope, payload) };
  const text = textOf(memberOf(envelope, 'retMsg')) ?? '';
  const message = redact(`Bybit answered ${code}: ${text}`);
  const meaning = meaningOf(code, text);
  if (meaning === undefined) return unknown(message);
  const scope = ACCOUNT_LIMIT_CODES.has(code) ? 'account' : 'ip';
  const waitMs = namedWaitMs ?? (code === '10018' ? IP_WINDOW_MS : DEFAULT_WAIT_MS);
  return refused(meaning, message, { waitMs, scope });
}

/** Where the limit of the endpoint is not the one that was passed, the header is just the time. */
function untilReset(resetAt: unknown, { venueNowMs }: ReplyContext): number | undefined {
  const waitMs = Number(textOf(resetAt)) - venueNowMs + RESET_MARGIN_MS;
  return waitMs > DEFAULT_WAIT_MS ? waitMs : undefined;
}

function refused(meaning: Meaning, message: string, wait: Required<Refused>['hold']): Refused {
  const code = meaning === 'CREDENTIALS' || meaning === 'TIMESTAMP' ? 'VENUE_REFUSED' : meaning;
  const hold = { ...wait, waitMs: Math.min(wait.waitMs, MAX_WAIT_MS) };
  return {
    kind: 'refused',
    refusal: new Refusal(code, message),
    meaning,
    hold: meaning === 'VENUE_RATE_LIMIT' ? hold : undefined,
  };
}
