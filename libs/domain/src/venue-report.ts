import type { Decimal } from './decimal.js';
import type { Fill } from './fill.js';
import type { OrderTerms, Origin, PositionSide, Side } from './order.js';
import type { Refusal } from './refusal.js';

/** How a venue names an order. Its order ids need only be unique within an instrument. */
export interface VenueOrderIds {
  readonly symbolId: string;
  readonly venueOrderId: string;
  /** Absent when the message carries none. */
  readonly venueClientId?: string;
}

export function venueKeyOf({ symbolId, venueOrderId }: VenueOrderIds): string {
  return `${symbolId} ${venueOrderId}`;
}

/** An expired order is CANCELED; a post-only order that would have crossed is REJECTED. */
export type VenueOrderState = 'OPEN' | 'FILLED' | 'CANCELED' | 'REJECTED';

/** An order as the venue saw it at one moment. Reports may come late, twice or out of order. */
export interface VenueOrderReport extends VenueOrderIds, OrderTerms {
  readonly state: VenueOrderState;
  /** The running total. */
  readonly filled: Decimal;
  readonly averagePrice?: Decimal;
  /** When it last changed, on the venue's clock. */
  readonly timeMs: number;
  /** Why the venue rejected or cancelled it, if it was not asked to. */
  readonly reason?: Refusal;
  /** Set for the venue's own orders: liquidation and deleveraging. */
  readonly origin?: Extract<Origin, 'LIQUIDATION'>;
}

export interface VenueFillReport extends VenueOrderIds, Fill {
  readonly side: Side;
  readonly positionSide?: PositionSide;
  /** What the venue says this fill realised, before fees, in the settle asset. */
  readonly realizedPnl?: Decimal;
  readonly origin?: Extract<Origin, 'LIQUIDATION'>;
}
