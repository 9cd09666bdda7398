import { z } from 'zod';
import { type Instrument, ZERO } from '#domain';
import type { VenueEvent } from '#engine';
import { describeError } from '../shared/delivery.js';
import { readWire, wireDecimal, wireText, wireTimeMs } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import { parseFuturesHolding, parsePosition, parseSpotHolding } from './account.parser.js';
import type { BinanceMarkets } from './binance-markets.js';
import type { Category } from './binance-settings.schema.js';
import type { BinanceWallets } from './binance-wallets.js';
import { rowsOf } from './fields.schema.js';
import { parseFill } from './fill.parser.js';
import { parseAlgoOrder, parseOrder } from './order.parser.js';

// A stream says in letters what REST says in words. Renamed, its rows go through the same parsers.
type Names = Readonly<Record<string, string>>;
const TERMS = { side: 'S', type: 'o', timeInForce: 'f', price: 'p' };
const FUTURES_TERMS = { positionSide: 'ps', reduceOnly: 'R', closePosition: 'cp' };
const ORDER = { ...TERMS, orderId: 'i', status: 'X', origQty: 'q', executedQty: 'z' };
const FILL = { id: 't', orderId: 'i', side: 'S', maker: 'm', price: 'L', qty: 'l', time: 'T' };
const FEE = { commission: 'n', commissionAsset: 'N' };
const ORDERS = {
  spot: { ...ORDER, updateTime: 'T', cummulativeQuoteQty: 'Z', expiryReason: 'eR' },
  usdm: { ...ORDER, ...FUTURES_TERMS, updateTime: 'T', avgPrice: 'ap', goodTillDate: 'gtd' },
};
const FILLS = {
  spot: { ...FILL, ...FEE },
  usdm: { ...FILL, ...FEE, positionSide: 'ps', realizedPnl: 'rp' },
};
const ALGO = {
  ...TERMS,
  ...FUTURES_TERMS,
  goodTillDate: 'gtd',
  algoId: 'aid',
  algoStatus: 'X',
  quantity: 'q',
  actualOrderId: 'ai',
};
const POSITION = {
  positionSide: 'ps',
  positionAmt: 'pa',
  entryPrice: 'ep',
  unRealizedProfit: 'up',
  isolatedWallet: 'iw',
};
const SPOT_HOLDING = { asset: 'a', free: 'f', locked: 'l' };
const FUTURES_HOLDING = { asset: 'a', walletBalance: 'wb' };

const ENDINGS = new Set<unknown>(['serverShutdown', 'eventStreamTerminated', 'listenKeyExpired']);
const namedRow = z.object({ s: wireText });
const lastTradeRow = z.object({ l: wireDecimal });

interface PushParts {
  readonly markets: BinanceMarkets;
  readonly wallets: Pick<BinanceWallets, 'hear'>;
}

/** Whether the socket says that it is about to close, or to fall silent. */
export function isEnding(message: unknown): boolean {
  return ENDINGS.has(memberOf(unwrapped(message), 'e'));
}

/** The events in one message of either user data stream. Never throws. */
export function eventsOfPush(message: unknown, parts: PushParts): VenueEvent[] {
  if (message === undefined) return [unreadable('it is not JSON')];
  return guarded(() => eventsOf(unwrapped(message), parts));
}

function eventsOf(event: unknown, parts: PushParts): VenueEvent[] {
  switch (memberOf(event, 'e')) {
    case 'executionReport':
      return orderEvents(event, 'spot', parts);
    case 'ORDER_TRADE_UPDATE':
      return orderEvents(memberOf(event, 'o'), 'usdm', parts);
    case 'ALGO_UPDATE': {
      const row = memberOf(event, 'o');
      const order = { ...renamed(row, ALGO), updateTime: memberOf(event, 'T') };
      return [{ kind: 'order', report: parseAlgoOrder(order, marketOf(row, 'usdm', parts)) }];
    }
    case 'outboundAccountPosition': {
      const rows = rowsOf(memberOf(event, 'B')).map((row) => renamed(row, SPOT_HOLDING));
      return parts.wallets.hear('spot', rows.map(parseSpotHolding), timeOf(event, 'u'));
    }
    case 'ACCOUNT_UPDATE':
      return futuresAccountEvents(memberOf(event, 'a'), timeOf(event, 'T'), parts);
    default:
      // Late answers, and events such as TRADE_LITE and balanceUpdate that repeat the ones above.
      return [];
  }
}

/** The fill comes first, so that no report shows an amount whose trade is still to come. */
function orderEvents(row: unknown, category: Category, parts: PushParts): VenueEvent[] {
  const instrument = marketOf(row, category, parts);
  // On spot, a cancel puts its own client id in `c` and moves the order's to `C`.
  const ids = { clientOrderId: memberOf(row, 'C') || memberOf(row, 'c') };
  const report = parseOrder({ ...renamed(row, ORDERS[category]), ...ids }, instrument);
  const isTrade = /^(TRADE|CALCULATED)$/.test(String(memberOf(row, 'x')));
  const fills = guarded(() => {
    if (!isTrade || readWire(lastTradeRow, row).l.eq(ZERO)) return [];
    const fill = parseFill({ ...renamed(row, FILLS[category]), ...ids }, instrument);
    return [{ kind: 'fill', report: fill }];
  });
  return [...fills, { kind: 'order', report }];
}

function futuresAccountEvents(update: unknown, asOfMs: number, parts: PushParts): VenueEvent[] {
  const rows = rowsOf(memberOf(update, 'B') ?? []).map((row) => renamed(row, FUTURES_HOLDING));
  const positionEvents = rowsOf(memberOf(update, 'P') ?? []).flatMap((row) =>
    guarded(() => {
      const position = parsePosition(renamed(row, POSITION), marketOf(row, 'usdm', parts), row);
      // Binance also sends empty rows for the mode that the account is not in.
      const isOfMode = parts.markets.isHedgeMode === (position.positionSide !== undefined);
      if (!isOfMode && position.quantity.eq(ZERO)) return [];
      return [{ kind: 'positions', positions: [position], asOfMs }];
    }),
  );
  return [...parts.wallets.hear('usdm', rows.map(parseFuturesHolding), asOfMs), ...positionEvents];
}

function unwrapped(message: unknown): unknown {
  return memberOf(message, 'event') ?? message;
}

function renamed(row: unknown, names: Names): object {
  return Object.fromEntries(Object.entries(names).map(([word, key]) => [word, memberOf(row, key)]));
}

function timeOf(event: unknown, key: string): number {
  return readWire(wireTimeMs, memberOf(event, key));
}

function marketOf(row: unknown, category: Category, { markets }: PushParts): Instrument {
  const { s: symbol } = readWire(namedRow, row);
  const instrument = markets.find(category, symbol);
  // Likely a new listing, which the engine should hear of.
  if (instrument === undefined) throw new Error(`${category} ${symbol} is not in the catalog`);
  return instrument;
}

function guarded(read: () => VenueEvent[]): VenueEvent[] {
  try {
    return read();
  } catch (error) {
    return [unreadable(describeError(error))];
  }
}

function unreadable(cause: string): VenueEvent {
  return { kind: 'unreadable', reason: `A message from Binance cannot be read: ${cause}` };
}
