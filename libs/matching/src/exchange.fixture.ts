import { decimal } from '#domain';
import { Exchange, MatchRefusal, seededRandom } from './index.js';

const DECIMAL_FIELDS = new Set(
  'tick step price amount contractSize minAmount minNotional makerFee takerFee leverage volatility'.split(
    ' ',
  ),
);

/** Lets a spec write its decimals as plain numbers. */
function withDecimals(fields) {
  const convert = ([key, value]) => {
    if (key === 'depth') return [key, withDecimals(value)];
    return [key, DECIMAL_FIELDS.has(key) && value !== undefined ? decimal(String(value)) : value];
  };
  return Object.fromEntries(Object.entries(fields).map(convert));
}

/** Decimals and ids as text, and no undefined fields. */
export function plain(value) {
  return JSON.parse(
    JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each)),
  );
}

export function accepted(result) {
  if (result instanceof MatchRefusal) throw new Error(`${result.code}: ${result.message}`);
  return result;
}

/** One market, M, quoting 99 and 101 with three levels of 5 on each side. */
export function setUp(market = {}, { funds = { USD: 10000, BTC: 100 }, ...options } = {}) {
  const time = { nowMs: 1000 };
  const events = [];
  const exchange = new Exchange({
    nowMs: () => time.nowMs,
    random: seededRandom(1),
    onEvents: (batch) => batch.forEach((event) => events.push(event)),
    ...options,
  });
  const terms = { symbol: 'M', type: 'SPOT', base: 'BTC', quote: 'USD', tick: 1, step: 0.1 };
  const depth = { levels: 3, amount: 5 };
  exchange.addMarket(withDecimals({ ...terms, price: 100, depth, ...market }));
  for (const [asset, total] of Object.entries(funds)) exchange.deposit(asset, decimal(`${total}`));
  events.length = 0;
  const place = (side) => (amount, price, extra) =>
    exchange.place(withDecimals({ symbol: 'M', side, amount, price, ...extra }));
  return {
    exchange,
    events,
    time,
    buy: place('BUY'),
    sell: place('SELL'),
    trade: (side, price, amount) =>
      exchange.trade('M', side, decimal(`${price}`), decimal(`${amount}`)),
    setPrice: (price) => accepted(exchange.setPrice('M', decimal(`${price}`))),
    amend: (order, change) => exchange.amend(order.id, withDecimals(change)),
    latest: (order) => plain(exchange.order(order.id)),
    balance: (asset) => plain(exchange.balance(asset)),
    position: (side) => plain(exchange.position('M', side)),
    lots: () => exchange.fills().map((fill) => `${fill.amount}@${fill.price}`),
  };
}
