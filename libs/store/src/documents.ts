import {
  type Decimal,
  decimal,
  type Instrument,
  type Order,
  type Position,
  type SourcedBalance,
} from '#domain';
import type { Expectation } from '#engine';

// Documents are the domain's own objects as JSON, with decimals as strings. Their field names are
// therefore part of the stored format: renaming one takes a migration.

export type Stored<Value> = Value extends Decimal
  ? string
  : Value extends object
    ? { [Field in keyof Value]: Stored<Value[Field]> }
    : Value;

/** Fills are stored once, in their own table. */
export type OrderDocument = Stored<Omit<Order, 'fills'>> & { readonly fillCount: number };

export function optional(text: string | null | undefined): Decimal | undefined {
  return text === undefined || text === null ? undefined : decimal(text);
}

export function documentOf(order: Order): object {
  return { fillCount: order.fills.length, ...order, fills: undefined };
}

export function balanceOf(stored: Stored<SourcedBalance>): SourcedBalance {
  const { total, locked, rateUsd } = stored;
  return { ...stored, total: decimal(total), locked: decimal(locked), rateUsd: optional(rateUsd) };
}

export function positionOf(stored: Stored<Position>): Position {
  return {
    ...stored,
    quantity: decimal(stored.quantity),
    entryPrice: decimal(stored.entryPrice),
    unrealizedPnl: optional(stored.unrealizedPnl),
    leverage: optional(stored.leverage),
    liquidationPrice: optional(stored.liquidationPrice),
  };
}

export function expectationOf(stored: Stored<Expectation>): Expectation {
  return { ...stored, amount: optional(stored.amount), entryPrice: optional(stored.entryPrice) };
}

export function instrumentOf(stored: Stored<Instrument>): Instrument {
  return {
    ...stored,
    contractSize: decimal(stored.contractSize),
    tick: decimal(stored.tick),
    step: decimal(stored.step),
    minAmount: optional(stored.minAmount),
    minNotional: optional(stored.minNotional),
  };
}
