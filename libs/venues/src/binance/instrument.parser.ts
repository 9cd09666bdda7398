import { z } from 'zod';
import {
  commonAsset,
  type Decimal,
  decimal,
  type Instrument,
  type InstrumentType,
  ONE,
  symbolIdOf,
  ZERO,
} from '#domain';
import {
  blankable,
  optionalDecimal,
  optionalText,
  readWire,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { Category } from './binance-settings.schema.js';

/** A size of 0 switches a filter off, which leaves the precision of the asset. */
const FINEST = decimal('0.00000001');

const filterRow = z.object({
  filterType: wireText,
  tickSize: optionalDecimal,
  stepSize: optionalDecimal,
  minQty: optionalDecimal,
  // Spot has the first name, and futures the second.
  minNotional: optionalDecimal,
  notional: optionalDecimal,
});
type Filter = z.output<typeof filterRow>;

const symbolRow = z.object({
  symbol: wireText,
  status: wireText,
  baseAsset: wireText,
  quoteAsset: wireText,
  marginAsset: optionalText,
  deliveryDate: blankable(wireTimeMs),
  isSpotTradingAllowed: blankable(z.boolean()),
  filters: z.array(filterRow),
});

/** Undefined for a kind of contract that we do not trade. */
export function parseInstrument(
  raw: unknown,
  category: Category,
  exchangeId: string,
): Instrument | undefined {
  const type = category === 'spot' ? 'SPOT' : contractTypeOf(raw);
  if (type === undefined) return undefined;
  const row = readWire(symbolRow, raw);
  if (type === 'FUTURE' && !row.deliveryDate) throw new Error('deliveryDate is missing');
  const names = {
    type,
    base: commonAsset(row.baseAsset),
    quote: commonAsset(row.quoteAsset),
    // A perpetual has one too: the year 2100, or the time of its delisting.
    expiryMs: type === 'FUTURE' ? row.deliveryDate : undefined,
  } as const;
  return {
    symbolId: symbolIdOf(exchangeId, names),
    venueSymbol: row.symbol,
    ...names,
    venueBase: row.baseAsset,
    venueQuote: row.quoteAsset,
    settle: commonAsset(row.marginAsset ?? row.quoteAsset),
    isInverse: false,
    contractSize: ONE,
    ...gridOf(row.filters),
    isTrading: row.status === 'TRADING' && row.isSpotTradingAllowed !== false,
  };
}

function contractTypeOf(raw: unknown): InstrumentType | undefined {
  const name = textOf(memberOf(raw, 'contractType')) ?? '';
  if (name.includes('PERPETUAL')) return 'PERPETUAL';
  return /^(CURRENT|NEXT)_/.test(name) ? 'FUTURE' : undefined;
}

function gridOf(
  filters: Filter[],
): Pick<Instrument, 'tick' | 'step' | 'minAmount' | 'minNotional'> {
  const named = (name: string): Filter | undefined =>
    filters.find(({ filterType }) => filterType === name);
  const ifSet = (value?: Decimal): Decimal | undefined => (value?.gt(ZERO) ? value : undefined);
  const [price, lot] = [named('PRICE_FILTER'), named('LOT_SIZE')];
  if (!price?.tickSize || !lot?.stepSize) throw new Error('PRICE_FILTER or LOT_SIZE is missing');
  const value = named('NOTIONAL') ?? named('MIN_NOTIONAL');
  return {
    tick: ifSet(price.tickSize) ?? FINEST,
    step: ifSet(lot.stepSize) ?? FINEST,
    minAmount: ifSet(lot.minQty),
    minNotional: ifSet(value?.minNotional ?? value?.notional),
  };
}
