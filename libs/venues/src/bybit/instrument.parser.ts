import { z } from 'zod';
import { commonAsset, type Instrument, type InstrumentType, ONE, symbolIdOf } from '#domain';
import {
  blankable,
  optionalDecimal,
  readWire,
  wirePositive,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import type { Category } from './bybit-settings.schema.js';

const CONTRACT_TYPES = new Map<unknown, InstrumentType>([
  ['LinearPerpetual', 'PERPETUAL'],
  ['InversePerpetual', 'PERPETUAL'],
  ['LinearFutures', 'FUTURE'],
  ['InverseFutures', 'FUTURE'],
]);

const marketRow = z.object({
  symbol: wireText,
  status: wireText,
  baseCoin: wireText,
  quoteCoin: wireText,
  priceFilter: z.object({ tickSize: wirePositive }),
});

const spotRow = z.object({
  lotSizeFilter: z.object({ basePrecision: wirePositive, minOrderAmt: optionalDecimal }),
});

const contractRow = z.object({
  settleCoin: wireText,
  deliveryTime: blankable(wireTimeMs),
  lotSizeFilter: z.object({
    qtyStep: wirePositive,
    minOrderQty: optionalDecimal,
    minNotionalValue: optionalDecimal,
  }),
});

type Terms = Pick<Instrument, 'step' | 'minAmount' | 'minNotional' | 'expiryMs'> & {
  readonly settleCoin?: string;
};

/** Undefined for a kind of contract that we do not trade. */
export function parseInstrument(
  raw: unknown,
  category: Category,
  exchangeId: string,
): Instrument | undefined {
  const type = category === 'spot' ? 'SPOT' : CONTRACT_TYPES.get(memberOf(raw, 'contractType'));
  if (type === undefined) return undefined;
  const row = readWire(marketRow, raw);
  const { settleCoin, ...terms } = type === 'SPOT' ? spotTerms(raw) : contractTerms(raw, type);
  const names = {
    type,
    base: commonAsset(row.baseCoin),
    quote: commonAsset(row.quoteCoin),
  } as const;
  return {
    symbolId: symbolIdOf(exchangeId, { ...names, expiryMs: terms.expiryMs }),
    venueSymbol: row.symbol,
    ...names,
    venueBase: row.baseCoin,
    venueQuote: row.quoteCoin,
    settle: commonAsset(settleCoin ?? row.quoteCoin),
    isInverse: category === 'inverse',
    // A linear quantity is in the base coin, and an inverse one in dollars.
    contractSize: ONE,
    tick: row.priceFilter.tickSize,
    ...terms,
    isTrading: row.status === 'Trading',
  };
}

function spotTerms(raw: unknown): Terms {
  // Spot rows still carry minOrderQty, but Bybit no longer checks it.
  const { basePrecision, minOrderAmt } = readWire(spotRow, raw).lotSizeFilter;
  return { step: basePrecision, minNotional: minOrderAmt };
}

function contractTerms(raw: unknown, type: InstrumentType): Terms {
  const { settleCoin, deliveryTime, lotSizeFilter } = readWire(contractRow, raw);
  if (type === 'FUTURE' && !deliveryTime) throw new Error('deliveryTime is missing');
  return {
    settleCoin,
    step: lotSizeFilter.qtyStep,
    minAmount: lotSizeFilter.minOrderQty,
    minNotional: lotSizeFilter.minNotionalValue,
    // On a perpetual it is the time of delisting.
    expiryMs: type === 'FUTURE' ? deliveryTime : undefined,
  };
}
