import { openMock } from './mock-exchange.fixture.js';

const HOUR_MS = 3_600_000;
const LINEAR = { categories: ['linear'] };

const paramsOf = ({ url, body }) =>
  Object.fromEntries(new URLSearchParams(url.split('?')[1] ?? body));
const iso = (timeMs) => new Date(timeMs).toISOString();

/** Newest first, the last a minute ago. */
function trades(count, stepMs = 70) {
  const lastMs = Date.now() - 60_000;
  return Array.from({ length: count }, (_, at) => ({ id: count - at, ms: lastMs - at * stepMs }));
}

function between(rows, fromMs, toMs) {
  return rows.filter(({ ms }) => ms >= Number(fromMs) && ms <= (Number(toMs) || Infinity));
}

async function fillsOf(exchange, answers, { settings = {}, ageMs = HOUR_MS } = {}) {
  const { account } = await openMock(exchange, answers, settings);
  const { items, isComplete } = await account.venue.listFills({
    sinceMs: Date.now() - ageMs,
    activeInstruments: account.catalog.all().slice(0, 1),
  });
  expect(isComplete).toBe(true);
  return items;
}

/** Each mock pages as its exchange does, and has more rows than one page holds. */
export function describePaging(): void {
  describe('every fill is listed', () => {
    it('on Gate, which takes its times in seconds', async () => {
      const rows = trades(1_100, 7);
      const my_trades = (request) => {
        const { from, to, limit } = paramsOf(request);
        return between(rows, from * 1000, to * 1000)
          .slice(0, Number(limit))
          .map(({ id, ms }) => ({
            ...{ id, order_id: '7', currency_pair: 'BTCUSDT', side: 'buy' },
            ...{ amount: '1', price: '9', create_time_ms: `${ms}.000` },
          }));
      };
      expect(await fillsOf('gate', { my_trades })).toHaveLength(1_100);
    });

    it('on Bitget', async () => {
      const rows = trades(250);
      const fills = (request) => {
        const { startTime, endTime } = paramsOf(request);
        const data = between(rows, startTime, endTime)
          .slice(0, 100)
          .map(({ id, ms }) => ({
            ...{ tradeId: id, orderId: '7', symbol: 'BTCUSDT', side: 'buy', size: '1' },
            ...{ priceAvg: '9', cTime: ms, feeDetail: { feeCoin: 'BTC', totalFee: '-0.001' } },
          }));
        return { code: '00000', data };
      };
      const items = await fillsOf('bitget', { 'spot/trade/fills': fills });
      expect([items.length, String(items[0].fee)]).toEqual([250, '0.001']);
    });

    it('where two orders of the account met, and so share a trade id', async () => {
      const trade = { id: 5, currency_pair: 'BTCUSDT', amount: '1', price: '9' };
      const my_trades = [
        { ...trade, order_id: '7', side: 'buy', create_time_ms: `${Date.now()}.000` },
        { ...trade, order_id: '8', side: 'sell', create_time_ms: `${Date.now()}.000` },
      ];
      const items = await fillsOf('gate', { my_trades });
      expect(items.map(({ venueOrderId }) => venueOrderId).sort()).toEqual(['7', '8']);
    });

    it('on Coinbase, by its cursor', async () => {
      const rows = trades(250).map(({ id, ms }) => ({
        ...{ trade_id: id, order_id: '7', product_id: 'BTCUSDT', side: 'BUY' },
        ...{ size: '1', price: '9', trade_time: iso(ms) },
      }));
      const fills = (request) => {
        const end = Number(paramsOf(request).cursor ?? 0) + 100;
        return { fills: rows.slice(end - 100, end), cursor: end < rows.length ? `${end}` : '' };
      };
      expect(await fillsOf('coinbase', { fills })).toHaveLength(250);
    });

    it("on HTX's linear contracts, 100 to a page and with the fee as a charge", async () => {
      const rows = trades(250);
      const details = (request) => {
        const { start_time, end_time } = paramsOf(request);
        const data = between(rows, start_time, end_time)
          .slice(0, 100)
          .map(({ id, ms }) => ({
            ...{ trade_id: id, order_id: '7', contract_code: 'BTCUSDT', side: 'buy' },
            ...{ trade_volume: '1', trade_price: '9', created_time: ms },
            ...{ trade_fee: '0.05', fee_currency: 'USDT' },
          }));
        return { code: 200, data };
      };
      const items = await fillsOf('htx', { details }, { settings: LINEAR });
      expect([items.length, String(items[0].fee)]).toEqual([250, '0.05']);
    });

    it('on Bitstamp, where a deposit makes a full page look short', async () => {
      const rows = trades(1_100).map(({ id, ms }) => ({
        ...{ id, order_id: 7, type: id === 1_000 ? '0' : '2', price: '9', fee: '0' },
        ...{
          BTC: '1',
          USDT: '-9',
          BTC_USDT: '9',
          datetime: iso(ms).replace('T', ' ').slice(0, -1),
        },
      }));
      const user_transactions = (request) =>
        rows.slice(Number(paramsOf(request).offset ?? 0)).slice(0, 1_000);
      const settings = { symbols: ['BTC/USDT'] };
      const { account } = await openMock('bitstamp', { user_transactions }, settings);
      const order = { ...account.draft(), venueOrderId: '7', createdAtMs: Date.now() - HOUR_MS };
      expect(await account.list('listOrderFills', order)).toHaveLength(1_099);
    });

    it('on Deribit, which needs an end and keeps those of over a day ago apart', async () => {
      const rows = trades(250, HOUR_MS / 5);
      const get_user_trades = (request) => {
        const { start_timestamp, end_timestamp, historical, count } = paramsOf(request);
        if (end_timestamp === undefined) return { status: 400, text: '{"error":{"code":-32602}}' };
        const page = between(rows, start_timestamp, end_timestamp)
          .filter(({ ms }) => ms < Date.now() - 24 * HOUR_MS === (historical === 'true'))
          .slice(0, Number(count))
          .map(({ id, ms }) => ({
            ...{ trade_id: id, order_id: '7', instrument_name: 'BTCUSDT', direction: 'buy' },
            ...{ amount: 1, price: 9, timestamp: ms },
          }));
        return { result: { trades: page } };
      };
      const options = { settings: LINEAR, ageMs: 60 * HOUR_MS };
      expect(await fillsOf('deribit', { get_user_trades }, options)).toHaveLength(250);
    });
  });

  describe('an old order with an unknown outcome', () => {
    it("is found on the second page of Deribit's archive", async () => {
      const { account, answers } = await openMock('deribit', {
        get_open_orders: { result: [] },
        get_user_trades: { result: { trades: [] } },
      });
      const order = { ...account.draft(), createdAtMs: Date.now() - HOUR_MS };
      const rows = trades(150).map(({ id, ms }) => ({
        ...{ order_id: `${id}`, label: id === 1 ? order.venueClientId : '', direction: 'buy' },
        ...{ instrument_name: 'BTCUSDT', order_state: 'cancelled', amount: 1, price: 9 },
        ...{ creation_timestamp: id === 150 ? 1 : ms, last_update_timestamp: ms },
      }));
      answers['get_order_history'] = (request) => {
        const { historical, offset = 0, count } = paramsOf(request);
        return { result: historical ? rows.slice(Number(offset)).slice(0, Number(count)) : [] };
      };
      expect((await account.venue.lookupOrder(order)).report).toMatchObject({ venueOrderId: '1' });
    });

    it('is not absent once the exchange would have forgotten it', async () => {
      const { account } = await openMock('okx', { trade: { code: '0', data: [] } });
      const kindAt = async (ageMs) => {
        const createdAtMs = account.clock.nowMs() - ageMs;
        return (await account.venue.lookupOrder({ ...account.draft(), createdAtMs })).kind;
      };
      expect([await kindAt(HOUR_MS), await kindAt(2 * HOUR_MS)]).toEqual(['absent', 'ambiguous']);
    });
  });
}
