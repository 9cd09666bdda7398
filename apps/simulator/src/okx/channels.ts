import { type JsonObject, textOf } from '../core/json.js';
import type { ListedMarket, Update } from '../core/records.js';
import type { WireContext } from '../core/simulated-venue.js';
import type { Connection } from '../core/socket-hub.js';
import { accountRow, positionRow } from './account.rows.js';
import { tradingMarkets } from './market-reads.js';
import { bookRow, tickerRow } from './market.rows.js';
import { isSelected, type MarketFilter } from './markets.js';
import { orderPushRow } from './order.rows.js';

export const BUSINESS_PATH = '/ws/v5/business';
const BUSINESS_CHANNELS = ['orders-algo', 'algo-advance'];
const PRIVATE_CHANNELS = ['orders', 'positions', 'account'];
const PUBLIC_CHANNELS = ['bbo-tbt', 'books5', 'tickers'];
const INSTRUMENT_TYPES = ['ANY', 'SPOT', 'MARGIN', 'SWAP', 'FUTURES', 'OPTION'];

export interface Channel extends MarketFilter {
  readonly channel: string;
}

export function topicOf({ channel, instType, instId }: Channel): string {
  return [channel, instType, instId].join(' ');
}

/** Undefined if this connection has no such channel. */
export function channelOf(
  context: WireContext,
  { kind, path }: Connection,
  arg: JsonObject,
): Channel | undefined {
  const [channel = '', instType = '', instId] = [arg.channel, arg.instType, arg.instId].map(textOf);
  if (instId !== undefined && tradingMarkets(context, { instId }).length !== 1) return undefined;
  if (kind === 'public') {
    return PUBLIC_CHANNELS.includes(channel) && instId !== undefined
      ? { channel, instId }
      : undefined;
  }
  if (!(path === BUSINESS_PATH ? BUSINESS_CHANNELS : PRIVATE_CHANNELS).includes(channel))
    return undefined;
  if (channel === 'account') return { channel };
  return INSTRUMENT_TYPES.includes(instType) ? { channel, instType, instId } : undefined;
}

/** Every channel but those of orders begins with a snapshot. */
export function greet(context: WireContext, connection: Connection, arg: Channel): void {
  if (arg.channel === 'orders' || connection.path === BUSINESS_PATH) return;
  const push = (message: object): void =>
    context.hub.push(connection, JSON.stringify({ arg, ...message }));
  if (connection.kind === 'public') {
    return push({ data: tradingMarkets(context, arg).map((each) => priceRow(context, each, arg)) });
  }
  const { truth } = context.floor.account(connection.account ?? 0);
  const positions = truth.openPositions().filter(({ market }) => isSelected(market, arg));
  const data =
    arg.channel === 'account'
      ? [accountRow(context, truth, truth.heldAssets())]
      : positions.map((position) => positionRow(context, position));
  push({ eventType: 'snapshot', curPage: 1, lastPage: true, data });
}

export function publishPrice(context: WireContext, market: ListedMarket): void {
  if (!context.floor.quote(market).isTrading) return;
  for (const channel of PUBLIC_CHANNELS) {
    const arg = { channel, instId: market.venueSymbol };
    publish(context, arg, undefined, () => ({ data: [priceRow(context, market, arg)] }));
  }
}

/** A fill has no message of its own: it rides on the one about its order. */
export function publishUpdate(context: WireContext, update: Update): void {
  const { account, orders } = update;
  const inMarket = (channel: string, market: ListedMarket, message: () => object): void =>
    publishInMarket(context, { channel, account, market }, message);
  const fills = update.executions.filter((execution) => execution.kind === 'fill');
  const told = new Set(fills.map(({ order }) => order.venueId));
  const untold = orders.filter((order) => order.status === 'CANCELED' || !told.has(order.venueId));
  for (const fill of fills) {
    inMarket('orders', fill.market, () => ({ data: [orderPushRow(fill.order, fill)] }));
  }
  for (const order of untold) {
    inMarket('orders', order.market, () => ({ data: [orderPushRow(order)] }));
  }

  const changed = (row: object): object => ({ eventType: 'event_update', data: [row] });
  for (const position of update.positions) {
    inMarket('positions', position.market, () => changed(positionRow(context, position)));
  }
  const assets = update.balances.map(({ asset }) => asset);
  if (assets.length === 0) return;
  const { truth } = context.floor.account(account);
  publish(context, { channel: 'account' }, account, () =>
    changed({ ...accountRow(context, truth, assets), uTime: String(update.timeMs) }),
  );
}

export function publishInMarket(
  context: WireContext,
  { channel, account, market }: { channel: string; account: number; market: ListedMarket },
  message: () => object,
): void {
  for (const instType of ['ANY', market.segment]) {
    for (const instId of [undefined, market.venueSymbol]) {
      publish(context, { channel, instType, instId }, account, message);
    }
  }
}

function publish(
  { hub }: WireContext,
  arg: Channel,
  account: number | undefined,
  message: () => object,
): void {
  const listeners = hub
    .subscribers(topicOf(arg))
    .filter((listener) => account === undefined || listener.account === account);
  if (listeners.length === 0) return;
  const text = JSON.stringify({ arg, ...message() });
  for (const listener of listeners) hub.push(listener, text);
}

function priceRow(
  { floor, clock }: WireContext,
  market: ListedMarket,
  { channel }: Channel,
): object {
  const quote = floor.quote(market);
  if (channel === 'tickers') return tickerRow(market, quote, clock.nowMs());
  return { ...bookRow(quote, clock.nowMs()), seqId: floor.nextSequence() };
}
