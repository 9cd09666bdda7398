import { Refusal, type RefusalCode } from '#domain';
import { CredentialsError, type Failure } from '#engine';
import { describeFailure, unknown } from '../shared/delivery.js';
import type { HttpAnswer } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import type { Redact } from '../shared/redact.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import { type Meaning, meaningOf } from './error-codes.js';
import { LIMIT_WINDOW_MS } from './okx-limits.js';

/** For a 429 from whatever stands in front of the API, which the reference does not describe. */
const ADDRESS_WAIT_MS = 60_000;
const MAX_WAIT_MS = 24 * 3_600_000;
/** All went well, none did, or some did. Each order's own `sCode` has the truth. */
const SUMMARY_CODES = new Set(['0', '1', '2']);
const ADVICE =
  "check api_key, api_secret, api_passphrase, environment, region, and the key's permissions and IP list";

export type Reply =
  | { readonly kind: 'ok'; readonly rows: readonly unknown[] }
  | { readonly kind: 'refused'; readonly refusal: Refusal; readonly meaning: Meaning }
  | Exclude<Failure, { kind: 'refused' }>;

interface Hold {
  readonly waitMs: number;
  readonly scope: 'account' | 'ip';
}

export function replyOfHttp({ status, body }: HttpAnswer, redact: Redact): Reply {
  const hasCode = textOf(memberOf(body, 'code')) !== undefined;
  if (hasCode && status < 500) return replyOfEnvelope(body, redact);
  const message = `OKX answered HTTP ${status}`;
  if (status === 429) return refused('VENUE_RATE_LIMIT', `${message}: this address sent too much`);
  return unknown(status === 200 ? "OKX's answer cannot be read" : message);
}

export function replyOfEnvelope(envelope: unknown, redact: Redact): Reply {
  const [code, data] = [textOf(memberOf(envelope, 'code')), memberOf(envelope, 'data')];
  if (code !== undefined && !SUMMARY_CODES.has(code)) {
    return failureOf(code, memberOf(envelope, 'msg'), redact);
  }
  if (code === undefined || !Array.isArray(data)) return unknown("OKX's answer cannot be read");
  const failures = data.flatMap((row) => {
    const own = textOf(memberOf(row, 'sCode')) ?? '0';
    return own === '0' ? [] : [failureOf(own, memberOf(row, 'sMsg'), redact)];
  });
  // In a batch of cancels, an order that was gone already must not hide a real failure.
  const failure = failures.find((each) => !means(each, 'UNKNOWN_ORDER')) ?? failures[0];
  if (failure !== undefined) return failure;
  return code === '0' ? { kind: 'ok', rows: data } : unknown(`OKX answered ${code}, with no cause`);
}

/** OKX names no wait. Its limits are counted over 2 s, so that long clears them. */
export function holdOf(reply: Reply, answer?: HttpAnswer): Hold | undefined {
  if (answer?.status !== 429 && !means(reply, 'VENUE_RATE_LIMIT')) return undefined;
  const isBare = answer !== undefined && memberOf(answer.body, 'code') === undefined;
  const namedMs = Number(answer?.headers['retry-after']) * 1000;
  const usualMs = isBare ? ADDRESS_WAIT_MS : LIMIT_WINDOW_MS;
  return {
    waitMs: namedMs > 0 ? Math.min(namedMs, MAX_WAIT_MS) : usualMs,
    scope: isBare ? 'ip' : 'account',
  };
}

/** For reads. Throws unless it went well. */
export function rowsOf(reply: Reply, path: string): readonly unknown[] {
  if (reply.kind === 'ok') return reply.rows;
  const cause = describeFailure(reply);
  throw means(reply, 'CREDENTIALS')
    ? new CredentialsError(`OKX refuses the credentials: ${ADVICE}. ${cause}`)
    : new Error(`Reading ${path} failed. ${cause}`);
}

function failureOf(code: string, words: unknown, redact: Redact): Reply {
  const text = textOf(words) ?? '';
  const message = redact(`OKX answered ${code}: ${text}`);
  const meaning = meaningOf(code, text);
  return meaning === undefined ? unknown(message) : refused(meaning, message);
}

function refused(meaning: Meaning, message: string): Reply {
  return { kind: 'refused', refusal: new Refusal(refusalCodeOf(meaning), message), meaning };
}

function refusalCodeOf(meaning: Meaning): RefusalCode {
  if (meaning === 'LOGGED_OUT') return 'VENUE_UNREACHABLE';
  const isOurs = meaning === 'CREDENTIALS' || meaning === 'TIMESTAMP' || meaning === 'ACCOUNT_MODE';
  return isOurs ? 'VENUE_REFUSED' : meaning;
}
