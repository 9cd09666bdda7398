import type { VenueEvent } from '#engine';
import { describeFailure, type LastCheck, notSent, unknown } from '../shared/delivery.js';
import { ReconnectingSocket } from '../shared/reconnecting-socket.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { type TimeReading, VenueClock } from '../shared/venue-clock.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import { AccountChannel } from './account-channel.js';
import type { BitfinexClient, OrderSocket } from './bitfinex-client.js';
import type { BitfinexMarkets } from './bitfinex-markets.js';
import { type BitfinexSettings, endpointsOf } from './bitfinex-settings.schema.js';
import { Calculations } from './calculations.js';
import { cellsOf } from './fields.schema.js';
import type { Command, CommandParams } from './order-params.js';
import { type Reply, replyOfError, resultOf } from './reply.js';
import { SEQ_ALL, SequenceCheck } from './sequence-check.js';
import { SOCKET_INPUTS, SocketCommands } from './socket-commands.js';

const INFO_CODES = new Map<unknown, string>([
  ['20051', 'Bitfinex is restarting the server'],
  ['20060', 'Bitfinex is under maintenance'],
  ['20061', 'Bitfinex has ended its maintenance'],
]);

/** What lasts as long as one connection. */
interface Session {
  readonly connection: SocketConnection;
  readonly sequence: SequenceCheck;
  readonly channel: AccountChannel;
}

/** The one socket that carries both the account's stream and its order entry. */
export class BitfinexSocket implements OrderSocket {
  /** Only a pong tells Bitfinex's time. Nothing is signed with it. */
  readonly venueClock: VenueClock;
  private readonly socket: ReconnectingSocket;
  private readonly commands: SocketCommands;
  private session?: Session;
  private listener?: (event: VenueEvent) => void;
  /** Why we are giving the connection up. */
  private cause?: string;

  constructor(
    private readonly client: BitfinexClient,
    private readonly markets: BitfinexMarkets,
    private readonly settings: BitfinexSettings,
    private readonly context: VenueContext,
  ) {
    this.venueClock = new VenueClock(context.clock, () => this.askTime());
    this.commands = new SocketCommands(client.redact);
    this.socket = new ReconnectingSocket({
      url: `${endpointsOf(settings, 'account').ws}/ws/2`,
      clock: context.clock,
      timeoutMs: settings.request_timeout_ms,
      pingFrame: '{"event":"ping"}',
      replyIdOf: (message) => this.replyIdOf(message),
      admit: () => client.admitConnection('account'),
      logIn: (connection) => this.logIn(connection),
      onMessage: (message) => this.receive(message),
      onUp: () => this.listener?.({ kind: 'stream-up' }),
      onDown: (reason) => this.onDown(reason),
    });
  }

  connect(listener: (event: VenueEvent) => void): void {
    this.listener = listener;
    this.socket.start();
  }

  reconnect(): void {
    this.rebuild('It was asked to reconnect');
  }

  /** Commands that are under way get their answers first. */
  private rebuild(cause: string): void {
    if (this.session?.connection.isOpen !== true) return;
    this.cause = cause;
    this.session.connection.retire();
  }

  close(): Promise<void> {
    this.listener = undefined;
    return this.socket.close();
  }

  takes(command: Command): boolean {
    const isUp = this.socket.connection !== undefined;
    return isUp && this.settings.order_entry === 'socket' && command in SOCKET_INPUTS;
  }

  send(command: Command, params: CommandParams, lastCheck: LastCheck): Promise<Reply> {
    const { connection } = this.socket;
    if (connection) return this.commands.send(connection, command, params, lastCheck);
    return Promise.resolve(notSent('VENUE_UNREACHABLE', 'The socket is down'));
  }

  private async logIn(connection: SocketConnection): Promise<void> {
    const { client, markets } = this;
    const { clock } = this.context;
    const calculations = new Calculations(clock, (frame) => connection.send(frame));
    void connection.ended.then(() => calculations.stop());
    const channel = new AccountChannel({
      markets,
      nowMs: () => this.venueClock.nowMs(),
      calculate: (name) => calculations.request(name),
    });
    this.session = { connection, sequence: new SequenceCheck(), channel };

    const ask = async (id: string, compose: () => object): Promise<Reply> => {
      const delivery = await connection.request({ id, compose });
      if (delivery.kind !== 'answered') return unknown(describeFailure(delivery));
      const member = (name: string): unknown => memberOf(delivery.answer, name);
      if (member('status') === 'OK') return { kind: 'ok', result: undefined };
      return replyOfError(member('code'), member('msg'), client.redact);
    };
    resultOf(await ask('conf', () => ({ event: 'conf', flags: SEQ_ALL })), 'Connecting');
    await this.venueClock.correct();
    if (this.cause !== undefined) throw new Error(this.cause);
    client.limits.countLogin(clock.nowMs());
    const login = client.gate.run('cancel', () => ask('auth', () => client.signer.loginFrame()));
    resultOf(await login, 'Logging in');
  }

  private onDown(reason: string): void {
    const { cause = reason } = this;
    this.cause = undefined;
    this.listener?.({ kind: 'stream-down', reason: cause });
  }

  /** Sees every message, and so also counts those that answer a request. */
  private replyIdOf(message: unknown): string | undefined {
    if (Array.isArray(message)) {
      const gap = this.session?.sequence.gapBefore(message);
      if (gap !== undefined) this.rebuild(`The stream lost messages: ${gap}`);
      return message[1] === 'n' ? this.commands.replyIdOf(message[2]) : undefined;
    }
    const event = textOf(memberOf(message, 'event'));
    return event === 'pong' && textOf(memberOf(message, 'cid')) !== '1' ? undefined : event;
  }

  private receive(message: unknown): void {
    if (message === undefined) return this.listener?.({ kind: 'unreadable', reason: 'not JSON' });
    const event = memberOf(message, 'event');
    if (event === 'info') return this.onInfo(message);
    if (event === 'pong') return void this.venueClock.correct();
    const [, type, payload] = cellsOf(message);
    const news = this.session?.channel.eventOf(type, payload);
    if (news !== undefined) this.listener?.(news);
  }

  private onInfo(info: unknown): void {
    const isInMaintenance = textOf(memberOf(memberOf(info, 'platform'), 'status')) === '0';
    const cause = INFO_CODES.get(isInMaintenance ? '20060' : textOf(memberOf(info, 'code')));
    if (cause === undefined) return;
    // The greeting can come before the login has begun.
    this.cause = cause;
    this.rebuild(cause);
  }

  private async askTime(): Promise<TimeReading | undefined> {
    const askedAtMs = this.context.clock.nowMs();
    const ping = { id: 'pong', compose: () => ({ event: 'ping', cid: 1 }) };
    const delivery = await this.session?.connection.request(ping);
    const text = delivery?.kind === 'answered' ? textOf(memberOf(delivery.answer, 'ts')) : '';
    return /^\d{13}$/.test(text ?? '') ? { venueMs: Number(text), askedAtMs } : undefined;
  }
}
