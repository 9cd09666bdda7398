import fc from 'fast-check';
import { decimal, max, sum, ZERO } from '#domain';
import { plain, setUp } from './exchange.fixture.js';
import { Exchange, MatchRefusal } from './index.js';
import { remainingOf } from './order.js';

const side = fc.constantFrom('BUY', 'SELL');
const price = fc.integer({ min: 96, max: 104 });
const amount = fc.integer({ min: 1, max: 80 }).map((tenths) => tenths / 10);
const rarely = (arbitrary) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, arbitrary);
const action = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });

const placing = action('place', {
  side,
  amount,
  price: fc.option(price, { nil: undefined, freq: 10 }),
  positionSide: fc.constantFrom('LONG', 'SHORT'),
  options: fc.record({
    timeInForce: rarely(fc.constantFrom('IOC', 'FOK')),
    isPostOnly: rarely(fc.boolean()),
    isReduceOnly: rarely(fc.constant(true)),
    expireTimeMs: rarely(fc.integer({ min: 1001, max: 1060 })),
    selfTrade: fc.constantFrom('CANCEL_TAKER', 'CANCEL_MAKER', 'CANCEL_BOTH'),
  }),
});
const actions = fc.array(
  fc.oneof(
    { weight: 10, arbitrary: placing },
    { weight: 2, arbitrary: action('amend', { index: fc.nat(), price: rarely(price), amount }) },
    { weight: 2, arbitrary: action('trade', { side, price, amount }) },
    action('cancel', { index: fc.nat() }),
    action('setPrice', { price }),
    action('step'),
    action('liquidate'),
  ),
  { minLength: 20, maxLength: 60 },
);

function perform(world, { kind, side, amount, price, positionSide, options, index }) {
  const { exchange } = world;
  const open = exchange.openOrders();
  const target = open[index % open.length] ?? { id: '0' };
  const { isHedged } = exchange.market('M');
  const terms = { ...options, positionSide: isHedged ? positionSide : undefined };
  return {
    place: () => (side === 'BUY' ? world.buy : world.sell)(amount, price, terms),
    amend: () => world.amend(target, { price, amount }),
    cancel: () => exchange.cancel(target.id),
    trade: () => world.trade(side, price, amount),
    setPrice: () => world.setPrice(price),
    step: () => exchange.step(),
    liquidate: () => exchange.liquidate('M', isHedged ? 'LONG' : undefined),
  }[kind]();
}

const signed = (fill, value) => (fill.side === 'BUY' ? value : value.neg());
const isNear = (a, b) => a.minus(b).abs().lt('1e-12');

function valueOf(market, amount, price) {
  const size = amount.times(market.contractSize);
  return market.isInverse ? size.div(price) : size.times(price);
}

/** Equity, worked out from the fills alone: every trade marked to the present price, less fees. */
function expectFundsConserved(exchange, funds) {
  const market = exchange.market('M');
  const expected = { USD: decimal(`${funds.USD}`), BTC: decimal(`${funds.BTC}`) };
  const add = (asset, value) => (expected[asset] = expected[asset].plus(value));
  const settle = market.isInverse ? 'BTC' : 'USD';
  for (const fill of exchange.fills()) {
    const paid = signed(fill, valueOf(market, fill.amount, fill.price));
    const gain = signed(fill, valueOf(market, fill.amount, market.price)).minus(paid);
    const rate = fill.liquidity === 'MAKER' ? market.makerFee : market.takerFee;
    add(fill.feeAsset, (fill.feeAsset === settle ? paid.abs() : fill.amount).times(rate).neg());
    if (market.type === 'SPOT') add('BTC', signed(fill, fill.amount));
    add(settle, market.type === 'SPOT' ? paid.neg() : market.isInverse ? gain.neg() : gain);
  }
  for (const position of exchange.positions()) add(settle, position.unrealizedPnl.neg());
  for (const { asset, total, locked } of exchange.balances()) {
    expect(isNear(total, expected[asset])).toBe(true);
    if (market.type === 'SPOT') expect(locked.lte(total)).toBe(true);
  }
}

function expectLockedAsNeeded(exchange) {
  const market = exchange.market('M');
  const needed = { USD: ZERO, BTC: ZERO };
  const add = (asset, value) => (needed[asset] = needed[asset].plus(value));
  const settle = market.isInverse ? 'BTC' : 'USD';
  for (const leg of market.isHedged ? ['LONG', 'SHORT'] : [undefined]) {
    const { quantity, entryPrice } = exchange.position('M', leg);
    if (!quantity.eq(ZERO)) {
      add(settle, valueOf(market, quantity.abs(), entryPrice).div(market.leverage));
    }
    for (const side of { LONG: ['BUY'], SHORT: ['SELL'] }[leg] ?? ['BUY', 'SELL']) {
      const orders = exchange
        .openOrders()
        .filter((each) => each.side === side && each.positionSide === leg && !each.isReduceOnly);
      if (orders.length === 0) continue;
      const total = sum(orders.map(remainingOf));
      const opening = max(ZERO, total.minus(max(ZERO, signed({ side }, quantity).neg())));
      const worth = sum(orders.map((each) => valueOf(market, remainingOf(each), each.price)));
      const value = worth.times(opening).div(total);
      const fee = market.feeIn === 'QUOTE' ? value.times(market.takerFee) : ZERO;
      if (market.type === 'SPOT' && side === 'SELL') add('BTC', total);
      else add(settle, value.div(market.leverage).plus(fee));
    }
  }
  for (const { asset, locked } of exchange.balances()) {
    expect(isNear(locked, needed[asset])).toBe(true);
  }
}

function expectOrdersSound(exchange) {
  const faults = [...exchange.openOrders(), ...exchange.finishedOrders()].filter((order) => {
    const fills = exchange.fillsOf(order.id);
    return (
      order.filled.gt(order.amount) ||
      !order.filled.eq(sum(fills.map((fill) => fill.amount))) ||
      order.filled.eq(order.amount) !== (order.status === 'FILLED') ||
      (order.timeInForce === 'FOK' && order.status !== 'FILLED' && fills.length > 0) ||
      (order.isPostOnly && fills.some((fill) => fill.liquidity === 'TAKER')) ||
      (order.isReduceOnly && fills.some((fill) => !fill.closedAmount.eq(fill.amount)))
    );
  });
  expect(plain(faults)).toEqual([]);
  const { bid, ask } = exchange.bestQuotes('M');
  if (bid && ask) expect(bid.lt(ask)).toBe(true);
}

/** Replays the events against a plain list in order of arrival, which is searched for the best. */
function expectPriceTimePriority(queue, events) {
  for (const { kind, order, fill } of events) {
    if (kind === 'fill' && fill.liquidity === 'MAKER') {
      const rivals = [...queue.values()].filter((each) => each.side === fill.side);
      const [best] = rivals.sort((a, b) => signed(fill, b.price.minus(a.price)).cmp(ZERO));
      expect([fill.orderId, `${fill.price}`]).toEqual([best.id, `${best.price}`]);
    }
    if (kind === 'fill' && order.price) {
      expect(signed(fill, order.price.minus(fill.price)).gte(ZERO)).toBe(true);
    }
    if (kind !== 'order') continue;
    const before = queue.get(order.id);
    if (!before?.price.eq(order.price) || order.amount.gt(before.amount)) queue.delete(order.id);
    if (order.status === 'OPEN') queue.set(order.id, order);
    else queue.delete(order.id);
  }
}

function stateOf(exchange) {
  return {
    nextId: exchange.nextId,
    markets: exchange.markets(),
    balances: exchange.balances(),
    positions: exchange.positions(),
    orders: exchange.openOrders(),
    fills: exchange.fills(),
  };
}

const CONTRACT = { type: 'PERPETUAL', leverage: 3, contractSize: 2 };

describe.each([
  ['spot', {}],
  ['spot with fees in the received asset', { feeIn: 'RECEIVED' }],
  ['a linear contract', CONTRACT],
  ['an inverse contract', { ...CONTRACT, isInverse: true, contractSize: 200 }],
  ['hedge mode', { ...CONTRACT, isHedged: true }],
])('any run of operations on %s', (_, market) => {
  it('conserves funds, locks what is needed, never overfills and keeps priority', () => {
    const funds = { USD: 2000, BTC: 20 };
    const terms = { makerFee: -0.0001, takerFee: 0.001, volatility: 0.02, ...market };
    const seen = new Set();
    const property = fc.property(actions, (steps) => {
      const world = setUp(terms, { funds });
      const { exchange, events, time } = world;
      const queue = new Map();
      for (const step of steps) {
        time.nowMs++;
        exchange.expire();
        expectPriceTimePriority(queue, events.splice(0));
        const result = perform(world, step);
        if (result instanceof MatchRefusal) expect(events).toEqual([]);
        seen.add(result?.code);
        expectPriceTimePriority(queue, events.splice(0));
        expectLockedAsNeeded(exchange);
        expectFundsConserved(exchange, funds);
      }
      expectOrdersSound(exchange);
      for (const fill of exchange.fills()) seen.add(fill.liquidity);
      for (const order of exchange.finishedOrders()) seen.add(order.cancelReason);
      const restored = new Exchange({ state: stateOf(exchange) });
      expect(plain(stateOf(restored))).toEqual(plain(stateOf(exchange)));
    });
    fc.assert(property, { seed: 11, numRuns: 40 });
    const wanted = ['MAKER', 'TAKER', 'SELF_TRADE', 'EXPIRED', 'UNFILLED', 'INSUFFICIENT_FUNDS'];
    expect([...seen]).toEqual(expect.arrayContaining(wanted));
  });
});
