import { asObject, type JsonObject, textOf } from '../core/json.js';
import type { RateRule } from '../core/rate-counter.js';
import type { Connection } from '../core/socket-hub.js';
import { AccountPublisher } from './account.publisher.js';
import type { AccountRoute, Desk } from './desk.js';
import { failed, GENERIC, ok, REFUSALS, type Result } from './errors.js';
import { MarketPublisher } from './market.publisher.js';
import { accountRuleOf, CANCEL, CANCEL_MULTI, SUBMIT, UPDATE } from './order-entry.js';
import { Session } from './session.js';
import { decode, integerOf, type Row, rowOf } from './wire.js';

const SEQ_ALL = 65536;
const INPUTS = new Map<unknown, AccountRoute>([
  ['on', SUBMIT],
  ['ou', UPDATE],
  ['oc', CANCEL],
  ['oc_multi', CANCEL_MULTI],
]);
const INPUT_RULE: RateRule = { key: 'socket', limit: Infinity, windowMs: 1 };
const LOGIN_RULE: RateRule = { key: 'logins', limit: 5, windowMs: 15_000, banMs: 15_000 };

/** One connection to /ws/2, which carries public channels, the account and order entry. */
export class SocketGateway {
  readonly markets: MarketPublisher;
  /** Set once it has logged in. */
  publisher?: AccountPublisher;
  private readonly session: Session;

  constructor(
    private readonly desk: Desk,
    private readonly connection: Connection,
  ) {
    this.session = new Session(desk.hub, connection);
    this.markets = new MarketPublisher(desk, this.session);
    this.session.reply({ event: 'info', version: 2, platform: { status: 1 } });
  }

  read(raw: string): void {
    const message = decode(raw);
    if (Array.isArray(message)) return this.readInput(message, raw);
    const request = asObject(message) ?? {};
    switch (request.event) {
      case 'ping':
        return this.session.reply({ event: 'pong', ts: this.desk.clock.nowMs(), cid: request.cid });
      case 'conf':
        this.session.isSequenced = (Number(integerOf(request.flags)) & SEQ_ALL) !== 0;
        return this.session.reply({ event: 'conf', status: 'OK', flags: request.flags });
      case 'auth':
        return this.logIn(request, raw);
      case 'subscribe':
        return this.markets.subscribe(request);
      case 'unsubscribe':
        return this.markets.unsubscribe(request);
      default:
        return this.session.reply({ event: 'error', code: 10000, msg: 'unknown event' });
    }
  }

  beat(): void {
    if (this.publisher) this.session.push(0, 'hb');
    this.markets.beat();
  }

  private logIn(request: JsonObject, raw: string): void {
    const apiKey = textOf(request.apiKey);
    const account = this.desk.keys.find(apiKey)?.account ?? -1;
    const signed = {
      apiKey,
      nonce: integerOf(request.authNonce) ?? textOf(request.authNonce),
      payload: textOf(request.authPayload) ?? '',
      signature: textOf(request.authSig),
    };
    const answer = (result: Result): void => {
      const event = { event: 'auth', chanId: 0 };
      if (result.kind === 'failed') {
        return this.session.reply({
          ...event,
          status: 'FAILED',
          code: result.code,
          msg: result.text,
        });
      }
      this.session.reply({ ...event, status: 'OK', userId: account + 1 });
      this.connection.account = account;
      this.connection.kind = 'private';
      this.connection.topics.add('orders').add('trades');
      this.publisher = new AccountPublisher(this.desk, this.session, account);
      this.publisher.sendSnapshots();
    };
    this.desk.dispatcher.dispatch(
      {
        operation: 'other',
        transport: 'ws',
        account,
        raw,
        ipRule: LOGIN_RULE,
        answer,
        authenticate: () =>
          this.publisher ? failed('auth: dup', 10100) : this.desk.authentication.check(signed),
        perform: () => ok(null),
        drop: () => this.connection.drop(),
      },
      REFUSALS,
    );
  }

  private readInput([, type, , payload]: Row, raw: string): void {
    const { desk, publisher } = this;
    if (publisher === undefined) {
      return this.session.reply({ event: 'error', code: 10100, msg: 'auth: invalid' });
    }
    if (type === 'calc') return publisher.calculate(payload);
    const route = INPUTS.get(type);
    const input = asObject(payload);
    if (route === undefined || input === undefined) {
      return this.session.reply({ event: 'error', code: 10020, msg: 'input: invalid' });
    }
    const { account } = publisher;
    desk.dispatcher.dispatch(
      {
        operation: route.operation,
        transport: 'ws',
        account,
        raw,
        ipRule: INPUT_RULE,
        clientId: integerOf(input.cid),
        endpointRule: accountRuleOf(route, account),
        authenticate: () => undefined,
        perform: () => route.handle(desk, desk.floor.account(account), input),
        answer: (result) => this.notify(route, input, result),
        drop: () => this.connection.drop(),
      },
      REFUSALS,
    );
  }

  /** There is no request id: a refusal only repeats the ids that the request had. */
  private notify({ notification }: AccountRoute, input: JsonObject, result: Result): void {
    const head = [this.desk.clock.nowMs(), notification, null, null];
    if (result.kind === 'ok') {
      return this.session.notify([...head, result.data, null, 'SUCCESS', result.text]);
    }
    const echo = rowOf(32, { 0: input.id, 2: input.cid, 3: input.symbol, 8: input.type });
    const code = result.code === GENERIC ? null : result.code;
    this.session.notify([...head, echo, code, 'ERROR', result.text]);
  }
}
