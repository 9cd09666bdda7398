import type { Decimal, Exposure, PositionSide } from '#domain';
import type { Market } from './market.js';
import type { MatchFill, MatchOrder } from './order.js';

export interface MatchBalance {
  readonly asset: string;
  /** Without unrealised profit and loss. Losses can take it below zero. */
  readonly total: Decimal;
  /** Held for open orders and positions. */
  readonly locked: Decimal;
}

interface HeldPosition extends Exposure {
  readonly symbol: string;
  readonly positionSide?: PositionSide;
  /** Before fees, since the position was last opened. */
  readonly realizedPnl: Decimal;
}

export interface MatchPosition extends HeldPosition {
  readonly markPrice: Decimal;
  readonly unrealizedPnl: Decimal;
  readonly leverage: Decimal;
  /** Locked for the position itself, and for its leg's open orders. */
  readonly margin: Decimal;
  readonly orderMargin: Decimal;
}

export interface BestQuotes {
  /** Absent when that side is empty. */
  readonly bid?: Decimal;
  readonly ask?: Decimal;
}

/** The time of the newest entry dropped from each history. Everything later is still there. */
export interface HistoryHorizon {
  readonly ordersMs?: number;
  readonly fillsMs?: number;
}

/** Within one operation an order's fills come before the order; balances and positions end it. */
export type MatchEvent =
  /** `order` is as this fill left it. */
  | { readonly kind: 'fill'; readonly fill: MatchFill; readonly order: MatchOrder }
  | { readonly kind: 'order'; readonly order: MatchOrder }
  /** Only the rows that changed. A closed position has quantity 0. */
  | { readonly kind: 'balances'; readonly balances: readonly MatchBalance[] }
  | { readonly kind: 'positions'; readonly positions: readonly MatchPosition[] }
  /** Its price or terms changed. A new price alone yields no `positions` event. */
  | { readonly kind: 'market'; readonly market: Market }
  /** Dropped from the bounded history. */
  | { readonly kind: 'forgotten'; readonly what: 'order' | 'fill'; readonly id: string };

/** All that an exchange needs to carry on. Locked funds follow from it. */
export interface ExchangeState {
  readonly nextId: bigint;
  readonly horizon: HistoryHorizon;
  readonly markets: readonly Market[];
  readonly balances: readonly Omit<MatchBalance, 'locked'>[];
  readonly positions: readonly HeldPosition[];
  /** Open and finished, in any order. */
  readonly orders: readonly MatchOrder[];
  readonly fills: readonly MatchFill[];
}

export interface ExchangeOptions {
  readonly nowMs: () => number;
  /** Uniform in [0, 1). */
  readonly random: () => number;
  /** Called once for each operation that changed something, just before it returns. */
  readonly onEvents: (events: readonly MatchEvent[]) => void;
  /** How many finished orders, and how many fills, are kept. 10,000 by default. */
  readonly historyLimit?: number;
  readonly state?: Partial<ExchangeState>;
}
