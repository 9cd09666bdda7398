import { type Clock, CredentialsError, type Failure } from '#engine';
import { retryMisstamped } from '../shared/attempts.js';
import { describeError, describeFailure } from '../shared/delivery.js';
import { type Redact, redactorOf } from '../shared/redact.js';
import { type TimeReading, VenueClock } from '../shared/venue-clock.js';
import type { VenueContext } from '../venue-definition.js';
import { type Api, type Endpoint, has, type Params } from './ccxt-api.js';
import { Call, type CallOptions } from './ccxt-call.js';
import { isA } from './ccxt-errors.js';
import type { CcxtSettings } from './ccxt-settings.schema.js';
import { CcxtWire } from './ccxt-wire.js';
import { CREDENTIAL_NAMES } from './credentials.js';
import type { OpenExchange } from './open-exchange.js';

/** Hiding a shorter text wherever it occurs would garble a message. */
const MIN_SECRET_LENGTH = 4;
const READ: CallOptions = { priority: 'read' };

type Reply<Value> =
  | { readonly kind: 'ok'; readonly value: Value }
  | { readonly kind: 'failed'; readonly failure: Failure; readonly error: unknown };

/** Its message is safe to show. ccxt's own error, which may quote a key, is not kept. */
export class ReadError extends Error {
  constructor(
    message: string,
    readonly meaning?: 'NOT_FOUND' | 'NEEDS_MARKET',
  ) {
    super(message);
  }
}

/** Every use of ccxt goes through here: paced, on the exchange's clock, and its failure sorted. */
export class CcxtClient {
  readonly venueClock: VenueClock;
  readonly wire: CcxtWire;
  readonly clock: Clock;
  private readonly redact: Redact;

  constructor(
    readonly exchange: OpenExchange,
    settings: CcxtSettings,
    context: VenueContext,
  ) {
    const nowMs = (): number => Math.floor(this.venueClock.nowMs());
    const secrets = CREDENTIAL_NAMES.flatMap((name) => settings[name] ?? []);
    this.clock = context.clock;
    this.redact = redactorOf(secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH));
    this.venueClock = new VenueClock(context.clock, () => this.askTime());
    this.wire = new CcxtWire(exchange, settings, context, nowMs);
    Object.assign(exchange.api, {
      milliseconds: nowMs,
      seconds: () => Math.floor(nowMs() / 1000),
      microseconds: () => nowMs() * 1000,
      fetch2: (...request: Request) => this.fetcherFor(new Call(READ))(...request),
    });
  }

  /** Never rejects. */
  run<Value>(options: CallOptions, use: (api: Api) => Promise<Value>): Promise<Reply<Value>> {
    const sinceMs = options.priority === 'read' ? undefined : this.clock.nowMs();
    const attempt = async (): Promise<Reply<Value>> => {
      await this.venueClock.ready();
      return this.attempt(new Call(options, sinceMs), use);
    };
    const isMisstamped = (reply: Reply<Value>): boolean =>
      reply.kind !== 'ok' && isAboutTime(reply.error);
    return retryMisstamped(options.priority, attempt, isMisstamped, this.venueClock);
  }

  /** Rejects with a ReadError or a CredentialsError. */
  async read<Value>(use: (api: Api) => Promise<Value>): Promise<Value> {
    const reply = await this.run(READ, use);
    if (reply.kind === 'ok') return reply.value;
    const { error } = reply;
    const message = describeFailure(reply.failure);
    if (isA(error, 'AuthenticationError') && !isAboutTime(error)) {
      const advice = "check them, the environment, and the key's permissions and IP list";
      const { name } = this.exchange.api;
      throw new CredentialsError(`${name} refuses the credentials: ${advice}. ${message}`);
    }
    if (isA(error, 'OrderNotFound')) throw new ReadError(message, 'NOT_FOUND');
    throw new ReadError(message, isA(error, 'ArgumentsRequired') ? 'NEEDS_MARKET' : undefined);
  }

  describe(error: unknown): string {
    // ccxt quotes the whole URL, with its signature.
    return this.redact(describeError(error).replace(/(\b(?:http|ws)s?:\/\/[^\s?]+)\?\S*/g, '$1'));
  }

  private async attempt<Value>(
    call: Call,
    use: (api: Api) => Promise<Value>,
  ): Promise<Reply<Value>> {
    // The same exchange, but the requests that it makes through this view belong to this call.
    const fetch2 = this.fetcherFor(call);
    const view = new Proxy(this.exchange.api, {
      get: (api, key, receiver): unknown =>
        key === 'fetch2' ? fetch2 : Reflect.get(api, key, receiver),
    });
    try {
      return { kind: 'ok', value: await use(view) };
    } catch (error) {
      const failure = call.failureOf(error, this.describe(error), this.exchange.rules);
      return { kind: 'failed', failure, error };
    }
  }

  private fetcherFor(call: Call): (...request: Request) => Promise<unknown> {
    return (path, api = ['public'], method = 'GET', params = {}, config = {}) =>
      this.wire.request(call, [path, api, method, params], config);
  }

  private async askTime(): Promise<TimeReading | undefined> {
    if (!has(this.exchange.api, 'fetchTime')) return undefined;
    const askedAtMs = this.clock.nowMs();
    const reply = await this.attempt(new Call(READ), (api) => api.fetchTime());
    const venueMs = reply.kind === 'ok' ? Number(reply.value) : Number.NaN;
    return venueMs > 1e12 && venueMs < 1e13 ? { venueMs, askedAtMs } : undefined;
  }
}

type Request = [
  path: Endpoint[0],
  api?: Endpoint[1],
  method?: Endpoint[2],
  params?: Params,
  config?: Params,
];

/** ccxt files a refused timestamp under bad credentials on some exchanges. */
function isAboutTime(error: unknown): boolean {
  if (isA(error, 'InvalidNonce')) return true;
  const isRefusal = isA(error, 'AuthenticationError') || isA(error, 'BadRequest');
  return isRefusal && /timestamp[\w ]* expired|request.expired/i.test(describeError(error));
}
