import { STATUS_CODES } from 'node:http';
import type { Clock, Logger } from '#engine';
import { CLOSED, type Delivery, describeFailure, type LastCheck } from '../shared/delivery.js';
import { getOrCreate } from '../shared/get-or-create.js';
import { type HttpAnswer, type HttpRequest, HttpTransport } from '../shared/http-transport.js';
import { Pacer } from '../shared/pacer.js';
import type { VenueContext } from '../venue-definition.js';
import type { Endpoint, Params, SignedRequest } from './ccxt-api.js';
import type { Call } from './ccxt-call.js';
import { type Answer, refusalCodeOf, waitOf } from './ccxt-errors.js';
import { CcxtLimits } from './ccxt-limits.js';
import type { CcxtSettings } from './ccxt-settings.schema.js';
import type { OpenExchange } from './open-exchange.js';

type Sent = { readonly kind: 'read'; readonly value: unknown } | { kind: 'threw'; error: unknown };

/**
 * Takes the place of ccxt's throttle, retries and HTTP client. ccxt still signs each request, once
 * it is that one's turn, and reads each answer.
 */
export class CcxtWire {
  readonly limits: CcxtLimits;
  private readonly clock: Clock;
  private readonly logger: Logger;
  private readonly pacer: Pacer;
  private readonly transports = new Map<string, HttpTransport>();
  private isClosed = false;

  constructor(
    private readonly exchange: OpenExchange,
    private readonly settings: CcxtSettings,
    { clock, logger }: VenueContext,
    private readonly venueNowMs: () => number,
  ) {
    this.clock = clock;
    this.logger = logger;
    this.limits = new CcxtLimits(exchange, settings);
    this.pacer = new Pacer(clock, Object.values(this.limits.holds));
    const nextNonce = exchange.api.incrementingNonce.bind(exchange.api);
    exchange.api.incrementingNonce = () => {
      this.limits.takeTurns();
      return nextNonce();
    };
  }

  /** Resolves with the parsed answer, or throws what ccxt throws. */
  async request(call: Call, endpoint: Endpoint, config: Params): Promise<unknown> {
    const [path, names, method, params] = endpoint;
    const cost = this.exchange.api.calculateRateLimiterCost(names, method, path, params, config);
    const result =
      call.check(endpoint) ??
      (await this.pacer.run({
        lane: this.limits.laneOf(call.options.priority, Number.isFinite(+cost) ? +cost : 1),
        sinceMs: call.sinceMs,
        permit: call.permitFor(endpoint),
        send: (lastCheck) => this.send(call, endpoint, lastCheck),
      }));
    if (result.kind === 'read') return result.value;
    if (result.kind === 'threw') throw result.error;
    if (result.kind === 'not-sent') call.noteStopped(result);
    throw new Error(describeFailure(result));
  }

  usedBudget(): number {
    return this.pacer.usedBudget();
  }

  close(): void {
    this.isClosed = true;
    this.pacer.close();
    for (const transport of this.transports.values()) transport.close();
  }

  private async send(
    call: Call,
    endpoint: Endpoint,
    lastCheck: LastCheck,
  ): Promise<Sent | Exclude<Delivery<never>, { kind: 'answered' }>> {
    let answer: Answer | undefined;
    try {
      const signed = this.exchange.api.sign(...endpoint);
      const delivery = await this.deliver(signed, lastCheck, () => call.noteLeft(endpoint));
      if (delivery.kind !== 'answered') return delivery;
      call.noteAnswer((answer = delivery.answer));
      return { kind: 'read', value: await this.read(signed, answer) };
    } catch (error) {
      if (answer !== undefined) this.heed(error, answer);
      return { kind: 'threw', error };
    }
  }

  private deliver(
    { url, method, headers: own, body }: SignedRequest,
    lastCheck: LastCheck,
    onLeaving: () => void,
  ): Promise<Delivery<HttpAnswer>> {
    if (this.isClosed) return Promise.resolve(CLOSED);
    const { origin, pathname, search } = new URL(url);
    const headers = headersOf({ 'User-Agent': 'oems', ...this.exchange.api.headers, ...own }, body);
    const compose: HttpRequest['compose'] = () => {
      onLeaving();
      return { path: pathname + search, headers, body };
    };
    const request = { method: method as HttpRequest['method'], compose };
    return this.transportTo(this.settings.endpoints?.rest ?? origin).send(request, lastCheck);
  }

  private transportTo(baseUrl: string): HttpTransport {
    const create = (): HttpTransport =>
      new HttpTransport(baseUrl, this.settings.request_timeout_ms, this.clock);
    return getOrCreate(this.transports, baseUrl, create);
  }

  private async read(signed: SignedRequest, { status, headers, text }: Answer): Promise<unknown> {
    const statusText = STATUS_CODES[status] ?? '';
    const response = { status, statusText, headers, text: () => Promise.resolve(text) };
    const { api } = this.exchange;
    const { url, method, body } = signed;
    const value = await api.handleRestResponse(response, url, method, signed.headers, body);
    // ccxt lets these pass, and would go on to read them as an empty list.
    if (status >= 300) throw new Error(`${api.id} answered with HTTP status ${status}`);
    if (/^\s*[<{[]/.test(text) && typeof value === 'string') {
      throw new Error(`${api.id} gave an answer that is not JSON`);
    }
    return value;
  }

  private heed(error: unknown, answer: Answer): void {
    const { api, rules } = this.exchange;
    if (refusalCodeOf(error, answer, rules) !== 'VENUE_RATE_LIMIT') return;
    const { scope, waitMs } = waitOf(answer, rules, this.venueNowMs());
    const reason = `${api.name} says that the rate limit is exceeded (HTTP ${answer.status})`;
    this.limits.holds[scope].extend({ untilMs: this.clock.nowMs() + waitMs, reason });
    this.logger.warn({ scope, waitMs, reason }, 'Holding all requests');
  }
}

/** Throws on what Node would throw on only as it writes, outside of any call. */
function headersOf(given: Record<string, unknown>, body?: string): Record<string, string> {
  if (body !== undefined && typeof body !== 'string') {
    throw new Error('ccxt wants a multipart request, which is not supported');
  }
  const headers: Record<string, string> = {};
  for (const [name, value] of Object.entries(given)) {
    if (typeof value !== 'string' && typeof value !== 'number') continue;
    if (/[^\t -~]/.test(String(value))) throw new Error(`The header ${name} is not plain ASCII`);
    headers[name] = String(value);
  }
  // Node gives the body of a DELETE no length by itself.
  return body ? { ...headers, 'Content-Length': String(Buffer.byteLength(body)) } : headers;
}
