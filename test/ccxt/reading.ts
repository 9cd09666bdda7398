import { jest } from '@jest/globals';
import { plain } from '../conformance/harness/test-account.js';
import { until } from '../support/until.js';
import { krakenOrder, krakenTrade, krakenWith, openMock } from './mock-exchange.fixture.js';

const NO_IDS = { client_id_format: 'none' };
const many = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`N${index}`, make()]));

/** An order whose outcome is unknown, on a Kraken that shows what `show` is given. */
async function unknownOrder(settings?) {
  const { account, answers, ...mock } = await openMock('kraken', krakenWith(), settings);
  const draft = () => {
    const order = account.draft();
    // The rows are stamped by the system's clock, which tests do not skip ahead.
    return { ...order, terms: order, createdAtMs: Date.now() };
  };
  const order = draft();
  const show = (records) => Object.assign(answers, krakenWith(records));
  const find = async (changes?) => plain(await account.venue.lookupOrder({ ...order, ...changes }));
  return { ...mock, account, answers, order, draft, show, find };
}

export function describeReading(): void {
  describe('an order with an unknown outcome', () => {
    it('is found by its client id on the third page of the history', async () => {
      const { order, show, find } = await unknownOrder();
      const ended = (fields?) => krakenOrder({ status: 'closed', vol_exec: '1', ...fields });
      show({ closed: { ...many(110, ended), OURS: ended({ cl_ord_id: order.venueClientId }) } });
      expect(await find()).toMatchObject({ report: { venueOrderId: 'OURS', state: 'FILLED' } });
    });

    it('is absent beside a like order without its id, where ids are listed', async () => {
      const { show, find } = await unknownOrder();
      show({ open: { MANUAL: krakenOrder() } });
      expect(await find()).toEqual({ kind: 'absent' });
    });

    it('is not absent while a page is missing, and rejects if a list fails', async () => {
      const { answers, show, find } = await unknownOrder();
      const { ClosedOrders } = show({
        closed: many(60, () => krakenOrder({ status: 'canceled' })),
      });
      answers['ClosedOrders'] = (request) =>
        request.body.includes('ofs') ? undefined : ClosedOrders(request);
      expect((await find()).kind).toBe('ambiguous');
      answers['TradesHistory'] = { text: '<html>' };
      await expect(find()).rejects.toThrow('not JSON');
    });

    it('is ambiguous beside a fill that no listed order explains', async () => {
      const { show, find } = await unknownOrder();
      show({ trades: { T: krakenTrade('UNLISTED') } });
      expect(await find()).toEqual({
        kind: 'ambiguous',
        message: expect.stringMatching(/UNLISTED/),
      });
      expect(await find({ isAnother: (id) => id === 'UNLISTED' })).toEqual({ kind: 'absent' });
    });

    it('is found through its fills on Bitstamp, which lists no ended orders', async () => {
      const { account, answers } = await openMock('bitstamp', { open_orders: [] });
      const order = { ...account.draft(), createdAtMs: Date.now() };
      const datetime = new Date().toISOString().replace('T', ' ').replace('Z', '');
      const figures = { BTC: '1', USDT: '-40000', BTC_USDT: '40000', fee: '8', type: '2' };
      const trade = { id: 5, tid: 5, order_id: 77, datetime, price: '40000', ...figures };
      answers['user_transactions'] = ({ body }) => (body.includes('offset') ? [] : [trade]);
      answers['order_status'] = {
        ...{ id: 77, status: 'Finished', type: '0', transactions: [trade] },
        client_order_id: order.venueClientId,
      };
      expect(plain(await account.venue.lookupOrder({ ...order, terms: order }))).toMatchObject({
        report: { venueOrderId: '77', state: 'FILLED', filled: '1' },
      });
    });
  });

  describe('without client ids, such an order', () => {
    it('is the only order of its terms and time that is not another of ours', async () => {
      const { order, show, find } = await unknownOrder(NO_IDS);
      const others = {
        OLDER: krakenOrder({ opentm: Date.now() / 1000 - 30 }),
        CHEAPER: krakenOrder({ price: '39999' }),
        OURS_TOO: krakenOrder(),
      };
      const isAnother = (id) => id === 'OURS_TOO';
      show({ open: others });
      expect(await find({ isAnother })).toEqual({ kind: 'absent' });
      show({ open: { ...others, IT: krakenOrder() } });
      expect(await find({ isAnother })).toMatchObject({
        report: { venueOrderId: 'IT', venueClientId: order.venueClientId },
      });
    });

    it('is found under an id that an order in another market was matched to', async () => {
      const { account, show, find } = await unknownOrder(NO_IDS);
      show({ open: { A: krakenOrder() } });
      expect((await find()).kind).toBe('found');
      show({ open: { A: krakenOrder({ pair: 'ETHUSDT' }) } });
      const { instrument, venueClientId } = account.draft({ market: 'SPOT_ETH_USDT' });
      expect(await find({ instrument, venueClientId })).toMatchObject({
        report: { venueOrderId: 'A', venueClientId },
      });
    });

    it.each([
      ['two orders fit', () => ({ A: krakenOrder(), B: krakenOrder() })],
      ['one fits but came late', () => ({ A: krakenOrder({ opentm: Date.now() / 1000 + 600 }) })],
      ['one may be what is left of it', () => ({ A: krakenOrder({ vol: '0.4' }) })],
    ])('is ambiguous if %s', async (_, open) => {
      const { show, find } = await unknownOrder(NO_IDS);
      show({ open: open() });
      expect((await find()).kind).toBe('ambiguous');
    });

    it('is ambiguous, and not cancelled, if one order fits two of ours', async () => {
      const { account, order, draft, show, sentTo } = await unknownOrder(NO_IDS);
      show({ open: { A: krakenOrder() } });
      const lookups = await Promise.all([order, draft()].map(account.venue.lookupOrder));
      expect(lookups.map(({ kind }) => kind)).toEqual(['ambiguous', 'ambiguous']);
      expect((await account.venue.cancel(order)).refusal.code).toBe('AMBIGUOUS_ORDER');
      expect(sentTo('Cancel')).toEqual([]);
    });
  });

  describe('lists', () => {
    it('keep every digit of bare numbers', async () => {
      const order = `{"order_id":9007199254740993123,"label":"ID","instrument_name":"BTCUSDT",
        "direction":"buy","order_state":"open","price":40000.123456789012345,"amount":1.2e-7}`;
      const { account, answers } = await openMock('deribit');
      const { venueClientId } = account.draft();
      answers['get_open_orders'] = { text: `{"result":[${order.replace('ID', venueClientId)}]}` };
      const { report } = await account.venue.lookupOrder({ ...account.draft(), venueClientId });
      expect(plain(report)).toMatchObject({
        ...{ venueOrderId: '9007199254740993123', venueClientId },
        ...{ price: '40000.123456789012345', amount: '0.00000012' },
      });
    });

    it('have the whole amount of an order of which Bitstamp shows the rest', async () => {
      const row = { id: '7', type: '0', price: '40000', amount: '6', amount_at_create: '10' };
      const open_orders = [{ ...row, currency_pair: 'BTC/USDT' }];
      const { account } = await openMock('bitstamp', { open_orders });
      expect(await account.list('listOpenOrders')).toMatchObject([{ amount: '10', filled: '4' }]);
    });

    it('follow pages that are full of another market, and say when a row is unreadable', async () => {
      const { account, order, show } = await unknownOrder();
      const others = many(50, () => krakenTrade('X', { pair: 'ETHUSDT' }));
      show({ trades: { ...others, T: krakenTrade('A') } });
      const locator = { ...order, venueOrderId: 'A' };
      expect(await account.list('listOrderFills', locator)).toMatchObject([
        { tradeId: 'T', fee: '8', feeAsset: 'USDT' },
      ]);
      show({ trades: { T: krakenTrade('A', { vol: '' }) } });
      expect(await account.venue.listOrderFills(locator)).toEqual({ items: [], isComplete: false });
    });

    it('are incomplete if a page of open orders is full and there is no next', async () => {
      const { account, prototype } = await openMock('bitbank');
      const row = (id) => ({ id, symbol: 'BTC/USDT', side: 'buy', amount: '1', price: '1' });
      const rows = Array.from({ length: 1000 }, (_, index) => row(String(index)));
      jest.spyOn(prototype, 'fetchOpenOrders').mockResolvedValue(rows);
      expect((await account.venue.listOpenOrders()).isComplete).toBe(false);
      rows.pop();
      expect((await account.venue.listOpenOrders()).isComplete).toBe(true);
    });

    it('have one fill for an ended order where the exchange lists no trades', async () => {
      const { account, prototype } = await openMock('indodax');
      const row = { status: 'canceled', side: 'buy', amount: '10', filled: '4', price: '40000' };
      jest.spyOn(prototype, 'fetchOrder').mockResolvedValue(row);
      expect(
        await account.list('listOrderFills', { ...account.draft(), venueOrderId: '7' }),
      ).toMatchObject([{ tradeId: '7', amount: '4', price: '40000' }]);
    });

    it('end an order that is gone from an exchange which shows no cancelled ones', async () => {
      const { account, prototype } = await openMock('coincheck');
      jest.spyOn(prototype, 'fetchOpenOrders').mockResolvedValue([]);
      jest.spyOn(prototype, 'fetchMyTrades').mockResolvedValue([]);
      const draft = account.draft();
      const order = { ...draft, terms: draft, venueOrderId: '7' };
      expect((await account.venue.lookupOrder(order)).kind).toBe('absent');
      account.clock.skip(30_000);
      expect((await account.venue.lookupOrder(order)).report.state).toBe('CANCELED');
    });
  });

  describe('polling', () => {
    it('tells each change once, and no step back when a list lags', async () => {
      const settings = { stream: 'false', poll_interval_ms: '10' };
      const { account, answers, sentTo } = await openMock('kraken', krakenWith(), settings);
      const show = async (records) => {
        Object.assign(answers, krakenWith(records));
        const reads = sentTo('OpenOrders').length;
        await until(() => sentTo('OpenOrders').length > reads + 2);
      };
      account.venue.connect((event) => account.events.push(plain(event)));
      await show({ open: { A: krakenOrder() } });
      await show({ open: { A: krakenOrder({ vol_exec: '0.5' }) } });
      await show({ closed: { A: krakenOrder({ status: 'closed', vol_exec: '1' }) } });
      await show({ open: { A: krakenOrder() } });
      const told = account
        .eventsOf('order')
        .map(({ report }) => `${report.state} ${report.filled}`);
      expect(told).toEqual(['OPEN 0', 'OPEN 0.5', 'FILLED 1']);
      expect(account.eventsOf('balances')).toMatchObject([{ balances: [{ total: '5' }] }]);
    });

    it('rests twice as long as its reads cost', async () => {
      const settings = { stream: 'false', poll_interval_ms: '10', rate_limit_scale: '1' };
      const { account } = await openMock('kraken', krakenWith(), settings);
      const after = jest.spyOn(account.clock, 'after');
      account.venue.connect((event) => account.events.push(event));
      await until(() => account.streamState());
      // Open orders and balances cost 3 s each, and trades 6.
      expect(after.mock.lastCall[0]).toBe(24_000);
    });
  });
}
