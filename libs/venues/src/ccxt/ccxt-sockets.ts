import { type CancelTimer, type Clock, CredentialsError, type Logger } from '#engine';
import { describeError } from '../shared/delivery.js';
import type { VenueContext } from '../venue-definition.js';
import type { Api } from './ccxt-api.js';
import { type CcxtClient, ReadError } from './ccxt-client.js';

const FIRST_DELAY_MS = 250;
const MAX_DELAY_MS = 30_000;
const CREDENTIALS_DELAY_MS = 10 * 60_000;
/** A watch that fails sooner is flapping, even if it brought a first message. */
const STEADY_AFTER_MS = 10_000;

interface Watch<Value> {
  next(api: Api): Promise<Value>;
  onValue(value: Value): void;
  /** ccxt cannot watch this without a market. The watch has ended. */
  onNeedsMarket?(): void;
}

/** ccxt's WebSockets: keeps each watch going, and leaves nothing behind when it closes. */
export class CcxtSockets {
  private readonly clock: Clock;
  private readonly logger: Logger;
  private readonly timers = new Set<CancelTimer>();
  private isClosed = false;

  /** `baseUrl` replaces every host. */
  constructor(
    private readonly client: CcxtClient,
    baseUrl: string | undefined,
    { clock, logger }: VenueContext,
  ) {
    this.clock = clock;
    this.logger = logger;
    const { api } = client.exchange;
    const open = api.client.bind(api);
    const guarded = new WeakSet<object>();
    api.urls.api = rehosted(api.urls.api, baseUrl);
    api.client = (url) => {
      if (this.isClosed) throw new Error('The account is closing');
      const socket = open(rehosted(url, baseUrl));
      if (guarded.has(socket)) return socket;
      guarded.add(socket);
      // ccxt leaves some of these unawaited, and a rejection that nobody handles ends the process.
      const [future, send] = [socket.future.bind(socket), socket.send.bind(socket)];
      socket.send = (message) => handled(send(message));
      socket.future = (name) => handled(future(name));
      return socket;
    };
    Object.assign(api, {
      log: () => undefined,
      calculateWsBackoffDelay: () => 0,
      delay: (delayMs: number, task: (...args: unknown[]) => unknown, ...args: unknown[]) =>
        this.after(
          delayMs,
          () => void handled(Promise.resolve().then(() => task.apply(api, args))),
        ),
    });
  }

  /** Goes on until the function that it returns is called. */
  keepWatching<Value>(watch: Watch<Value>): () => void {
    let isStopped = false;
    const isOver = (): boolean => isStopped || this.isClosed;
    const run = async (failures: number): Promise<void> => {
      const startedAtMs = this.clock.nowMs();
      try {
        while (!isOver()) {
          const value = await this.client.read((api) => watch.next(api));
          if (!isOver()) watch.onValue(value);
        }
      } catch (error) {
        if (isOver()) return;
        const needsMarket = error instanceof ReadError && error.meaning === 'NEEDS_MARKET';
        if (needsMarket && watch.onNeedsMarket) return watch.onNeedsMarket();
        const count = this.clock.nowMs() - startedAtMs < STEADY_AFTER_MS ? failures : 0;
        this.after(this.delayAfter(error, count), () => void run(count + 1));
      }
    };
    void run(0);
    return () => void (isStopped = true);
  }

  /** Every watch then starts anew. */
  restart(): void {
    const { api } = this.client.exchange;
    const sockets = Object.values(api.clients);
    api.clients = {};
    for (const socket of sockets) {
      socket.reset((socket.error = new Error('The connection was ended to be built anew')));
      socket.connection?.terminate();
    }
  }

  close(): void {
    this.isClosed = true;
    for (const cancel of this.timers) cancel();
    this.restart();
  }

  private delayAfter(error: unknown, failures: number): number {
    if (failures === 0) {
      this.logger.warn({ reason: describeError(error) }, 'A stream is down; polling goes on');
    }
    if (error instanceof CredentialsError) return CREDENTIALS_DELAY_MS;
    return Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS) * (0.5 + Math.random() / 2);
  }

  private after(delayMs: number, task: () => void): void {
    if (this.isClosed) return;
    const cancel = this.clock.after(delayMs, () => {
      this.timers.delete(cancel);
      task();
    });
    this.timers.add(cancel);
  }
}

function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => undefined);
  return promise;
}

function rehosted<Urls>(urls: Urls, baseUrl: string | undefined): Urls {
  if (baseUrl === undefined) return urls;
  if (typeof urls === 'string') {
    const isDone = urls === baseUrl || urls.startsWith(`${baseUrl}/`);
    return (isDone ? urls : urls.replace(/^wss?:\/\/[^/?]+/, baseUrl)) as Urls;
  }
  if (typeof urls !== 'object' || urls === null) return urls;
  const entries = Object.entries(urls).map(([name, url]) => [
    name,
    rehosted<unknown>(url, baseUrl),
  ]);
  return Object.fromEntries(entries) as Urls;
}
