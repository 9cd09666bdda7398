import type { HttpRequest } from '../shared/http-transport.js';
import type { Lane } from '../shared/pacer.js';
import type { Category } from './binance-settings.schema.js';

export interface Endpoint {
  readonly category: Category;
  readonly method: HttpRequest['method'];
  readonly path: string;
  /** What it costs of the IP address's allowance, as we call it. */
  readonly weight: number;
  /** `order` also counts against the account's limit on orders. */
  readonly priority: Lane['priority'];
  /** `key` needs the API key but no signature. */
  readonly access: 'public' | 'key' | 'signed';
  /** The same request on the WebSocket API. */
  readonly socketMethod?: string;
}

function on(category: Category, root: string) {
  return (
    method: Endpoint['method'],
    path: string,
    weight: number,
    rest: Partial<Pick<Endpoint, 'priority' | 'access' | 'socketMethod'>> = {},
  ): Endpoint => ({
    category,
    method,
    path: root + path,
    weight,
    priority: 'read',
    access: 'signed',
    ...rest,
  });
}

const [spot, usdm] = [on('spot', '/api/v3/'), on('usdm', '/fapi/')];
const PUBLIC = { access: 'public' } as const;
const order = (socketMethod: string) => ({ priority: 'order', socketMethod }) as const;
const cancel = (socketMethod?: string) => ({ priority: 'cancel', socketMethod }) as const;

export const ENDPOINTS = {
  spot: {
    time: spot('GET', 'time', 1, PUBLIC),
    instruments: spot('GET', 'exchangeInfo', 20, PUBLIC),
    quotes: spot('GET', 'ticker/bookTicker', 4, PUBLIC),
    place: spot('POST', 'order', 1, order('order.place')),
    amend: spot('PUT', 'order/amend/keepPriority', 4, order('order.amend.keepPriority')),
    cancel: spot('DELETE', 'order', 1, cancel('order.cancel')),
    cancelAll: spot('DELETE', 'openOrders', 1, cancel()),
    order: spot('GET', 'order', 4),
    openOrders: spot('GET', 'openOrders', 80),
    allOrders: spot('GET', 'allOrders', 20),
    trades: spot('GET', 'myTrades', 20),
    orderTrades: spot('GET', 'myTrades', 5),
    account: spot('GET', 'account', 20),
    /** Only ever sent on the socket that is to carry the stream. */
    subscribe: spot('POST', 'userDataStream', 2, {
      socketMethod: 'userDataStream.subscribe.signature',
    }),
  },
  usdm: {
    time: usdm('GET', 'v1/time', 1, PUBLIC),
    instruments: usdm('GET', 'v1/exchangeInfo', 1, PUBLIC),
    quotes: usdm('GET', 'v1/ticker/bookTicker', 5, PUBLIC),
    place: usdm('POST', 'v1/order', 0, order('order.place')),
    amend: usdm('PUT', 'v1/order', 0, order('order.modify')),
    cancel: usdm('DELETE', 'v1/order', 1, cancel('order.cancel')),
    cancelAll: usdm('DELETE', 'v1/allOpenOrders', 1, cancel()),
    order: usdm('GET', 'v1/order', 1),
    openOrders: usdm('GET', 'v1/openOrders', 40),
    allOrders: usdm('GET', 'v1/allOrders', 5),
    trades: usdm('GET', 'v1/userTrades', 5),
    orderTrades: usdm('GET', 'v1/userTrades', 5),
    account: usdm('GET', 'v3/account', 5),
    positions: usdm('GET', 'v3/positionRisk', 5),
    positionMode: usdm('GET', 'v1/positionSide/dual', 30),
    forcedOrders: usdm('GET', 'v1/forceOrders', 20),
    income: usdm('GET', 'v1/income', 30),
    openListenKey: usdm('POST', 'v1/listenKey', 1, { access: 'key' }),
    extendListenKey: usdm('PUT', 'v1/listenKey', 1, { access: 'key' }),
  },
  /** Conditional orders on futures, which the endpoints above know nothing of. */
  algo: {
    cancel: usdm('DELETE', 'v1/algoOrder', 1, cancel()),
    cancelAll: usdm('DELETE', 'v1/algoOpenOrders', 1, cancel()),
    order: usdm('GET', 'v1/algoOrder', 1),
    openOrders: usdm('GET', 'v1/openAlgoOrders', 40),
    allOrders: usdm('GET', 'v1/allAlgoOrders', 5),
  },
} as const;
