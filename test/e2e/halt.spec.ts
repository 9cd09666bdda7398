import { type Simulator, startSimulator } from '#simulator';
import { TestBot } from '../support/bot.js';
import { TestDaemon } from '../support/daemon.js';
import { query } from '../support/postgres.js';
import { describeWithRedis, TestRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { ADMIN_KEY, Api, orderOn, WITH_KEY } from './rest.fixture.js';
import { paperAccount, Stage } from './stage.fixture.js';

const HALTED = { status: 'REJECTED', reject_code: 'TRADING_HALTED' };

let simulator: Simulator;
const stage = new Stage();
const api = new Api(stage, ADMIN_KEY);
const states = async () => (await api.get('listAccounts')).map((account) => account.state);
const openAtVenue = () =>
  simulator.control.ledger({}).orders.filter((order) => order.status === 'NEW');

describe('the kill switch', () => {
  beforeAll(async () => {
    simulator = await startSimulator('bybit', { rateLimitScale: 'off' });
    const accounts = [paperAccount('A'), paperAccount('B'), simulator.accountConfig('BYBIT', 0)];
    await stage.start({ env: WITH_KEY, config: { accounts } });
  });
  beforeEach(async () => {
    await api.ok('resume');
    await until(async () => (await states()).every((state) => state === 'live'));
  });
  afterAll(async () => {
    await stage.daemon.kill();
    await simulator.close();
  });

  it('stops one account, never a cancel, and lasts through a kill -9', async () => {
    const { client_order_id } = await api.place('A');
    await api.ok('halt', { exchange_id: 'a', reason: 'drill' });
    expect(await api.place('A')).toMatchObject(HALTED);
    expect((await api.place('B')).status).toBe('NEW');
    await stage.restart('SIGKILL');
    expect(await api.place('A')).toMatchObject(HALTED);
    expect(await api.get('listAccounts', { exchange_id: 'A' })).toMatchObject([
      { state: 'halted', open_orders: 1, halt: { scope: 'account', reason: 'drill' } },
    ]);
    const canceled = await api.ok('cancelOrder', { exchange_id: 'A', client_order_id });
    expect(canceled.status).toBe('CANCELED');
    await api.ok('resume', { exchange_id: 'A' });
    expect((await api.place('A')).status).toBe('NEW');
  });

  it('cancels what is open everywhere, and lets accounts resume one at a time', async () => {
    await Promise.all(['A', 'B', 'BYBIT'].map((exchangeId) => api.place(exchangeId)));
    const { accounts } = await api.ok('halt', { cancel_open: true });
    expect(accounts[2]).toEqual({ exchange_id: 'BYBIT', halted: true, cancel_requested: 1 });
    await until(async () => (await api.get('listOpenOrders')).length === 0);
    await api.ok('resume', { exchange_id: 'B' });
    expect(await states()).toEqual(['halted', 'live', 'halted']);
  });

  it('does nothing on a request that it might misread', async () => {
    await api.ok('halt', { exchange_id: 'A' });
    for (const answer of [
      await api.send('resume', { exchangeId: 'B' }),
      await api.send('resume', {}, { exchange_id: 'B' }),
      await api.send('halt', { cancel_open: 'false' }),
    ]) {
      expect(answer.status).toBe(400);
    }
    expect(await states()).toEqual(['halted', 'live', 'live']);
  });

  it('with reduce_only takes only orders that close a position', async () => {
    const perpetual = { symbol_id_coinapi: 'A_PERP_BTC_USDT' };
    await api.place('A', { ...perpetual, price: 50010 });
    await api.ok('halt', { exchange_id: 'A', reduce_only: true });
    expect(await api.place('A', perpetual)).toMatchObject(HALTED);
    const close = { ...perpetual, side: 'SELL', amount_order: 0.005, exec_inst: 'DO_NOT_INCREASE' };
    expect((await api.place('A', close)).status).toBe('FILLED');
    await api.ok('halt');
    expect(await api.place('A', close)).toMatchObject(HALTED);
  });

  it("stops orders that wait for the venue's rate limit", async () => {
    const bot = await stage.bot('BYBIT', `apikey=${ADMIN_KEY}`);
    const ids = Array.from({ length: 150 }, () => bot.place());
    await bot.order(ids.at(-1), 'ROUTING');
    await api.ok('halt', { exchange_id: 'BYBIT', cancel_open: true });
    const last = await bot.order(ids.at(-1), HALTED);
    await until(
      async () => (await api.get('listOpenOrders', { exchange_id: 'BYBIT' })).length === 0,
    );
    const clientId = last.client_order_id_format_exchange;
    expect(simulator.control.ledger({ clientId }).requests).toEqual([]);
  });

  it("stops amendments that wait for the venue's rate limit", async () => {
    const bot = await stage.bot('BYBIT', `apikey=${ADMIN_KEY}&extended=true`);
    const ids = Array.from({ length: 70 }, () => bot.place());
    const last = await bot.order(ids.at(-1), 'NEW');
    for (const id of ids) {
      bot.send({ type: 'ORDER_AMEND_REQUEST', client_order_id: id, request_id: id, price: 39000 });
    }
    await bot.message({ request_id: last.client_order_id });
    await api.ok('halt', { exchange_id: 'BYBIT' });
    await bot.reject({ client_order_id: last.client_order_id, reject_code: 'TRADING_HALTED' });
    const clientId = last.client_order_id_format_exchange;
    expect(simulator.control.ledger({ clientId }).orders).toMatchObject([{ price: '40000' }]);
    bot.cancelAll();
    await until(() => openAtVenue().length === 0);
  });

  it('cancels while Postgres is down, by a stored key, and is stored once it is back', async () => {
    const operator = await api.mint('admin');
    await operator.place('BYBIT');
    expect(openAtVenue()).toHaveLength(1);
    await stage.postgres.crash();
    const halt = await operator.ok('halt', { exchange_id: 'BYBIT', cancel_open: true });
    expect(halt).toMatchObject({ stored: false, accounts: [{ halted: true }] });
    await until(() => openAtVenue().length === 0);
    for (const answer of await Promise.all([
      operator.send('resume'),
      operator.send('listFills'),
      operator.send('placeOrder', orderOn('BYBIT')),
    ])) {
      expect(answer.status).toBe(503);
    }
    expect(await states()).toContain('halted');

    await stage.postgres.restart();
    await until(async () =>
      (await api.get('listAudit')).some((entry) => entry.key_id === operator.id),
    );
    // It answers only after a read of the controls, which stores the halt first.
    await api.mint('read');
    await stage.restart('SIGKILL');
    await until(async () => (await states()).join() === 'live,live,halted');
  });
});

describeWithRedis('two replicas', () => {
  let redis: TestRedis;
  afterAll(() => redis.stop());

  it('share halts, limits and keys, each in force when its route answers', async () => {
    redis = await TestRedis.start();
    const config = { accounts: [paperAccount('A'), paperAccount('B')] };
    const { options } = await stage.start({ env: { ...WITH_KEY, REDIS_URL: redis.url }, config });
    const second = { daemon: await TestDaemon.start(options) };
    const { id, key } = await api.mint('trade');
    const trader = new Api(second, key);
    expect((await trader.get('whoAmI')).key_id).toBe(id);
    const owners = 'SELECT DISTINCT owner FROM accounts WHERE owner IS NOT NULL';
    await until(async () => (await query(options.databaseUrl, owners)).length === 2);
    const placeOnBoth = () => Promise.all(['A', 'B'].map((each) => trader.place(each)));
    await until(async () => (await placeOnBoth()).every((order) => order.status === 'NEW'));

    const { accounts } = await api.ok('halt', { cancel_open: true });
    expect(accounts.map((each) => [each.halted, each.cancel_requested > 0])).toEqual([
      [true, true],
      [true, true],
    ]);
    expect(await placeOnBoth()).toMatchObject([HALTED, HALTED]);
    await api.ok('resume');
    await api.ok('setRisk', { key_id: id, limits: { max_order_amount: 0.001 } });
    const overLimit = { reject_code: 'RISK_ORDER_AMOUNT' };
    expect(await placeOnBoth()).toMatchObject([overLimit, overLimit]);

    const bot = await TestBot.connect(`${second.daemon.wsUrl}/?apikey=${key}`, 'A');
    await api.ok('revokeKey', undefined, { id });
    expect((await bot.closed).reason).toBe('the key was revoked');
  });
});
