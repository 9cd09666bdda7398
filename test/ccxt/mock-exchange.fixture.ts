import { jest } from '@jest/globals';
import ccxt from 'ccxt';
import { serveHttp } from '../../libs/venues/src/shared/loopback.fixture.js';
import { closeAfterTest, createAccount } from '../conformance/harness/stage.js';

export const CREDENTIALS = {
  api_key: 'mock-key-1234',
  api_secret: Buffer.from('a secret of 32 bytes for a mock!').toString('base64'),
  password: 'mock-password',
  uid: '7654321',
  login: 'mock-login',
  account_id: '1234567',
  wallet_address: `0x${'1a'.repeat(20)}`,
  private_key: `0x${'2b'.repeat(32)}`,
  token: 'mock-token',
};

const UNAVAILABLE = { status: 503, text: '' };

function marketOf(base, id, isContract) {
  const spot = { symbol: `${base}/USDT`, type: 'spot', spot: true, contract: false };
  const swap = {
    ...{ symbol: `${base}/USDT:USDT`, type: 'swap', spot: false, swap: true, contract: true },
    ...{ linear: true, inverse: false, settle: 'USDT', settleId: 'usdt', contractSize: '10' },
  };
  return {
    ...{ id, base, quote: 'USDT', baseId: base, quoteId: 'USDT', active: true, info: {} },
    ...{ precision: { price: '0.1', amount: isContract ? '1' : '0.00000001' }, limits: {} },
    ...(isContract ? swap : spot),
  };
}

/**
 * ccxt's real code for an exchange, given two markets, against a loopback server. An answer is
 * `{ status, text }` or a JSON body, under a part of the path. Any other path gets a 503. The
 * account is not connected, so that the only requests are those that a test causes.
 */
export async function openMock(
  exchange: string,
  answers = {},
  settings: Record<string, unknown> = {},
) {
  const { prototype } = ccxt.pro[exchange] ?? ccxt[exchange];
  const isContract = settings.categories?.[0] === 'linear';
  const markets = ['BTC', 'ETH'].map((base) => marketOf(base, `${base}USDT`, isContract));
  jest.spyOn(prototype, 'fetchMarkets').mockResolvedValue(markets);
  jest.spyOn(prototype, 'fetchCurrencies').mockResolvedValue({});
  jest.spyOn(prototype, 'fetchTime').mockResolvedValue(undefined);
  closeAfterTest(() => jest.restoreAllMocks());

  const mock = await serveHttp(async (request, response) => {
    const path = request.url.split('?')[0];
    const given = answers[Object.keys(answers).find((part) => path.includes(part))];
    const answer = (await (typeof given === 'function' ? given(request) : given)) ?? UNAVAILABLE;
    const { status = 200, text = JSON.stringify(answer), headers } = 'text' in answer ? answer : {};
    response.writeHead(status, headers).end(text);
  });
  closeAfterTest(() => mock.close());
  const config = {
    ...{ exchange, environment: 'live', ...CREDENTIALS, rate_limit_scale: '1000000' },
    endpoints: { rest: mock.url, ws: mock.url.replace('http', 'ws') },
    ...settings,
  };
  return {
    account: await createAccount('ccxt', config),
    restart: () => createAccount('ccxt', config),
    answers,
    prototype,
    requests: mock.requests,
    close: mock.close,
    sentTo: (part) => mock.requests.filter(({ url }) => url.includes(part)),
  };
}

/** Kraken's answers for an account with these orders and trades, each under its id. */
export function krakenWith({ open = {}, closed = {}, trades = {} } = {}) {
  const pageOf = (rows, { body }) => {
    const offset = Number(new URLSearchParams(body).get('ofs'));
    return Object.fromEntries(Object.entries(rows).slice(offset, offset + 50));
  };
  return {
    AddOrder: { error: [], result: { txid: ['O-NEW'], descr: {} } },
    CancelOrder: { error: [], result: { count: 1 } },
    OpenOrders: { error: [], result: { open } },
    QueryOrders: { error: [], result: { ...open, ...closed } },
    ClosedOrders: (request) => ({ error: [], result: { closed: pageOf(closed, request) } }),
    TradesHistory: (request) => ({ error: [], result: { trades: pageOf(trades, request) } }),
    Balance: { error: [], result: { USDT: { balance: '5', hold_trade: '1' } } },
  };
}

/** A buy of 1 at 40000, made just now. */
export function krakenOrder({ pair = 'BTCUSDT', price = '40000', ...fields } = {}) {
  const descr = { pair, type: 'buy', ordertype: 'limit', price };
  return { status: 'open', opentm: Date.now() / 1000, vol: '1', vol_exec: '0', descr, ...fields };
}

export function krakenTrade(ordertxid, fields = {}) {
  const terms = { pair: 'BTCUSDT', type: 'buy', price: '40000', vol: '1', fee: '8' };
  return { ordertxid, postxid: 'P', time: Date.now() / 1000, ...terms, ...fields };
}
