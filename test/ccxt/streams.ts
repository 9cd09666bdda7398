import { jest } from '@jest/globals';
import { startSimulator } from '#simulator';
import { closeAfterTest, openAccount, watchSockets } from '../conformance/harness/stage.js';
import { BUY_NOW, PERPETUAL, SPOT } from '../conformance/harness/test-account.js';
import { TestClock } from '../conformance/harness/test-clock.js';
import { until } from '../support/until.js';

/** Routine polling is so slow here that only a hint can bring news within a test. */
async function open(poll_interval_ms = '60000') {
  const simulator = await startSimulator('bybit', { rateLimitScale: 'off' });
  closeAfterTest(() => simulator.close());
  const { control } = simulator;
  const { exchange_id, venue, ...config } = simulator.accountConfig('VENUE');
  const settings = {
    exchange: 'bybit',
    categories: ['spot', 'linear'],
    poll_interval_ms,
    rate_limit_scale: '1000',
  };
  const account = await openAccount('ccxt', { ...config, ...settings });
  await until(() => control.stats().subscriptions > 0);
  const create = (amount = '1') => ({
    venueOrderId: control.placeOrder({ market: SPOT, side: 'BUY', amount, price: '40000' }).orderId,
  });
  const fill = (amount) => control.trade({ market: SPOT, restingSide: 'BUY', amount });
  return { account, control, create, fill };
}

export function describeStreams(): void {
  describe("ccxt's stream", () => {
    it('brings FILLED after fills of 5, 4 and 1 back to back, and then silence', async () => {
      const { account, create, fill } = await open();
      const order = create('10');
      await account.streamed(order, { state: 'OPEN' });
      for (const amount of ['5', '4', '1']) fill(amount);
      await account.streamed(order, { state: 'FILLED', filled: '10' });
      const fills = await account.streamedFills(order, 3);
      expect(fills.map(({ amount }) => amount).sort()).toEqual(['1', '4', '5']);
    });

    it('brings both cancels after create A, create B, cancel A, cancel B', async () => {
      const { account, control, create } = await open();
      const orders = [create(), create()];
      for (const { venueOrderId: orderId } of orders) control.cancelOrder({ orderId });
      for (const order of orders) await account.streamed(order, { state: 'CANCELED' });
    });

    it("brings more orders than ccxt's cache of 1,000 holds", async () => {
      const { account, create } = await open();
      for (let count = 0; count < 1050; count += 1) create('0.001');
      const ids = () => new Set(account.eventsOf('order').map(({ report }) => report.venueOrderId));
      await until(() => ids().size === 1050);
    });

    it('is rebuilt when it is cut, with no gap in the news', async () => {
      const { account, control, create } = await open();
      control.cutSockets();
      await until(() => control.stats().socketsOpened === 2 && control.stats().subscriptions > 0);
      await account.streamed(create(), { state: 'OPEN' });
      expect(account.eventsOf('stream-down')).toEqual([]);
    });

    it('is rebuilt when it goes mute, and polling finds the fills meanwhile', async () => {
      const { account, control, fill } = await open('10');
      const order = await account.placeUntil('OPEN', { amount: '10' });
      control.muteStreams({ scope: 'present' });
      for (let count = 1; count <= 5; count += 1) {
        fill('1');
        await account.streamedFills(order, count);
      }
      await until(() => control.stats().socketsOpened === 2);
    });

    it("brings a liquidation, whose fill ccxt's own query would hide", async () => {
      const { account, control } = await open();
      await account.place({ market: PERPETUAL, ...BUY_NOW });
      await account.streamedRow('positions', { quantity: '1' });
      const forced = { venueOrderId: control.liquidate({ market: PERPETUAL }).orderId };
      await account.streamed(forced, { state: 'FILLED', origin: 'LIQUIDATION' });
      expect(await account.streamedFills(forced)).toMatchObject([{ origin: 'LIQUIDATION' }]);
      await account.streamedRow('positions', { quantity: '0' });
    });

    it("goes on after the exchange's clock jumps, and repeats no order", async () => {
      const { account, control } = await open();
      control.skewClock({ offsetMs: 60_000 });
      expect((await account.send(account.draft())).kind).toBe('refused');
      await account.placeUntil('OPEN');
      expect(control.stats().openOrders).toBe(1);
    });

    it("ends the renewal of Binance's listen key with the account", async () => {
      const simulator = await startSimulator('binance', { rateLimitScale: 'off' });
      closeAfterTest(() => simulator.close());
      const { exchange_id, venue, ...config } = simulator.accountConfig('VENUE');
      const after = jest.spyOn(TestClock.prototype, 'after');
      closeAfterTest(() => after.mockRestore());
      const settings = { exchange: 'binanceusdm', rate_limit_scale: '1000' };
      const account = await openAccount('ccxt', { ...config, ...settings, environment: 'live' });
      await until(() => after.mock.calls.some(([delayMs]) => delayMs === 20 * 60_000));
      await account.venue.close();
      expect(account.clock.timerCount).toBe(0);
    });

    it('ends with the account, which settles what is under way and leaves nothing', async () => {
      const sockets = watchSockets();
      const { account, control } = await open();
      control.injectFault({ operation: 'place', kind: 'no-answer' });
      const outcome = account.send(account.draft());
      await until(() => control.stats().pendingFaults === 0);
      expect(sockets.length).toBeGreaterThan(1);
      await account.venue.close();
      expect([(await outcome).kind, account.clock.timerCount]).toEqual(['unknown', 0]);
      expect(sockets.filter(({ destroyed }) => !destroyed)).toEqual([]);
    });
  });
}
