import type { RefusalCode } from '#domain';
import type { HttpAnswer } from '../shared/http-transport.js';
import type { ExchangeRules } from './exchange-rules.js';

export type Answer = Omit<HttpAnswer, 'body'>;

/** The first class that an error belongs to decides. Every other error leaves the outcome unknown. */
const CLASSES: readonly (readonly [name: string, code: RefusalCode | undefined])[] = [
  ['DuplicateOrderId', undefined],
  ['InsufficientFunds', 'INSUFFICIENT_FUNDS'],
  ['OrderNotFound', 'UNKNOWN_ORDER'],
  ['OrderImmediatelyFillable', 'WOULD_TAKE_LIQUIDITY'],
  ['RateLimitExceeded', 'VENUE_RATE_LIMIT'],
  ['DDoSProtection', 'VENUE_RATE_LIMIT'],
  ['MarketClosed', 'SYMBOL_NOT_TRADING'],
  ['InvalidOrder', 'VENUE_REFUSED'],
  ['InvalidNonce', 'VENUE_REFUSED'],
  ['AuthenticationError', 'VENUE_REFUSED'],
  ['BadRequest', 'VENUE_REFUSED'],
  ['OperationRejected', 'VENUE_REFUSED'],
];

/** ccxt files some of these under InvalidOrder, though the order may well exist. */
const DOUBTFUL =
  /duplicat|already (exist|in use|(been )?used)|time[d -]*out|internal|unknown (error|status)/i;
const BAN_STATUSES = [403, 418];
/** For an exchange that names no wait. */
const WAIT_MS = 5_000;
const BAN_MS = 60_000;
const MAX_WAIT_MS = 3 * 24 * 3_600_000;

/** By name, since ccxt's classes exist only once it is loaded. */
export function isA(error: unknown, className: string): boolean {
  for (let each = error; each instanceof Object; each = Object.getPrototypeOf(each) as unknown) {
    if (each.constructor.name === className) return true;
  }
  return false;
}

/** Undefined unless the exchange certainly did nothing. */
export function refusalCodeOf(
  error: unknown,
  { status, text }: Answer,
  rules: ExchangeRules,
): RefusalCode | undefined {
  if (status === 418 || status === 429) return 'VENUE_RATE_LIMIT';
  if (status >= 500 || status === 408 || DOUBTFUL.test(text)) return undefined;
  const known = rules.refusals?.find(([pattern]) => pattern.test(text));
  return (known ?? CLASSES.find(([name]) => isA(error, name)))?.[1];
}

/** Whom a complaint about the rate is for, and how long the exchange wants silence. */
export function waitOf(
  { status, headers }: Answer,
  rules: ExchangeRules,
  venueNowMs: number,
): { readonly scope: 'account' | 'address'; readonly waitMs: number } {
  const isBan = BAN_STATUSES.includes(status);
  const scope = isBan || status === 429 ? 'address' : 'account';
  const reset = Object.entries(headers).find(([name]) => /limit-reset/.test(name))?.[1];
  const named = [Number(headers['retry-after']) * 1000, epochMsOf(Number(reset)) - venueNowMs];
  const unnamedMs = isBan ? (rules.banMs ?? BAN_MS) : WAIT_MS;
  return { scope, waitMs: named.find((ms) => ms > 0 && ms <= MAX_WAIT_MS) ?? unnamedMs };
}

function epochMsOf(secondsOrMs: number): number {
  return secondsOrMs < 1e11 ? secondsOrMs * 1000 : secondsOrMs;
}
