import { Refusal } from '#domain';
import { CredentialsError, type Failure } from '#engine';
import { describeFailure, unknown } from '../shared/delivery.js';
import type { HttpAnswer } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import type { Redact } from '../shared/redact.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { type Meaning, meaningOf } from './error-codes.js';

const ORDER_LIMIT_CODE = '-1015';
/** Where no wait is named: the window of each limit, and the shortest ban. */
const USUAL_WAITS_MS = { account: 10_000, ip: 60_000, ban: 120_000 };
const LONGEST_BAN_MS = 3 * 24 * 3_600_000;

/** These turn a request away at the door, whatever the body says. */
const STATUSES = new Map<number, readonly [Meaning, string]>([
  [401, ['CREDENTIALS', 'the API key is not accepted']],
  [403, ['VENUE_RATE_LIMIT', 'its firewall blocked the request']],
  [418, ['VENUE_RATE_LIMIT', 'this IP address is banned']],
  [429, ['VENUE_RATE_LIMIT', 'too many requests']],
  [451, ['VENUE_REFUSED', 'it does not serve this location']],
]);

interface Refused {
  readonly kind: 'refused';
  readonly refusal: Refusal;
  readonly meaning: Meaning;
  readonly code?: string;
  /** Set if Binance asked for a wait. */
  readonly hold?: { readonly waitMs: number; readonly scope: 'account' | 'ip' };
}

export type Reply =
  | { readonly kind: 'ok'; readonly result: unknown }
  | Refused
  | Exclude<Failure, { kind: 'refused' }>;

export function replyOfHttp({ status, headers, body }: HttpAnswer, redact: Redact): Reply {
  const isError = textOf(memberOf(body, 'code'))?.startsWith('-') === true;
  if (status === 200 && !isError) return okOf(body);
  return failureOf(status, body, Number(headers['retry-after']) * 1000, redact);
}

export function replyOfFrame(frame: unknown, redact: Redact): Reply {
  const status = Number(textOf(memberOf(frame, 'status')));
  if (status === 200) return okOf(memberOf(frame, 'result'));
  const error = memberOf(frame, 'error');
  const timeOf = (name: string): number => Number(textOf(memberOf(memberOf(error, 'data'), name)));
  return failureOf(status, error, timeOf('retryAfter') - timeOf('serverTime'), redact);
}

/** For reads. `what` names the request. */
export function resultOf(reply: Reply, what: string): unknown {
  if (reply.kind === 'ok') return reply.result;
  const cause = describeFailure(reply);
  if (!means(reply, 'CREDENTIALS')) throw new Error(`Asking for ${what} failed. ${cause}`);
  const advice =
    "check api_key, api_secret, environment, categories, and the key's permissions and IP list";
  throw new CredentialsError(`Binance refuses the credentials for ${what}: ${advice}. ${cause}`);
}

function okOf(result: unknown): Reply {
  return result === undefined ? unknown("Binance's answer cannot be read") : { kind: 'ok', result };
}

function failureOf(status: number, error: unknown, namedWaitMs: number, redact: Redact): Reply {
  const [code, text = ''] = ['code', 'msg'].map((name) => textOf(memberOf(error, name)));
  const [doorMeaning, doorCause = 'no cause given'] = STATUSES.get(status) ?? [];
  const said = code === undefined ? `HTTP ${status}: ${doorCause}` : `${code}: ${text}`;
  const message = redact(`Binance answered ${said}`);
  // A 5xx, a 408 or a 409 may have done its work, whichever code it carries.
  const isVerdict = status === 400 || status === 200;
  const meaning = doorMeaning ?? (isVerdict ? meaningOf(code ?? '', text) : undefined);
  if (meaning === undefined) return unknown(message);
  const isOurs = meaning === 'CREDENTIALS' || meaning === 'TIMESTAMP';
  const refusal = new Refusal(isOurs ? 'VENUE_REFUSED' : meaning, message);
  if (meaning !== 'VENUE_RATE_LIMIT') return { kind: 'refused', refusal, meaning, code };
  const scope = code === ORDER_LIMIT_CODE ? 'account' : 'ip';
  const waitMs = namedWaitMs > 0 ? namedWaitMs : USUAL_WAITS_MS[status === 418 ? 'ban' : scope];
  const hold = { scope, waitMs: Math.min(waitMs, LONGEST_BAN_MS) } as const;
  return { kind: 'refused', refusal, meaning, code, hold };
}
