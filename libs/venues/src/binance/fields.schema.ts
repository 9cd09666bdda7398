import { z } from 'zod';
import type { PositionSide } from '#domain';
import { blankable, readWire, wireText } from '../shared/wire-fields.js';

export const idField = wireText.refine((text) => /^\d{1,20}$/.test(text), 'is not an id');

export const legField = blankable(z.enum(['BOTH', 'LONG', 'SHORT'])).transform(
  (side): PositionSide | undefined => (side === 'BOTH' ? undefined : side),
);

const listSchema = z.array(z.unknown());
const symbolRow = z.object({ symbol: wireText });

export function rowsOf(answer: unknown): unknown[] {
  return readWire(listSchema, answer);
}

export function symbolOf(row: unknown): string {
  return readWire(symbolRow, row).symbol;
}

/** Liquidation and deleveraging show only in the client id that Binance makes up. */
export function isForced(clientOrderId: string | undefined): boolean {
  return /^(autoclose-|adl_autoclose)/.test(clientOrderId ?? '');
}

/** Binance's own orders can share one client id, which must not make them one order. */
export function clientIdOf(clientOrderId: string | undefined): string | undefined {
  return /^([a-z]+_)?autoclose/.test(clientOrderId ?? '') ? undefined : clientOrderId;
}
