import type { Decimal } from '#domain';

export type MatchRefusalCode =
  | 'UNKNOWN_MARKET'
  | 'MARKET_EXISTS'
  | 'MARKET_CLOSED'
  /** Not above zero, or off the tick. */
  | 'INVALID_PRICE'
  /** Not above zero, or off the step. */
  | 'INVALID_AMOUNT'
  | 'BELOW_MIN_AMOUNT'
  | 'BELOW_MIN_NOTIONAL'
  /** Options that contradict each other or the market's type. */
  | 'INVALID_OPTIONS'
  | 'EXPIRE_TIME_PASSED'
  | 'DUPLICATE_CLIENT_ID'
  | 'WRONG_POSITION_SIDE'
  | 'NOTHING_TO_REDUCE'
  | 'WOULD_TAKE_LIQUIDITY'
  | 'INSUFFICIENT_FUNDS'
  | 'UNKNOWN_ORDER'
  | 'ORDER_FINISHED'
  | 'AMOUNT_ALREADY_FILLED'
  /** It has open orders or a position. */
  | 'MARKET_IN_USE';

interface Shortfall {
  readonly asset: string;
  readonly needed: Decimal;
  readonly available: Decimal;
}

/** Returned, never thrown. A refused operation changes nothing. */
export class MatchRefusal {
  constructor(
    readonly code: MatchRefusalCode,
    readonly message: string,
    /** Set for INSUFFICIENT_FUNDS. */
    readonly shortfall?: Shortfall,
  ) {}
}
