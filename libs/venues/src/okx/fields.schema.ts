import { z } from 'zod';
import { type Decimal, type PositionSide, type Side, ZERO } from '#domain';
import { optionalDecimal, optionalText } from '../shared/wire-fields.js';

const LEGS = new Map<unknown, PositionSide>([
  ['long', 'LONG'],
  ['short', 'SHORT'],
]);

/** OKX says "no price" with a blank, a 0 or a -1. */
export const priceField = optionalDecimal.transform((price): Decimal | undefined =>
  price?.gt(ZERO) === true ? price : undefined,
);

export const sideField = z
  .enum(['buy', 'sell'])
  .transform((side): Side => (side === 'buy' ? 'BUY' : 'SELL'));

export const legField = optionalText.transform((posSide) => LEGS.get(posSide));

export const flagField = z
  .unknown()
  .optional()
  .transform((flag) => flag === true || flag === 'true');
