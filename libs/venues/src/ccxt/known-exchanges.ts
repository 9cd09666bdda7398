import { parseDecimal } from '#domain';
import { dig, type Market, type Params, type Row } from './ccxt-api.js';
import type { ExchangeRules } from './exchange-rules.js';
import {
  belowLowest,
  byBitstampOffset,
  byCursor,
  byDeribitOffset,
  byGatePage,
  byKrakenOffset,
  everyList,
} from './next-pages.js';

const MINUTE_MS = 60_000;
const NO_OPTION_MARKETS = { fetchMarkets: { types: ['spot', 'swap', 'future'] } };

function kindOf({ type, linear }: Market): Params {
  return type === 'spot' ? { type } : { type, subType: linear === true ? 'linear' : 'inverse' };
}

/** Bitstamp's `amount` is what is left of an open order, and it names no amount otherwise. */
function mendBitstampOrder(order: Row): Row {
  const figure = (name: string): ReturnType<typeof parseDecimal> =>
    parseDecimal(String(dig(order, 'info', name)));
  const [whole, left] = [figure('amount_at_create'), figure('amount')];
  if (whole === undefined || left === undefined) return order;
  return { ...order, amount: whole.toString(), filled: whole.minus(left).toString() };
}

/** ccxt turns the fee's sign as the older APIs need, but v5 shows a charge as positive already. */
function mendHtxTrade(trade: Row): Row {
  if (dig(trade, 'info', 'created_time') === undefined) return trade;
  const fee = { currency: dig(trade, 'fee', 'currency'), cost: dig(trade, 'info', 'trade_fee') };
  return { ...trade, fee };
}

const binance: ExchangeRules = {
  clientIdFormat: 'text',
  options: { fetchMargins: false, fetchOpenOrders: { warnWithoutSymbol: false } },
  marketOrders: 'all',
  ownFields: ['reduceOnly'],
  wallets: 'per-category',
  scopeOf: (market, kind) =>
    kind === 'ended' || kind === 'fills'
      ? undefined
      : { ...kindOf(market), ...(market.type === 'future' && { type: 'swap' }) },
  refusals: [[/"code":-5022\b|would immediately match/, 'WOULD_TAKE_LIQUIDITY']],
};

const bitget: ExchangeRules = {
  clientIdFormat: 'text',
  marketOrders: 'contracts',
  scopeOf(market) {
    if (market.type === 'spot') return { type: 'spot' };
    const productType = `${market.linear === true ? market.settle : 'COIN'}-FUTURES`;
    return { type: 'swap', productType };
  },
  nextPage: { open: belowLowest('orderId', 'idLessThan') },
};

const bitstamp: ExchangeRules = {
  clientIdFormat: 'text',
  optionParams: {
    IOC: { ioc_order: 'True' },
    FOK: { fok_order: 'True' },
    PO: { moc_order: 'True' },
  },
  marketOrders: 'all',
  nextPage: { fills: byBitstampOffset },
  endParamsOf: () => ({}),
  mendOrder: mendBitstampOrder,
};

const bybit: ExchangeRules = {
  clientIdFormat: 'text',
  options: {
    fetchOrder: { acknowledged: true },
    fetchMarkets: { types: ['spot', 'linear', 'inverse'] },
  },
  marketOrders: 'all',
  wallets: 'one',
  scopeOf: (market) => ({
    ...kindOf(market),
    ...(market.type !== 'spot' && { type: 'swap', settleCoin: market.settleId }),
  }),
  // ccxt asks for plain trades only, which hides liquidations.
  listParams: { fills: { execType: undefined } },
  isNoFill: (trade) => dig(trade, 'info', 'execType') === 'Funding',
  nextPage: { ...everyList(byCursor('nextPageCursor')), positions: byCursor('nextPageCursor') },
  crossedPostOnly: /EC_PostOnlyWillTakeLiquidity/,
  banMs: 600_000,
};

const coinbase: ExchangeRules = {
  clientIdFormat: 'uuid',
  clientIdParam: 'client_order_id',
  marketOrders: 'contracts',
  nextPage: everyList(byCursor('cursor')),
  refusals: [
    [/INSUFFICIENT_FUND/, 'INSUFFICIENT_FUNDS'],
    [/INVALID_LIMIT_PRICE_POST_ONLY/, 'WOULD_TAKE_LIQUIDITY'],
  ],
};

const deribit: ExchangeRules = {
  clientIdFormat: 'text',
  clientIdParam: 'label',
  marketOrders: 'all',
  wallets: 'one',
  hasUnitContracts: true,
  scopeOf: ({ settleId }) => (settleId === undefined ? undefined : { currency: settleId }),
  listParams: { ended: { include_unfilled: true, include_old: true } },
  nextPage: { open: () => undefined, ended: byDeribitOffset },
  // Trades need an end, and orders take none.
  endParamsOf: (kind, endMs, nowMs) =>
    kind === 'fills' ? { end_timestamp: endMs ?? Math.floor(nowMs) + 60 * MINUTE_MS } : {},
  // Orders move there after 30 minutes, and trades after 24 hours.
  archive: {
    params: { historical: true },
    afterMs: { ended: 25 * MINUTE_MS, fills: 23 * 60 * MINUTE_MS },
  },
  mendOrder: (order) => ({ ...order, clientOrderId: dig(order, 'info', 'label') }),
};

const gate: ExchangeRules = {
  clientIdFormat: 'gate',
  options: NO_OPTION_MARKETS,
  marketOrders: 'contracts',
  scopeOf: ({ type, settleId }) => (type === 'spot' ? { type } : { type, settle: settleId }),
  nextPage: { open: byGatePage, ended: byGatePage },
  // ccxt cuts the end down to a whole second, which would lose the rest of that second.
  endParamsOf: (_, endMs) => (endMs === undefined ? {} : { until: endMs + 999 }),
  crossedPostOnly: /"finish_as":"poc"/,
};

const htx: ExchangeRules = {
  clientIdFormat: 'digits',
  marketOrders: 'contracts',
  scopeOf: kindOf,
  // The inverse lists take no size and state none, so HTX's usual default counts as full.
  pageSizes: { linear: { fills: 100 }, inverse: { fills: 20, ended: 20 } },
  mendTrade: mendHtxTrade,
};

const kraken: ExchangeRules = {
  clientIdFormat: 'text',
  marketOrders: 'all',
  nextPage: { ended: byKrakenOffset, fills: byKrakenOffset },
  // Its lowest tier saves up 15 calls, and earns one in 3 seconds.
  burstMs: 30_000,
};

const okx: ExchangeRules = {
  clientIdFormat: 'text',
  marketOrders: 'all',
  wallets: 'one',
  options: NO_OPTION_MARKETS,
  isSandboxDemo: true,
  ownFields: ['reduceOnly'],
  refusals: [[/"sCode":"51(169|170|205)"/, 'VENUE_REFUSED'], [/"sCode":"51016"/]],
  forced: /"subType":"(10[0-7]|12[5-8])"/,
  scopeOf: ({ type }, kind) => (kind === 'open' || kind === 'positions' ? {} : { type }),
  crossedPostOnly: /"cancelSource":"31"/,
  nextPage: {
    ...everyList(belowLowest('ordId', 'after')),
    fills: belowLowest('billId', 'after'),
  },
};

const KNOWN = new Map<string, ExchangeRules>(
  Object.entries({
    binance,
    binancecoinm: binance,
    binanceus: binance,
    binanceusdm: binance,
    bybit,
    bybiteu: bybit,
    bybitid: bybit,
    okx,
    okxus: okx,
    myokx: okx,
    bitget,
    bitstamp,
    coinbase,
    deribit,
    gate,
    gateeu: gate,
    htx,
    kraken,
    // Else ccxt names itself as the account's referrer.
    hyperliquid: { clientIdFormat: 'hex', options: { refSet: true } },
  }),
);

export function rulesOf(exchangeId: string): ExchangeRules {
  return KNOWN.get(exchangeId) ?? {};
}
