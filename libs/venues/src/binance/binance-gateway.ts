import { randomUUID } from 'node:crypto';
import { stringify } from 'lossless-json';
import type { SendPermit } from '#engine';
import { type LastCheck, notSent } from '../shared/delivery.js';
import { HttpTransport } from '../shared/http-transport.js';
import { Pacer } from '../shared/pacer.js';
import { RateHold } from '../shared/rate-hold.js';
import type { Redact } from '../shared/redact.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import type { TimeReading } from '../shared/venue-clock.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { BinanceLimits } from './binance-limits.js';
import { type BinanceSettings, type Category, urlsOf } from './binance-settings.schema.js';
import type { BinanceSigner, Params } from './binance-signer.js';
import { type Endpoint, ENDPOINTS } from './endpoints.js';
import { type Reply, replyOfFrame, replyOfHttp } from './reply.js';

/** The daily limit on orders can name a wait of hours, which must not block cancels and reads. */
const LONGEST_ACCOUNT_HOLD_MS = 65_000;

interface Attempt {
  readonly endpoint: Endpoint;
  readonly params: Params;
  readonly sinceMs: number;
  readonly permit?: SendPermit;
  /** Asked as the request leaves. Without a socket it goes by REST. */
  socket(): SocketConnection | undefined;
}

/** The way to spot or to futures: one attempt, paced, signed as it leaves, its answer sorted. */
export class BinanceGateway {
  private readonly http: HttpTransport;
  private readonly limits: BinanceLimits;
  private readonly pacer: Pacer;
  private readonly orderHold = new RateHold();

  constructor(
    private readonly category: Category,
    settings: BinanceSettings,
    private readonly context: VenueContext,
    private readonly secrets: { readonly signer: BinanceSigner; readonly redact: Redact },
  ) {
    const { rest } = urlsOf(settings, category);
    this.http = new HttpTransport(rest, settings.request_timeout_ms, context.clock);
    this.limits = new BinanceLimits(settings, category);
    this.pacer = new Pacer(context.clock, Object.values(this.limits.holds));
  }

  async attempt(attempt: Attempt): Promise<Reply> {
    const { endpoint, params, sinceMs, permit } = attempt;
    const nowMs = this.context.clock.nowMs();
    const held = endpoint.priority === 'order' ? this.orderHold.current(nowMs) : undefined;
    if (held !== undefined) {
      const seconds = Math.ceil((held.untilMs - nowMs) / 1000);
      return notSent('VENUE_RATE_LIMIT', `No order is sent for ${seconds} s. ${held.reason}`);
    }
    const send = (lastCheck: LastCheck): Promise<Reply> => {
      const socket = endpoint.socketMethod === undefined ? undefined : attempt.socket();
      return socket === undefined
        ? this.overHttp(endpoint, params, lastCheck)
        : this.overSocket(socket, attempt, lastCheck);
    };
    return this.pacer.run({ lane: this.limits.laneFor(endpoint), sinceMs, permit, send });
  }

  /** Resolves when a socket may be opened. */
  async admitConnection(): Promise<void> {
    const result = await this.pacer.run({
      lane: this.limits.connectionLane,
      send: () => Promise.resolve({ kind: 'admitted' } as const),
    });
    if (result.kind !== 'admitted') throw new Error(result.refusal.message);
  }

  async askTime(): Promise<TimeReading | undefined> {
    let askedAtMs = 0;
    const reply = await this.pacer.run({
      lane: this.limits.clockLane,
      send: (lastCheck) =>
        this.overHttp(ENDPOINTS[this.category].time, {}, () => {
          askedAtMs = this.context.clock.nowMs();
          return lastCheck();
        }),
    });
    const time = reply.kind === 'ok' ? textOf(memberOf(reply.result, 'serverTime')) : '';
    return /^\d{13}$/.test(time ?? '') ? { venueMs: Number(time), askedAtMs } : undefined;
  }

  usedBudget(): number {
    return this.pacer.usedBudget();
  }

  close(): void {
    this.pacer.close();
    this.http.close();
  }

  private async overHttp(endpoint: Endpoint, params: Params, lastCheck: LastCheck): Promise<Reply> {
    const { signer, redact } = this.secrets;
    const delivery = await this.http.send(
      { method: endpoint.method, compose: () => signer.forRest(endpoint, params) },
      lastCheck,
    );
    if (delivery.kind !== 'answered') return delivery;
    return this.heed(replyOfHttp(delivery.answer, redact));
  }

  private async overSocket(
    socket: SocketConnection,
    { endpoint, params }: Attempt,
    lastCheck: LastCheck,
  ): Promise<Reply> {
    const { signer, redact } = this.secrets;
    const id = randomUUID();
    const compose = (): string =>
      stringify({ id, method: endpoint.socketMethod, params: signer.forSocket(params) }) ?? '';
    const delivery = await socket.request({ id, compose }, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    return this.heed(replyOfFrame(delivery.answer, redact));
  }

  private heed(reply: Reply): Reply {
    if (reply.kind !== 'refused' || reply.hold === undefined) return reply;
    const { scope, waitMs } = reply.hold;
    const [nowMs, reason] = [this.context.clock.nowMs(), reply.refusal.message];
    const allMs = scope === 'ip' ? waitMs : Math.min(waitMs, LONGEST_ACCOUNT_HOLD_MS);
    this.limits.holds[scope].extend({ untilMs: nowMs + allMs, reason });
    if (allMs < waitMs) this.orderHold.extend({ untilMs: nowMs + waitMs, reason });
    const fields = { category: this.category, scope, waitMs, reason };
    this.context.logger.warn(fields, 'Holding requests: Binance asked for a wait');
    return reply;
  }
}
