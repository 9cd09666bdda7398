import type { VenueEvent } from '#engine';
import { answerOf } from '../shared/delivery.js';
import { type ReconnectingOptions, ReconnectingSocket } from '../shared/reconnecting-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import type { BybitClient } from './bybit-client.js';
import type { BybitMarkets } from './bybit-markets.js';
import { type BybitSettings, endpointsOf } from './bybit-settings.schema.js';
import { eventsOfPush, TOPICS } from './push.parser.js';

type SharedOptions = Omit<ReconnectingOptions, 'url' | 'onUp' | 'onDown' | 'onMessage'>;

/** The private stream, and the socket for order entry. */
export class BybitSockets {
  private readonly stream: ReconnectingSocket;
  /** Demo trading has none. */
  private readonly trade?: ReconnectingSocket;
  private listener?: (event: VenueEvent) => void;

  constructor(
    private readonly client: BybitClient,
    markets: BybitMarkets,
    settings: BybitSettings,
    context: VenueContext,
  ) {
    const { ws } = endpointsOf(settings);
    const shared: SharedOptions = {
      clock: context.clock,
      timeoutMs: settings.request_timeout_ms,
      pingFrame: '{"op":"ping"}',
      replyIdOf,
      admit: () => client.admitConnection(),
      logIn: (connection) => this.logIn(connection),
    };
    this.stream = new ReconnectingSocket({
      ...shared,
      url: `${ws}/v5/private`,
      logIn: async (connection) => {
        await this.logIn(connection);
        await this.subscribe(connection);
      },
      onMessage: (message) => {
        for (const event of eventsOfPush(message, markets)) this.listener?.(event);
      },
      onUp: () => this.onStreamUp(),
      onDown: (reason) => this.listener?.({ kind: 'stream-down', reason }),
    });
    if (settings.environment === 'demo') return;
    this.trade = new ReconnectingSocket({
      ...shared,
      url: `${ws}/v5/trade`,
      // Pongs, and answers that came too late: the order stream tells what became of those.
      onMessage: () => undefined,
      onUp: () => context.logger.info({}, 'Orders go over the trade socket'),
      onDown: (reason) => context.logger.warn({ reason }, 'Orders go over REST'),
    });
  }

  get tradeConnection(): SocketConnection | undefined {
    return this.trade?.connection;
  }

  connect(listener: (event: VenueEvent) => void): void {
    this.listener = listener;
    this.stream.start();
  }

  /** The trade socket stays: dropping it would leave the orders on it with unknown outcomes. */
  reconnect(): void {
    this.stream.restart();
  }

  async close(): Promise<void> {
    this.listener = undefined;
    await Promise.all([this.stream.close(), this.trade?.close()]);
  }

  private onStreamUp(): void {
    // Only now, so that wrong keys are tried on one socket and not two.
    this.trade?.start();
    this.listener?.({ kind: 'stream-up' });
  }

  private async logIn(connection: SocketConnection): Promise<void> {
    const refusal = await this.ask(connection, 'auth', () => this.client.signer.loginArguments());
    if (refusal === undefined) return;
    // The sockets use the same words for wrong keys, a wrong clock and too many sessions. A signed
    // read tells them apart: it throws on wrong keys, and mends the clock.
    await this.client.read('/v5/account/wallet-balance', { accountType: 'UNIFIED' });
    throw new Error(`Bybit refused the login: ${refusal}`);
  }

  private async subscribe(connection: SocketConnection): Promise<void> {
    const refusal = await this.ask(connection, 'subscribe', () => TOPICS);
    if (refusal !== undefined) throw new Error(`Bybit refused the subscription: ${refusal}`);
  }

  /** Resolves with Bybit's words if it refuses. */
  private async ask(
    connection: SocketConnection,
    op: 'auth' | 'subscribe',
    args: () => readonly unknown[],
  ): Promise<string | undefined> {
    const compose = (): object => ({ op, args: args() });
    const answer = answerOf(await connection.request({ id: op, compose }));
    // The private stream answers in the first form of each pair, the trade socket in the second.
    const member = (name: string): unknown => memberOf(answer, name);
    if (member('success') === true || textOf(member('retCode')) === '0') return undefined;
    return this.client.redact(textOf(member('ret_msg') ?? member('retMsg')) ?? 'no cause given');
  }
}

/** A connection has one login and one subscription, so their `op` is id enough. */
function replyIdOf(message: unknown): string | undefined {
  const op = memberOf(message, 'op');
  return op === 'auth' || op === 'subscribe' ? op : textOf(memberOf(message, 'reqId'));
}
