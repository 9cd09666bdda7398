import type { Clock, Logger, SendPermit } from '#engine';
import { ClockedPacer } from '../shared/clocked-pacer.js';
import { describeFailure, type LastCheck } from '../shared/delivery.js';
import { type HttpAnswer, type HttpRequest, HttpTransport } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import { type Job, Pacer } from '../shared/pacer.js';
import { type Redact, redactorOf } from '../shared/redact.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { type TimeReading, VenueClock } from '../shared/venue-clock.js';
import { wireTimeMs } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { type Command, isPublic, OkxLimits, type ReadPath } from './okx-limits.js';
import { endpointsOf, type OkxSettings } from './okx-settings.schema.js';
import { OkxSigner } from './okx-signer.js';
import { holdOf, type Reply, replyOfEnvelope, replyOfHttp, rowsOf } from './reply.js';
import { newId } from './socket-frames.js';

/** OKX drops an order or an amendment that reaches it later than this after it was written. */
const ORDER_VALID_MS = 15_000;

export type Query = Readonly<Record<string, string | number | undefined>>;

export interface CommandRequest {
  readonly command: Command;
  readonly instId: string;
  /** Without the instrument. A list for the commands that take one. */
  readonly params: object | readonly object[];
  readonly permit?: SendPermit;
}

/** The order socket knows an instrument only by its code. */
interface SocketRoute {
  readonly connection: SocketConnection;
  readonly instIdCode: number;
}

/** Every request to OKX goes through here: paced, signed as it leaves, and its answer sorted. */
export class OkxClient {
  readonly venueClock: VenueClock;
  readonly signer: OkxSigner;
  readonly redact: Redact;
  private readonly clock: Clock;
  private readonly logger: Logger;
  private readonly http: HttpTransport;
  private readonly limits: OkxLimits;
  private readonly pacer: Pacer;
  private readonly clocked: ClockedPacer;
  private readonly siteHeaders: Readonly<Record<string, string>>;

  constructor(
    settings: OkxSettings,
    { clock, logger }: VenueContext,
    private readonly socketRouteOf: (instId: string) => SocketRoute | undefined,
  ) {
    this.clock = clock;
    this.logger = logger;
    this.venueClock = new VenueClock(clock, () => this.askTime());
    this.signer = new OkxSigner(settings, () => this.venueClock.nowMs());
    this.redact = redactorOf([settings.api_key, settings.api_secret, settings.api_passphrase]);
    this.http = new HttpTransport(endpointsOf(settings).rest, settings.request_timeout_ms, clock);
    this.limits = new OkxLimits(settings);
    this.pacer = new Pacer(clock, Object.values(this.limits.holds));
    this.clocked = new ClockedPacer(this.pacer, this.venueClock, clock);
    // On public reads too: demo trading has instruments and codes of its own.
    this.siteHeaders = settings.environment === 'demo' ? { 'x-simulated-trading': '1' } : {};
  }

  /** Resolves with the answer's rows, or rejects. */
  async read(path: ReadPath, query: Query = {}): Promise<readonly unknown[]> {
    return rowsOf(await this.ask(path, query), path);
  }

  /** For a read whose refusal may be an answer. */
  ask(path: ReadPath, query: Query): Promise<Reply> {
    const pairs = Object.entries(query).filter(([, value]) => value !== undefined);
    const search = pairs.map(([name, value]) => `${name}=${String(value)}`).join('&');
    const target = encodeURI(`/api/v5/${path}${search && '?'}${search}`);
    const compose: HttpRequest['compose'] = () => {
      const signature = isPublic(path) ? {} : this.signer.restHeaders('GET', target);
      return { path: target, headers: { ...this.siteHeaders, ...signature } };
    };
    return this.run({
      lane: this.limits.readLane(path),
      send: (lastCheck) => this.overHttp({ method: 'GET', compose }, lastCheck),
    });
  }

  /** The way is chosen as the request leaves, and the other way is never tried after it. */
  command(request: CommandRequest): Promise<Reply> {
    const { command, instId, params, permit } = request;
    return this.run({
      lane: this.limits.commandLane(command, instId),
      permit,
      send: (lastCheck) => {
        const route = Array.isArray(params) ? undefined : this.socketRouteOf(instId);
        return route === undefined
          ? this.overHttp(this.postOf(request), lastCheck)
          : this.overSocket(route, request, lastCheck);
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

  private deadlineOf(command: Command): { expTime?: string } {
    if (command.startsWith('cancel')) return {};
    return { expTime: String(this.venueClock.nowMs() + ORDER_VALID_MS) };
  }

  private postOf({ command, instId, params }: CommandRequest): HttpRequest {
    const path = `/api/v5/trade/${command}`;
    const named = (each: object): object => ({ instId, ...each });
    const body = JSON.stringify(Array.isArray(params) ? params.map(named) : named(params));
    const headers = (): Record<string, string> => ({
      'Content-Type': 'application/json',
      ...this.siteHeaders,
      ...this.deadlineOf(command),
      ...this.signer.restHeaders('POST', path, body),
    });
    return { method: 'POST', compose: () => ({ path, body, headers: headers() }) };
  }

  private async overHttp(request: HttpRequest, lastCheck: LastCheck): Promise<Reply> {
    const delivery = await this.http.send(request, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    return this.heed(replyOfHttp(delivery.answer, this.redact), delivery.answer);
  }

  private async overSocket(
    { connection, instIdCode }: SocketRoute,
    { command: op, params }: CommandRequest,
    lastCheck: LastCheck,
  ): Promise<Reply> {
    const id = newId();
    const args = [{ instIdCode, ...params }];
    const compose = (): object => ({ id, op, ...this.deadlineOf(op), args });
    const delivery = await connection.request({ id, compose }, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    const reply = replyOfEnvelope(delivery.answer, this.redact);
    if (means(reply, 'LOGGED_OUT')) connection.retire();
    return this.heed(reply);
  }

  private heed(reply: Reply, answer?: HttpAnswer): Reply {
    const hold = holdOf(reply, answer);
    if (hold === undefined || reply.kind === 'ok') return reply;
    const reason = describeFailure(reply);
    this.limits.holds[hold.scope].extend({ untilMs: this.clock.nowMs() + hold.waitMs, reason });
    this.logger.warn({ ...hold, reason }, 'Holding all requests: OKX had too many');
    return reply;
  }

  private async askTime(): Promise<TimeReading | undefined> {
    let askedAtMs = 0;
    const compose: HttpRequest['compose'] = () => {
      askedAtMs = this.clock.nowMs();
      return { path: '/api/v5/public/time', headers: this.siteHeaders };
    };
    const reply = await this.pacer.run({
      lane: this.limits.clockLane,
      send: (lastCheck) => this.overHttp({ method: 'GET', compose }, lastCheck),
    });
    const time = wireTimeMs.safeParse(reply.kind === 'ok' && memberOf(reply.rows[0], 'ts'));
    return time.success ? { venueMs: time.data, askedAtMs } : undefined;
  }
}
