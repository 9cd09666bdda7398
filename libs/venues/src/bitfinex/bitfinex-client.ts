import { stringify } from 'lossless-json';
import type { SendPermit } from '#engine';
import { retryMisstamped } from '../shared/attempts.js';
import type { LastCheck } from '../shared/delivery.js';
import { type HttpRequest, HttpTransport } from '../shared/http-transport.js';
import { means } from '../shared/meanings.js';
import { type Job, type Lane, Pacer } from '../shared/pacer.js';
import { type Redact, redactorOf } from '../shared/redact.js';
import type { VenueContext } from '../venue-definition.js';
import { BitfinexLimits } from './bitfinex-limits.js';
import { type BitfinexSettings, endpointsOf } from './bitfinex-settings.schema.js';
import { BitfinexSigner } from './bitfinex-signer.js';
import { cellsOf } from './fields.schema.js';
import { NonceGate } from './nonce-gate.js';
import type { Command, CommandParams } from './order-params.js';
import { type Reply, replyOfHttp, replyOfNotification, resultOf } from './reply.js';

/** Bitfinex's answer names no wait. This is the block that its reference states. */
const RATE_LIMIT_WAIT_MS = 60_000;

/** The socket's side of order entry. */
export interface OrderSocket {
  takes(command: Command): boolean;
  send(command: Command, params: CommandParams, lastCheck: LastCheck): Promise<Reply>;
}

/** Every request to Bitfinex goes through here: paced, signed as it leaves, its answer sorted. */
export class BitfinexClient {
  readonly signer: BitfinexSigner;
  readonly gate: NonceGate;
  readonly limits: BitfinexLimits;
  readonly redact: Redact;
  private readonly http: Readonly<Record<'account' | 'public', HttpTransport>>;
  private readonly pacer: Pacer;

  constructor(
    settings: BitfinexSettings,
    private readonly context: VenueContext,
    private readonly socket: () => OrderSocket,
  ) {
    const { clock } = context;
    const transportTo = (kind: 'account' | 'public'): HttpTransport =>
      new HttpTransport(endpointsOf(settings, kind).rest, settings.request_timeout_ms, clock);
    this.signer = new BitfinexSigner(settings.api_key, settings.api_secret, clock);
    this.gate = new NonceGate(clock);
    this.redact = redactorOf([settings.api_key, settings.api_secret]);
    this.http = { account: transportTo('account'), public: transportTo('public') };
    this.limits = new BitfinexLimits(settings, (command) => socket().takes(command));
    this.pacer = new Pacer(clock, Object.values(this.limits.holds));
  }

  /** Resolves with the answer's rows, or rejects. */
  async readPublic(path: string, lane: Lane): Promise<readonly unknown[]> {
    const request = { method: 'GET', compose: () => ({ path: `/v2/${path}` }) } as const;
    const send = (check: LastCheck): Promise<Reply> => this.overHttp('public', request, check);
    return cellsOf(resultOf(await this.run({ lane, send }), `Reading ${path}`));
  }

  async read(path: string, params: object = {}): Promise<readonly unknown[]> {
    // A symbol or an id in the path does not make it another endpoint.
    const lane = this.limits.readLane(path.replace(/\/t[A-Z\d][^/]*/, ''));
    const send = (check: LastCheck): Promise<Reply> => this.post(`r/${path}`, params, lane, check);
    return cellsOf(resultOf(await this.run({ lane, send }), `Reading ${path}`));
  }

  /** The way is chosen as the request leaves, and the other way is never tried after it. */
  command(command: Command, params: CommandParams, permit?: SendPermit): Promise<Reply> {
    const lane = this.limits.commandLane(command);
    const send = async (lastCheck: LastCheck): Promise<Reply> => {
      const socket = this.socket();
      if (socket.takes(command)) return this.heed(await socket.send(command, params, lastCheck));
      const reply = await this.post(`w/order/${command}`, params, lane, lastCheck);
      return reply.kind === 'ok'
        ? this.heed(replyOfNotification(reply.result, this.redact))
        : reply;
    };
    return this.run({ lane, permit, send });
  }

  /** Resolves when a socket may be opened. */
  async admitConnection(kind: 'account' | 'public'): Promise<void> {
    if (kind === 'account' && !this.limits.hasLoginLeft(this.context.clock.nowMs())) {
      throw new Error('This address has used its 15 logins in 5 minutes');
    }
    const send = (): Promise<Reply> => Promise.resolve({ kind: 'ok', result: undefined });
    resultOf(await this.run({ lane: this.limits.connectionLane(kind), send }), 'Connecting');
  }

  usedBudget(): number {
    return this.pacer.usedBudget();
  }

  close(): void {
    this.pacer.close();
    for (const transport of Object.values(this.http)) transport.close();
  }

  /** A nonce is refused when a later request has overtaken it. */
  private run(job: Job<Reply>): Promise<Reply> {
    const sinceMs = this.context.clock.nowMs();
    const attempt = (): Promise<Reply> => this.pacer.run({ sinceMs, ...job });
    return retryMisstamped(job.lane.priority, attempt, (reply) => means(reply, 'NONCE'));
  }

  private post(name: string, params: object, lane: Lane, lastCheck: LastCheck): Promise<Reply> {
    const [path, body = ''] = [`/v2/auth/${name}`, stringify(params)];
    const request: HttpRequest = {
      method: 'POST',
      compose: () => ({ path, body, headers: this.signer.restHeaders(path, body) }),
    };
    return this.gate.run(lane.priority, () => this.overHttp('account', request, lastCheck));
  }

  private async overHttp(
    kind: 'account' | 'public',
    request: HttpRequest,
    lastCheck: LastCheck,
  ): Promise<Reply> {
    const delivery = await this.http[kind].send(request, lastCheck);
    if (delivery.kind !== 'answered') return delivery;
    return this.heed(replyOfHttp(delivery.answer, this.redact));
  }

  private heed(reply: Reply): Reply {
    if (reply.kind !== 'refused' || reply.meaning !== 'VENUE_RATE_LIMIT') return reply;
    const { clock, logger } = this.context;
    const [scope, reason] = [reply.isBlocked ? 'ip' : 'account', reply.refusal.message] as const;
    this.limits.holds[scope].extend({ untilMs: clock.nowMs() + RATE_LIMIT_WAIT_MS, reason });
    logger.warn({ scope, reason }, 'Holding all requests for a minute: Bitfinex limits the rate');
    return reply;
  }
}
