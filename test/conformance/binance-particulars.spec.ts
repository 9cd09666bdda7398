import { decimal } from '#domain';
import { ask } from '../simulator/binance-client.fixture.js';
import { until } from '../support/until.js';
import { BINANCE } from './binance.fixture.js';
import { BUY_NOW, PERPETUAL, SPOT, symbolId } from './harness/test-account.js';
import { openWireStage } from './harness/wire-stage.js';

const HOUR_MS = 3_600_000;
const open = (options?) => openWireStage(BINANCE, options);

describe('conditional orders on futures', () => {
  async function openWithStop() {
    const stage = await open();
    const { body } = await ask(stage.simulator, 'POST /fapi/v1/algoOrder', {
      ...{ algoType: 'CONDITIONAL', type: 'STOP_MARKET', symbol: 'BTCUSDT', side: 'SELL' },
      ...{ quantity: '1', triggerPrice: '45000' },
    });
    const draft = stage.account.draft({ market: PERPETUAL });
    const stop = { ...draft, venueClientId: undefined, venueOrderId: `algo-${body.algoId}` };
    await stage.account.streamed(stop, { state: 'OPEN', side: 'SELL', amount: '1' });
    return { ...stage, stop };
  }

  it('are listed, found and cancelled, though the usual endpoints lack them', async () => {
    const { account, control, stop } = await openWithStop();
    const { venueOrderId } = stop;
    expect(await account.list('listOpenOrders')).toMatchObject([{ venueOrderId }]);
    expect((await account.venue.lookupOrder(stop)).report.state).toBe('OPEN');
    expect((await account.venue.cancel(stop)).kind).toBe('accepted');
    await account.streamed(stop, { state: 'CANCELED' });
    expect(await account.list('listRecentOrders')).toMatchObject([{ venueOrderId }]);
    expect(control.stats().requestCounts.place).toBe(1);
  });

  it('are reached by cancel-all, which is unknown if it misses them', async () => {
    const { account, control, stop } = await openWithStop();
    await account.place({ market: PERPETUAL });
    control.injectFault({ operation: 'cancel-all', kind: 'refuse' });
    expect((await account.venue.cancelAll(stop.instrument)).kind).toBe('unknown');
    expect(await account.list('listOpenOrders')).toHaveLength(1);
    expect((await account.venue.cancelAll(stop.instrument)).kind).toBe('accepted');
    expect(await account.list('listOpenOrders')).toEqual([]);
  });

  it('end unfilled when they trigger, and the order that they place has the fill', async () => {
    const { account, control, stop } = await openWithStop();
    control.setPrice({ market: PERPETUAL, price: '44000' });
    const [{ orderId }] = control.ledger().orders;
    const ended = await account.streamed(stop, { state: 'CANCELED', filled: '0' });
    expect([ended.venueClientId, ended.reason.message]).toEqual([
      undefined,
      expect.stringContaining(orderId),
    ]);
    await account.streamed({ venueOrderId: orderId }, { state: 'FILLED' });
    expect(await account.list('listFills')).toMatchObject([{ venueOrderId: orderId }]);
  });
});

describe('history', () => {
  const unwatched = (account) => ({ ...account.history(), activeInstruments: [] });

  it('has fills in markets that nobody named, and reads no other market', async () => {
    const { account, control } = await open();
    await account.list('listBalances');
    const markets = ['SPOT_ETH_USDT', 'PERP_BTC_USDC'];
    for (const market of markets) control.placeOrder({ market, side: 'BUY', amount: '1' });
    await account.list('listBalances');
    const fills = await account.list('listFills', unwatched(account));
    expect(fills.map((fill) => fill.symbolId)).toEqual(markets.map(symbolId));
    // For each, a page with the fill and an empty one.
    expect(control.stats().requestCounts.fills).toBe(4);
  });

  it('is no empty list when the traded contracts cannot be found out', async () => {
    const { account, control } = await open();
    control.injectFault({ operation: 'other', kind: 'unavailable' });
    await expect(account.venue.listFills(unwatched(account))).rejects.toThrow(/income/);
  });

  it('spans more days than one request may, with each fill once', async () => {
    const { account, control } = await open({ simulator: { maxPageSize: 2 } });
    for (const hoursAgo of [24, 24, 24, 18, 5, 0]) {
      control.skewClock({ offsetMs: -hoursAgo * HOUR_MS });
      for (const market of [SPOT, PERPETUAL]) {
        control.placeOrder({ market, side: 'BUY', amount: '0.01' });
      }
    }
    const query = { ...account.history(), sinceMs: account.venue.nowMs() - 180 * HOUR_MS };
    const idsOf = (fills) => fills.map(({ tradeId }) => tradeId).sort();
    expect(idsOf(await account.list('listFills', query))).toEqual(idsOf(control.ledger().fills));
  });

  it('cannot call an old contract order absent', async () => {
    const { account } = await open();
    const createdAtMs = account.clock.nowMs() - 72 * HOUR_MS;
    const lookup = await account.venue.lookupOrder(
      account.draft({ market: PERPETUAL, createdAtMs }),
    );
    expect(lookup.kind).toBe('ambiguous');
  });
});

describe('the two wallets', () => {
  it('are one balance, the same on the stream, in the list and at the venue', async () => {
    const { account, control } = await open();
    for (const market of [PERPETUAL, SPOT, PERPETUAL]) {
      await account.place({ market, ...BUY_NOW });
      const { total, locked } = control.ledger().balances.find(({ asset }) => asset === 'USDT');
      await account.streamedRow('balances', { asset: 'USDT', total });
      const listed = await account.list('listBalances');
      expect(listed).toContainEqual(expect.objectContaining({ asset: 'USDT', total, locked }));
    }
  });

  it('give no list if one of them cannot be read', async () => {
    const { account, control } = await open();
    control.injectFault({ operation: 'balances', kind: 'unavailable', skip: 1 });
    await expect(account.venue.listBalances()).rejects.toThrow(/fapi/);
  });

  it.each([
    ['spot', SPOT, PERPETUAL, '800000'],
    ['usdm', PERPETUAL, SPOT, '200000'],
  ])('leave out the other when only %s is on', async (category, market, other, total) => {
    const { account } = await open({ settings: { categories: [category] } });
    expect(account.instrument(other)).toBeUndefined();
    const balances = await account.list('listBalances');
    expect(balances).toContainEqual(expect.objectContaining({ asset: 'USDT', total }));
    await account.placeUntil('FILLED', { market, ...BUY_NOW });
    expect(await account.list('listFills')).toHaveLength(1);
  });
});

describe('the listen key', () => {
  it('is replaced when Binance ends it, and stays out of the logs', async () => {
    const { account, simulator } = await open();
    const { listenKey } = (await ask(simulator, 'POST /fapi/v1/listenKey')).body;
    await ask(simulator, 'DELETE /fapi/v1/listenKey');
    await until(() => account.eventsOf('stream-up').length === 2);
    await account.placeUntil('OPEN', { market: PERPETUAL });
    expect(JSON.stringify([account.logs, account.events])).not.toContain(listenKey);
  });

  it('is found to have lapsed by its next extension, if nothing said so', async () => {
    const { account, control, simulator } = await open();
    control.muteStreams({ scope: 'present' });
    await ask(simulator, 'DELETE /fapi/v1/listenKey');
    account.clock.skip(10 * 60_000);
    await until(() => account.eventsOf('stream-up').length === 2);
    expect(account.eventsOf('stream-down')[0].reason).toMatch(/lapsed/);
    await account.placeUntil('OPEN', { market: PERPETUAL });
  });
});

describe('orders', () => {
  it.each([-1000, -1001, -1006, -1007, -1008])('are unknown after code %i', async (code) => {
    const { account, control } = await open();
    control.injectFault({ operation: 'place', kind: 'refuse', code });
    expect((await account.send(account.draft())).kind).toBe('unknown');
  });

  it('can be good till a time on futures, but not on spot', async () => {
    const { account } = await open();
    const expireTimeMs = Math.ceil(account.venue.nowMs() / 1000) * 1000 + HOUR_MS;
    const terms = { timeInForce: 'GOOD_TILL_TIME_EXCHANGE', expireTimeMs };
    await account.streamed(await account.place({ market: PERPETUAL, ...terms }), terms);
    expect((await account.send(account.draft(terms))).refusal.code).toBe('UNSUPPORTED_OPTION');
  });

  it.each([SPOT, PERPETUAL])(
    'on %s that are cancelled by client id tell their own',
    async (market) => {
      const { account } = await open();
      const { venueOrderId, ...order } = await account.place({ market });
      const { report } = await account.venue.cancel(order);
      expect(report).toMatchObject({
        venueOrderId,
        venueClientId: order.venueClientId,
        state: 'CANCELED',
      });
    },
  );

  it('on spot are not moved to another price', async () => {
    const { account, control } = await open();
    const terms = { side: 'BUY', price: decimal('41000'), amount: decimal('0.5') };
    const outcome = await account.venue.amend(await account.place(), terms);
    expect(outcome).toMatchObject({ kind: 'not-sent', refusal: { code: 'UNSUPPORTED_OPTION' } });
    expect(control.stats().requestCounts.amend).toBe(0);
  });

  it('sit out the daily limit, while cancels go again after a minute', async () => {
    const { account, control } = await open();
    const resting = await account.place();
    control.injectFault({ operation: 'place', kind: 'rate-limit', waitMs: 5 * HOUR_MS });
    await account.send(account.draft());
    account.clock.skip(66_000);
    expect((await account.venue.cancel(resting)).kind).toBe('accepted');
    expect((await account.send(account.draft())).kind).toBe('not-sent');
  });
});

it('reads wait for weight rather than pass the limit', async () => {
  const { account, control } = await open({
    simulator: { rateLimitScale: 1 },
    settings: { rate_limit_scale: '1', categories: ['spot'] },
  });
  // 80 of them weigh 6400. Beside the 600 kept for cancels, 59 fit.
  const reads = Promise.allSettled(
    Array.from({ length: 80 }, () => account.venue.listOpenOrders()),
  );
  await until(() => control.stats().requestCounts['open-orders'] >= 59);
  expect((await account.venue.cancel(account.draft())).refusal.code).toBe('UNKNOWN_ORDER');
  expect(control.stats()).toMatchObject({ requestCounts: { 'open-orders': 59 } });
  expect(account.venue.usedBudget()).toBeGreaterThan(0.8);
  await account.venue.close();
  await reads;
});
