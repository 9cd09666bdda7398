import { isUtf8 } from 'node:buffer';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import { Refusal } from '#domain';
import { type Account, messageOf, type Router } from '#engine';
import { type Decoded, decodeRequest, hasRole } from '#protocol';
import type { PostgresStore } from '#store';
import type { Limits } from '../config/config.js';
import { newConnectionId } from '../instance-id.js';
import type { ConnectionOptions } from './connection-options.js';
import { Outbox } from './outbox.js';
import { RequestHandler } from './request-handler.js';
import { Subscription } from './subscription.js';

/** CoinAPI's Go client starts reading before its handlers are set, and crashes if we are quick. */
const FIRST_FRAME_DELAY_MS = 50;
const CLOSE_GRACE_MS = 1_000;
const EXCERPT_BYTES = 1_024;

const GOING_AWAY = 1001;
const POLICY_VIOLATION = 1008;
const INTERNAL_ERROR = 1011;

interface ConnectionContext {
  readonly router: Router;
  readonly store: PostgresStore;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly serverInfoOf: (account: Account) => string;
  readonly countRefusal: (refusal: Refusal) => void;
}

/** One bot's WebSocket. */
export class BotConnection {
  readonly id = newConnectionId();
  readonly connectedAtMs = Date.now();
  private readonly outbox: Outbox;
  private readonly requests: RequestHandler;
  private readonly subscriptions = new Map<Account, Subscription>();
  private hasAnsweredPing = true;
  private hasEnded = false;

  constructor(
    private readonly socket: WebSocket,
    stream: Duplex,
    readonly options: ConnectionOptions,
    private readonly context: ConnectionContext,
  ) {
    const { maxBufferedBytes } = context.limits;
    const { caller, cancelsOnDisconnect } = options;
    this.outbox = new Outbox(socket, stream, {
      maxBufferedBytes,
      onOverflow: () => this.drop(POLICY_VIOLATION, `over ${maxBufferedBytes} bytes went unread`),
      onError: (error) => this.drop(INTERNAL_ERROR, 'could not replay the updates', error),
    });
    this.requests = new RequestHandler({
      router: context.router,
      countRefusal: context.countRefusal,
      rateLimit: caller.rateLimit,
      outbox: this.outbox,
      accounts: options.accounts,
      subscriptions: this.subscriptions,
      sender: { connectionId: this.id, keyId: caller.key?.id, cancelsOnDisconnect },
      mayTrade: hasRole(caller.role, 'trade'),
    });
    socket.on('message', (data: Buffer) => this.onMessage(data));
    socket.on('pong', () => (this.hasAnsweredPing = true));
    socket.on('error', (error) => this.drop(POLICY_VIOLATION, 'bad frame', error));
    socket.on('close', () => this.end());

    context.router.openConnection(this.id);
    if (!options.isExtended) this.outbox.whenReached(() => sleep(FIRST_FRAME_DELAY_MS));
    for (const account of options.accounts) this.subscribe(account);
  }

  sendServerInfo(): void {
    for (const account of this.subscriptions.keys()) {
      this.outbox.send(this.context.serverInfoOf(account));
    }
  }

  ping(): void {
    if (!this.hasAnsweredPing) return this.drop(POLICY_VIOLATION, 'no answer to a ping');
    this.hasAnsweredPing = false;
    this.socket.ping();
  }

  revoke(): void {
    this.drop(POLICY_VIOLATION, 'the key was revoked');
  }

  /** Lets what is queued go out first, if the bot reads it soon. */
  async close(): Promise<void> {
    if (this.hasEnded) return;
    const closed = new Promise((resolve) => this.socket.once('close', resolve));
    const close = (): void => this.closeSocket(GOING_AWAY, 'the daemon is stopping');
    const timer = setTimeout(close, CLOSE_GRACE_MS);
    this.outbox.whenReached(close);
    await closed;
    clearTimeout(timer);
  }

  private subscribe(account: Account): void {
    const { store, serverInfoOf } = this.context;
    const sendServerInfo = (): void => this.outbox.send(serverInfoOf(account));
    const {
      isExtended,
      caller: { key },
    } = this.options;
    const resumeAfter = this.options.resumeAfter.get(account);
    const options = { store, sendServerInfo, isExtended, key, resumeAfter };
    this.subscriptions.set(account, new Subscription(account, this.outbox, options));
  }

  private onMessage(data: Buffer): void {
    if (this.hasEnded) return;
    this.hasAnsweredPing = true;
    this.requests.handle(this.decode(data));
  }

  private decode(data: Buffer): Decoded {
    const { limits } = this.context;
    const refused = (request: Refusal): Decoded => ({
      envelope: { text: data.toString('utf8', 0, EXCERPT_BYTES) },
      request,
    });
    if (data.length > limits.maxFrameBytes) {
      const message = `the frame has ${data.length} bytes; the limit is ${limits.maxFrameBytes}`;
      return refused(new Refusal('LIMIT_EXCEEDED', message));
    }
    if (!isUtf8(data)) return refused(new Refusal('MALFORMED_JSON', 'the frame is not UTF-8'));
    return decodeRequest(data.toString(), { isExtended: this.options.isExtended, ...limits });
  }

  private drop(code: number, reason: string, error?: unknown): void {
    if (this.hasEnded) return;
    const cause = error === undefined ? undefined : messageOf(error);
    this.context.logger.warn({ connectionId: this.id, reason, cause }, 'dropping a bot');
    this.closeSocket(code, reason);
  }

  private closeSocket(code: number, reason: string): void {
    this.end();
    this.socket.close(code, reason);
    setTimeout(() => this.socket.terminate(), CLOSE_GRACE_MS).unref();
  }

  private end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.outbox.close();
    this.requests.close();
    for (const subscription of this.subscriptions.values()) subscription.close();
    // Not at once: this may have been called from inside one of an engine's steps.
    queueMicrotask(() => this.context.router.closeConnection(this.id, this.options.accounts));
  }
}
