import { z } from 'zod';
import type { PositionSide, Side } from '#domain';
import { optionalText } from '../shared/wire-fields.js';

const LEGS: Readonly<Record<string, PositionSide>> = { 1: 'LONG', 2: 'SHORT' };
const FORCED_CREATE_TYPES = new Set([
  'CreateByLiq',
  'CreateByTakeOver_PassThrough',
  'CreateByAdl_PassThrough',
]);

export const sideField = z
  .enum(['Buy', 'Sell'])
  .transform((side): Side => (side === 'Buy' ? 'BUY' : 'SELL'));

export const legField = optionalText.transform((index) => LEGS[index ?? '0']);

/** Whether liquidation or deleveraging made the order. */
export function isForced(createType: string | undefined): boolean {
  return createType !== undefined && FORCED_CREATE_TYPES.has(createType);
}
