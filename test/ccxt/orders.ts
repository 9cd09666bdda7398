import { listCcxtExchanges } from '#venues';
import { AT_MARKET, newPermit, PERPETUAL, SPOT } from '../conformance/harness/test-account.js';
import { CREDENTIALS, openMock } from './mock-exchange.fixture.js';

const TEXT_ID = 'oe[0-9a-z]{16}';
const LINEAR = { categories: ['linear'] };
const OPTIONS = {
  IOC: { timeInForce: 'IMMEDIATE_OR_CANCEL' },
  FOK: { timeInForce: 'FILL_OR_KILL' },
  PO: { instructions: ['MAKER_OR_CANCEL'] },
};
const HTX_ACCOUNTS = { status: 'ok', data: [{ id: 1, type: 'spot', state: 'working' }] };

/** `plain` is a buy of 0.00000012 at 40000.1, with ID for the client id. */
const EXCHANGES = {
  bitget: {
    path: 'place-order',
    answer: { code: '00000', data: { orderId: '77' } },
    id: TEXT_ID,
    plain: ['"clientOid":"ID"', '"size":"0.00000012"', '"price":"40000.1"', '"force":"GTC"'],
    ...{ IOC: '"force":"IOC"', FOK: '"force":"FOK"', PO: '"force":"post_only"' },
  },
  bitstamp: {
    path: '/buy/',
    answer: { id: '77' },
    id: TEXT_ID,
    plain: ['client_order_id=ID', 'amount=0.00000012', 'price=40000.1'],
    ...{ IOC: 'ioc_order=True', FOK: 'fok_order=True', PO: 'moc_order=True' },
  },
  coinbase: {
    path: 'brokerage/orders',
    answer: { success: true, success_response: { order_id: '77' } },
    id: '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}',
    plain: ['"client_order_id":"ID"', '"base_size":"0.00000012"', '"limit_price":"40000.1"'],
    ...{ IOC: '"sor_limit_ioc"', FOK: '"limit_limit_fok"', PO: '"post_only":true' },
  },
  deribit: {
    path: 'private/buy',
    answer: { result: { order: { order_id: '77' }, trades: [] } },
    id: TEXT_ID,
    plain: ['label=ID', 'amount=0.00000012', 'price=40000.1'],
    ...{ IOC: '=immediate_or_cancel', FOK: '=fill_or_kill', PO: 'reject_post_only=true' },
  },
  gate: {
    path: 'spot/orders',
    answer: { id: '77' },
    id: `t-${TEXT_ID}`,
    plain: ['"text":"ID"', '"amount":"0.00000012"', '"price":"40000.1"'],
    ...{ IOC: '"time_in_force":"ioc"', FOK: '"time_in_force":"fok"', PO: '"time_in_force":"poc"' },
  },
  htx: {
    path: 'orders/place',
    answer: { status: 'ok', data: '77' },
    id: '\\d{16}',
    plain: ['"client-order-id":"ID"', '"amount":"0.00000012"', '"price":"40000.1"'],
    ...{ IOC: '"buy-ioc"', FOK: '"buy-limit-fok"', PO: '"buy-limit-maker"' },
  },
  kraken: {
    path: 'AddOrder',
    answer: { error: [], result: { txid: ['77'], descr: {} } },
    id: TEXT_ID,
    plain: ['cl_ord_id=ID', 'volume=0.00000012', 'price=40000.1'],
    ...{ IOC: 'timeinforce=IOC', FOK: 'timeinforce=FOK', PO: 'oflags=post' },
  },
};

async function open(exchange: string, settings?) {
  const { path, answer } = EXCHANGES[exchange];
  const mock = await openMock(
    exchange,
    { [path]: answer, 'account/accounts': HTX_ACCOUNTS },
    settings,
  );
  const bytes = () => mock.requests.map(({ url, body }) => `${url} ${body}`).at(-1);
  return { ...mock, bytes };
}

const unsupported = { kind: 'not-sent', refusal: { code: 'UNSUPPORTED_OPTION' } };

export function describeOrderRequests(): void {
  describe.each(Object.entries(EXCHANGES))('an order on %s', (exchange, expected) => {
    it('goes out once, with our client id and plain decimals', async () => {
      const { account, bytes, sentTo } = await open(exchange);
      const [order, permit] = [
        account.draft({ amount: '0.00000012', price: '40000.1' }),
        newPermit(),
      ];
      expect(await account.send(order, permit)).toEqual({ kind: 'accepted', venueOrderId: '77' });
      expect(order.venueClientId).toMatch(new RegExp(`^${expected.id}$`));
      for (const part of expected.plain) {
        expect(bytes()).toContain(part.replace('ID', order.venueClientId));
      }
      expect([sentTo(expected.path).length, permit.claims]).toEqual([1, 1]);
    });

    it("carries each option in the exchange's own words", async () => {
      const { account, bytes } = await open(exchange);
      for (const [option, terms] of Object.entries(OPTIONS)) {
        await account.place(terms);
        expect(bytes()).toContain(expected[option]);
      }
    });

    it('has a client id that no restart repeats', async () => {
      const { account, restart } = await open(exchange);
      const idsOf = ({ venue }) => Array.from({ length: 500 }, () => venue.newClientId());
      const before = idsOf(account);
      await account.venue.close();
      account.clock.skip(1000);
      expect(new Set([...before, ...idsOf(await restart())]).size).toBe(1000);
    });
  });

  describe('an order', () => {
    it("on HTX's contracts has an integer id, to its last digit", async () => {
      const { account, bytes } = await open('htx', LINEAR);
      const order = account.draft({ market: PERPETUAL });
      await account.send(order);
      expect(bytes()).toMatch(new RegExp(`"client_order_id":${order.venueClientId}[,}]`));
    });

    it("is sized in contracts, but in Deribit's own unit there", async () => {
      const sizeOn = async (exchange) =>
        (await open(exchange, LINEAR)).account.instrument(PERPETUAL).contractSize.toString();
      expect([await sizeOn('gate'), await sizeOn('deribit')]).toEqual(['10', '1']);
    });

    it.each([
      ['PRICE_OFF_TICK', { price: '50000.06' }],
      ['AMOUNT_OFF_STEP', { amount: '1.000000019' }],
    ])('that ccxt would round is refused with %s', async (code, terms) => {
      const { account, requests } = await open('kraken');
      const outcome = await account.send(account.draft(terms));
      expect([outcome.kind, outcome.refusal.code, requests]).toEqual(['not-sent', code, []]);
    });

    it.each([
      ['kraken', 'an expiry', { timeInForce: 'GOOD_TILL_TIME_EXCHANGE', expireTimeMs: 2e12 }],
      ['kraken', 'a leg', { positionSide: 'LONG' }],
      ['coinbase', 'IOC in place of post-only', { ...OPTIONS.IOC, ...OPTIONS.PO }],
      ['bitso', 'an IOC that ccxt declares but only passes on', OPTIONS.IOC],
      ['gate', 'a market buy, sized in quote there', AT_MARKET],
      ['coinbase', 'a market buy, sized in quote there', AT_MARKET],
      ['bitso', 'a market order of unknown unit', AT_MARKET],
    ])('on %s is not sent with %s', async (exchange, _, terms) => {
      const { account, requests } = await openMock(exchange);
      const [order, permit] = [account.draft(terms), newPermit()];
      expect(await account.send(order, permit)).toMatchObject(unsupported);
      expect([permit.claims, requests.filter(({ body }) => body !== '')]).toEqual([0, []]);
    });

    it('that is reduce-only is not turned into a closing market order on Coinbase', async () => {
      const { account, requests } = await open('coinbase', LINEAR);
      const order = account.draft({ market: PERPETUAL, instructions: ['DO_NOT_INCREASE'] });
      expect([await account.send(order), requests]).toMatchObject([unsupported, []]);
    });

    it.each([
      ['kraken', 'ordertype=market&volume=10&'],
      ['bitstamp', 'buy/market/BTCUSDT/ amount=10&'],
      ['deribit', 'amount=10&type=market'],
    ])('at market on %s names the amount of the base asset', async (exchange, part) => {
      const { account, bytes } = await open(exchange);
      await account.place({ ...AT_MARKET, amount: '10' });
      expect(bytes()).toContain(part);
    });

    it('pays no builder fee on Hyperliquid, and names no referrer', async () => {
      const answers = { '/exchange': { status: 'ok', response: {} } };
      const { account, prototype, requests } = await openMock('hyperliquid', answers, LINEAR);
      const [market] = await prototype.fetchMarkets();
      market.baseId = '0';
      await account.venue.loadInstruments();
      await account.send(account.draft({ market: PERPETUAL }));
      const sent = requests.map(({ body }) => body).join();
      expect(sent).toMatch(/"type":"order".*"c":"0x[0-9a-f]{32}"/);
      expect(sent).not.toMatch(/"f":[1-9]|"maxFeeRate":"(?!0%)|setReferrer/);
    });
  });

  describe('every exchange that is listed', () => {
    it('opens, and sends an order at most once and only after its claim', async () => {
      const exchanges = await listCcxtExchanges();
      expect(exchanges.length).toBeGreaterThanOrEqual(100);
      expect(exchanges.map(({ id }) => id)).not.toContain('paymium');
      const sent = [];
      for (const { id, categories, credentials } of exchanges) {
        expect(Object.keys(CREDENTIALS)).toEqual(expect.arrayContaining([...credentials]));
        const [category] = categories;
        const { account, requests } = await openMock(id, {}, { categories: [category] });
        const market = category === 'spot' ? SPOT : PERPETUAL;
        const permit = newPermit();
        const { kind } = await account.send(account.draft({ market, amount: '731' }), permit);
        const orders = requests.filter(({ url, body }) => /\b731\b/.test(url + body));
        expect([id, kind, orders.length <= permit.claims]).toEqual([
          id,
          permit.claims === 1 ? 'unknown' : 'not-sent',
          true,
        ]);
        if (permit.claims === 1) sent.push(id);
        await account.venue.close();
      }
      // The rest first look something up, or need more of a market or a key than the mock has.
      expect(sent.length).toBeGreaterThan(60);
    });
  });
}
