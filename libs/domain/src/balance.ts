import type { Decimal } from './decimal.js';

export interface Balance {
  /** The common name. */
  readonly asset: string;
  readonly venueAsset: string;
  /** Without unrealised profit and loss. Negative when borrowed. */
  readonly total: Decimal;
  /** Held for open orders and margin. The rest of `total` is available. */
  readonly locked: Decimal;
  readonly rateUsd?: Decimal;
}

/** BALANCE_MANAGER marks our own estimate, which the exchange's next figure replaces. */
type BalanceSource = 'INITIALIZATION' | 'BALANCE_MANAGER' | 'EXCHANGE';

export interface SourcedBalance extends Balance {
  readonly source: BalanceSource;
}
