import Big from 'big.js';

/** An exact decimal. Sums and products never round; a quotient keeps 18 places. */
export type Decimal = Big;

const Exact = Big();
Exact.DP = 18;
Exact.RM = Big.roundHalfEven;
// A float can neither come in nor be taken out by accident.
Exact.strict = true;
// toString and toJSON never use an exponent, which venues refuse.
Exact.NE = -1e6;
Exact.PE = 1e6;

const DECIMAL_TEXT = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;
/** Bounds the work that one number can cause: 1e999 would be a thousand digits. */
const MAX_TEXT_LENGTH = 100;
const MAX_EXPONENT = 40;

export const ZERO: Decimal = new Exact('0');
export const ONE: Decimal = new Exact('1');
const FLOAT_NOISE = new Exact('1e-12');

/** For trusted text. Throws on anything but a decimal. */
export function decimal(value: string | bigint): Decimal {
  // A stored book is mostly zeros, and they can all be one.
  return value === '0' ? ZERO : new Exact(value.toString());
}

/** For text from outside. */
export function parseDecimal(text: string): Decimal | undefined {
  if (text.length > MAX_TEXT_LENGTH || !DECIMAL_TEXT.test(text)) return undefined;
  const value = new Exact(text.startsWith('+') ? text.slice(1) : text);
  return Math.abs(value.e) > MAX_EXPONENT ? undefined : value;
}

export function isDecimal(value: unknown): value is Decimal {
  return value instanceof Exact;
}

export function min(a: Decimal, b: Decimal): Decimal {
  return a.lte(b) ? a : b;
}

export function max(a: Decimal, b: Decimal): Decimal {
  return a.gte(b) ? a : b;
}

export function sum(values: Iterable<Decimal>): Decimal {
  let total = ZERO;
  for (const value of values) total = total.plus(value);
  return total;
}

/** The largest multiple of `increment` that does not pass a positive `value`. */
export function floorTo(value: Decimal, increment: Decimal): Decimal {
  return value.minus(value.mod(increment));
}

export function nearestMultiple(value: Decimal, increment: Decimal): Decimal {
  return floorTo(value.plus(increment.times('0.5')), increment);
}

type Snapped =
  | { readonly isOnGrid: true; readonly value: Decimal }
  | { readonly isOnGrid: false; readonly below: Decimal; readonly above: Decimal };

/** Forgives float noise, as in 0.30000000000000004, and rounds nothing else. */
export function snapTo(value: Decimal, increment: Decimal): Snapped {
  const excess = value.mod(increment);
  if (excess.eq(ZERO)) return { isOnGrid: true, value };
  const below = value.minus(excess);
  const above = below.plus(increment);
  const nearest = excess.lt(above.minus(value)) ? below : above;
  return nearest.minus(value).abs().lte(value.times(FLOAT_NOISE))
    ? { isOnGrid: true, value: nearest }
    : { isOnGrid: false, below, above };
}
