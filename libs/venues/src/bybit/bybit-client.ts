import { randomUUID } from 'node:crypto';
import { type Clock, CredentialsError, type Logger, type SendPermit } from '#engine';
import { ClockedPacer } from '../shared/clocked-pacer.js';
import { describeFailure, type LastCheck } from '../shared/delivery.js';
import { type HttpRequest, HttpTransport } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import { type Job, Pacer } from '../shared/pacer.js';
import { type Redact, redactorOf } from '../shared/redact.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { type TimeReading, VenueClock } from '../shared/venue-clock.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { BybitLimits, type Command } from './bybit-limits.js';
import { type BybitSettings, endpointsOf } from './bybit-settings.schema.js';
import { BybitSigner } from './bybit-signer.js';
import type { MarketParams } from './order-params.js';
import { type Reply, type ReplyContext, replyOfFrame, replyOfHttp } from './reply.js';

/** Every request to Bybit goes through here: paced, signed as it leaves, and its answer sorted. */
export class BybitClient {
  readonly venueClock: VenueClock;
  readonly signer: BybitSigner;
  readonly redact: Redact;
  private readonly clock: Clock;
  private readonly logger: Logger;
  private readonly http: HttpTransport;
  private readonly limits: BybitLimits;
  private readonly pacer: Pacer;
  private readonly clocked: ClockedPacer;

  constructor(
    settings: BybitSettings,
    { clock, logger }: VenueContext,
    private readonly tradeConnection: () => SocketConnection | undefined,
  ) {
    const { api_key: key, api_secret: secret } = settings;
    this.clock = clock;
    this.logger = logger;
    this.venueClock = new VenueClock(clock, () => this.askTime());
    this.signer = new BybitSigner(key, secret, () => this.venueClock.nowMs());
    this.redact = redactorOf([key, secret]);
    this.http = new HttpTransport(endpointsOf(settings).rest, settings.request_timeout_ms, clock);
    this.limits = new BybitLimits(settings, (command) => this.socketFor(command) !== undefined);
    this.pacer = new Pacer(clock, Object.values(this.limits.holds));
    this.clocked = new ClockedPacer(this.pacer, this.venueClock, clock);
  }

  /** Resolves with the answer's `result`, or rejects. */
  async read(path: string, params: object): Promise<unknown> {
    const query = queryOf(params);
    const isPublic = path.startsWith('/v5/market/');
    const compose: HttpRequest['compose'] = () => ({
      path: `${path}?${query}`,
      headers: isPublic ? {} : this.signer.restHeaders(query),
    });
    const reply = await this.run({
      lane: this.limits.readLane(path),
      send: (lastCheck) => this.overHttp({ method: 'GET', compose }, lastCheck),
    });
    if (reply.kind === 'ok') return reply.result;
    if (reply.kind === 'refused' && reply.meaning === 'CREDENTIALS') {
      const advice =
        "check api_key, api_secret, environment, and the key's permissions and IP list";
      throw new CredentialsError(
        `Bybit refuses the credentials: ${advice}. ${reply.refusal.message}`,
      );
    }
    throw new Error(`Reading ${path} failed. ${describeFailure(reply)}`);
  }

  /** The way is chosen as the request leaves, and the other way is never tried after it. */
  command(command: Command, params: MarketParams, permit?: SendPermit): Promise<Reply> {
    return this.run({
      lane: this.limits.commandLane(command, params.category),
      permit,
      send: (lastCheck) => {
        const connection = this.socketFor(command);
        return connection === undefined
          ? this.overHttp(this.postOf(`/v5/order/${command}`, params), lastCheck)
          : this.overSocket(connection, `order.${command}`, params, lastCheck);
      },
    });
  }

  admitConnection(): Promise<void> {
    return this.clocked.admitConnection(this.limits.connectionLane);
  }

  usedBudget(): number {
    return this.pacer.usedBudget();
  }

  close(): void {
    this.pacer.close();
    this.http.close();
  }

  private run(job: Job<Reply>): Promise<Reply> {
    return this.clocked.run(job, (reply) => means(reply, 'TIMESTAMP'));
  }

  private socketFor(command: Command): SocketConnection | undefined {
    return command === 'cancel-all' ? undefined : this.tradeConnection();
  }

  private postOf(path: string, params: object): HttpRequest {
    const body = JSON.stringify(params);
    const type = { 'Content-Type': 'application/json' };
    return {
      method: 'POST',
      compose: () => ({ path, body, headers: { ...type, ...this.signer.restHeaders(body) } }),
    };
  }

  private async overHttp(request: HttpRequest, lastCheck: LastCheck): Promise<Reply> {
    const delivery = await this.http.send(request, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    return this.heed(replyOfHttp(delivery.answer, this.replyContext()));
  }

  private async overSocket(
    connection: SocketConnection,
    op: string,
    params: object,
    lastCheck: LastCheck,
  ): Promise<Reply> {
    const id = randomUUID();
    const compose = (): object => ({
      reqId: id,
      header: this.signer.timeHeaders(),
      op,
      args: [params],
    });
    const delivery = await connection.request({ id, compose }, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    const reply = replyOfFrame(delivery.answer, this.replyContext());
    // The service behind this socket is restarting. It still answers what it has taken.
    if (means(reply, 'VENUE_UNREACHABLE')) connection.retire();
    return this.heed(reply);
  }

  private replyContext(): ReplyContext {
    return { redact: this.redact, venueNowMs: this.venueClock.nowMs() };
  }

  private heed(reply: Reply): Reply {
    if (reply.kind !== 'refused' || reply.hold === undefined) return reply;
    const { scope, waitMs } = reply.hold;
    const reason = reply.refusal.message;
    this.limits.holds[scope].extend({ untilMs: this.clock.nowMs() + waitMs, reason });
    this.logger.warn({ scope, waitMs, reason }, 'Holding all requests: Bybit asked for a wait');
    return reply;
  }

  private async askTime(): Promise<TimeReading | undefined> {
    let askedAtMs = 0;
    const compose = (): { path: string } => {
      askedAtMs = this.clock.nowMs();
      return { path: '/v5/market/time' };
    };
    const reply = await this.pacer.run({
      lane: this.limits.clockLane,
      send: (lastCheck) => this.overHttp({ method: 'GET', compose }, lastCheck),
    });
    const nanoseconds = reply.kind === 'ok' ? textOf(memberOf(reply.result, 'timeNano')) : '';
    const milliseconds = /^(\d{13})\d{6}$/.exec(nanoseconds ?? '')?.[1];
    return milliseconds === undefined ? undefined : { venueMs: Number(milliseconds), askedAtMs };
  }
}

function queryOf(params: object): string {
  return (
    Object.entries(params)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
      .join('&')
      // A cursor comes percent-encoded already, and goes back as it came.
      .replace(/(?<=(?:^|&)cursor=)[^&]*/, (cursor) => cursor.replaceAll('%25', '%'))
  );
}
