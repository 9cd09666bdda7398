import type { SendPermit } from '#engine';
import { retryMisstamped } from '../shared/attempts.js';
import { means } from '../shared/meanings.js';
import { redactorOf } from '../shared/redact.js';
import type { SocketConnection } from '../shared/socket-connection.js';
import { type TimeReading, VenueClock } from '../shared/venue-clock.js';
import type { VenueContext } from '../venue-definition.js';
import { BinanceGateway } from './binance-gateway.js';
import type { BinanceSettings, Category } from './binance-settings.schema.js';
import { BinanceSigner, type Params } from './binance-signer.js';
import type { Endpoint } from './endpoints.js';
import { type Reply, resultOf } from './reply.js';

interface RequestOptions {
  readonly permit?: SendPermit;
  /** In place of the socket for order entry. */
  readonly socket?: SocketConnection;
}

/** Every request to Binance goes through here. Spot and futures share the key and the clock. */
export class BinanceClient {
  readonly venueClock: VenueClock;
  private readonly gateways: Readonly<Record<Category, BinanceGateway>>;

  constructor(
    settings: BinanceSettings,
    private readonly context: VenueContext,
    private readonly tradeConnection: (category: Category) => SocketConnection | undefined,
  ) {
    const { api_key: key, api_secret: secret, categories } = settings;
    this.venueClock = new VenueClock(context.clock, () => this.askTime(categories));
    const secrets = {
      signer: new BinanceSigner(key, secret, () => this.venueClock.nowMs()),
      redact: redactorOf([key, secret]),
    };
    this.gateways = {
      spot: new BinanceGateway('spot', settings, context, secrets),
      usdm: new BinanceGateway('usdm', settings, context, secrets),
    };
  }

  /** Resolves with the answer, or rejects. */
  async read(endpoint: Endpoint, params: Params = {}, options?: RequestOptions): Promise<unknown> {
    return resultOf(await this.request(endpoint, params, options), endpoint.path);
  }

  /** The way is chosen as the request leaves. */
  request(endpoint: Endpoint, params: Params, options: RequestOptions = {}): Promise<Reply> {
    const { category, priority, access } = endpoint;
    const attempt = {
      endpoint,
      params,
      permit: options.permit,
      sinceMs: this.context.clock.nowMs(),
      socket: () => options.socket ?? this.tradeConnection(category),
    };
    const send = async (): Promise<Reply> => {
      if (access === 'signed') await this.venueClock.ready();
      return this.gateways[category].attempt(attempt);
    };
    return retryMisstamped(priority, send, (reply) => means(reply, 'TIMESTAMP'), this.venueClock);
  }

  admitConnection(category: Category): Promise<void> {
    return this.gateways[category].admitConnection();
  }

  usedBudget(): number {
    return Math.max(...Object.values(this.gateways).map((gateway) => gateway.usedBudget()));
  }

  close(): void {
    for (const gateway of Object.values(this.gateways)) gateway.close();
  }

  private async askTime(categories: readonly Category[]): Promise<TimeReading | undefined> {
    for (const category of categories) {
      const reading = await this.gateways[category].askTime();
      if (reading !== undefined) return reading;
    }
    return undefined;
  }
}
