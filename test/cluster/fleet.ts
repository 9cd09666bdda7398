import { type Simulator, startSimulator } from '#simulator';
import { TestBot } from '../support/bot.js';
import { cleanUp, TestDaemon } from '../support/daemon.js';
import { pooledQuery, TestPostgres } from '../support/postgres.js';
import { TestRedis } from '../support/redis.js';
import { until } from '../support/until.js';

export const ACCOUNTS = ['A', 'B', 'C'];
export const ADMIN_KEY = 'cluster-test-admin-key-0123456789';

/** Replicas on one Postgres and one Redis. Each account has a simulator to itself. */
export class Fleet {
  readonly simulators: Record<string, Simulator> = {};
  /** Every replica so far. */
  readonly all: TestDaemon[] = [];
  postgres: TestPostgres;
  redis: TestRedis;
  private readonly byInstance = new Map<string, TestDaemon>();

  async open(): Promise<void> {
    [this.postgres, this.redis] = await Promise.all([TestPostgres.start(), TestRedis.start()]);
    for (const id of ACCOUNTS) {
      const options = { rateLimitScale: 'off', reuseClosedClientIds: true } as const;
      this.simulators[id] = await startSimulator('bybit', options);
    }
  }

  get running(): TestDaemon[] {
    return [...this.byInstance.values()].filter((replica) => !replica.hasExited);
  }

  spawn(env: object = { REDIS_URL: this.redis.url }): TestDaemon {
    const accounts = ACCOUNTS.map((id) => ({
      ...this.simulators[id].accountConfig(id),
      request_timeout_ms: 3_000,
      // Slow enough that a burst queues.
      rate_limit_scale: 2,
    }));
    const config = { accounts, reconcile_interval_ms: 3_000 };
    const databaseUrl = this.postgres.url;
    return TestDaemon.spawn({ config, databaseUrl, env: { ...env, OEMS_ADMIN_KEY: ADMIN_KEY } });
  }

  async join(): Promise<TestDaemon> {
    const replica = this.spawn();
    this.all.push(replica);
    await replica.ready();
    const bot = await TestBot.open(this.urlOf(replica), 'A');
    this.byInstance.set((await bot.message({ type: 'SERVER_INFO' })).instance_guid, replica);
    bot.socket.terminate();
    return replica;
  }

  urlOf(replica: TestDaemon, options = '', key = ADMIN_KEY): string {
    return `${replica.wsUrl}/?apikey=${key}&${options}`;
  }

  bot(replica: TestDaemon, exchangeId: string, options = ''): Promise<TestBot> {
    return TestBot.connect(this.urlOf(replica, `exchange_id=${exchangeId}&${options}`), exchangeId);
  }

  async admin(replica: TestDaemon, method: string, path: string, body?: object) {
    const headers = {
      'x-coinapi-key': ADMIN_KEY,
      ...(body && { 'content-type': 'application/json' }),
    };
    const response = await fetch(`${replica.url}/admin/v1${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text === '' ? undefined : JSON.parse(text);
  }

  async ownerOf(exchangeId: string): Promise<TestDaemon | undefined> {
    const sql = 'SELECT owner FROM accounts WHERE exchange_id = $1';
    const [account] = await pooledQuery(this.postgres.url, sql, [exchangeId]);
    return this.byInstance.get(account?.owner);
  }

  /** The account's owner, and another replica. */
  async split(exchangeId: string): Promise<[TestDaemon, TestDaemon]> {
    await this.balanced();
    const owner = await this.ownerOf(exchangeId);
    return [owner, this.running.find((replica) => replica !== owner)];
  }

  async balanced(): Promise<void> {
    const isSpread = async () => {
      const owners = await Promise.all(ACCOUNTS.map((id) => this.ownerOf(id)));
      const isRun = owners.every((owner) => this.running.includes(owner));
      return isRun && new Set(owners).size === this.running.length;
    };
    await until(isSpread, 'each replica to run its share');
  }

  async close(): Promise<void> {
    TestBot.closeAll();
    await cleanUp();
    const simulators = Object.values(this.simulators).map((simulator) => simulator.close());
    await Promise.all([...simulators, this.postgres.dispose(), this.redis.stop()]);
  }
}
