import { z } from 'zod';
import { commonAsset, type Instrument, ONE, symbolIdOf } from '#domain';
import {
  optionalDecimal,
  readWire,
  wirePositive,
  wireText,
  wireTimeMs,
} from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';

const TYPES = { SPOT: 'SPOT', SWAP: 'PERPETUAL', FUTURES: 'FUTURE' } as const;

const marketRow = z.object({
  instType: z.enum(['SPOT', 'SWAP', 'FUTURES']),
  instId: wireText,
  state: wireText,
  tickSz: wirePositive,
  lotSz: wirePositive,
  minSz: optionalDecimal,
});
const spotRow = z.object({ baseCcy: wireText, quoteCcy: wireText });
const contractRow = z.object({
  uly: wireText,
  settleCcy: wireText,
  ctType: z.enum(['linear', 'inverse']),
  ctVal: wirePositive,
  ctMult: optionalDecimal,
});
const futureRow = z.object({ expTime: wireTimeMs });

type Terms = Pick<Instrument, 'venueBase' | 'venueQuote' | 'settle' | 'isInverse' | 'contractSize'>;

/** Undefined for a market that is announced but has no terms yet. */
export function parseInstrument(raw: unknown, exchangeId: string): Instrument | undefined {
  const isBlank = (name: string): boolean => !textOf(memberOf(raw, name));
  if (memberOf(raw, 'state') === 'preopen' && ['instId', 'tickSz', 'lotSz'].some(isBlank)) {
    return undefined;
  }
  const row = readWire(marketRow, raw);
  const type = TYPES[row.instType];
  const terms = type === 'SPOT' ? spotTerms(raw) : contractTerms(raw);
  const names = {
    type,
    base: commonAsset(terms.venueBase),
    quote: commonAsset(terms.venueQuote),
    // On the other types it is the time of delisting.
    expiryMs: type === 'FUTURE' ? readWire(futureRow, raw).expTime : undefined,
  };
  return {
    symbolId: symbolIdOf(exchangeId, names),
    venueSymbol: row.instId,
    ...names,
    ...terms,
    tick: row.tickSz,
    step: row.lotSz,
    minAmount: row.minSz,
    // In the second state it takes post-only orders.
    isTrading: row.state === 'live' || row.state === 'post_only',
  };
}

/** Undefined until OKX has given the market one. Its orders go over REST meanwhile. */
export function instIdCodeOf(raw: unknown): number | undefined {
  const digits = textOf(memberOf(raw, 'instIdCode')) ?? '';
  return /^\d{1,15}$/.test(digits) ? Number(digits) : undefined;
}

function spotTerms(raw: unknown): Terms {
  const { baseCcy: venueBase, quoteCcy: venueQuote } = readWire(spotRow, raw);
  return {
    venueBase,
    venueQuote,
    settle: commonAsset(venueQuote),
    isInverse: false,
    contractSize: ONE,
  };
}

function contractTerms(raw: unknown): Terms {
  const { uly, settleCcy, ctType, ctVal, ctMult = ONE } = readWire(contractRow, raw);
  const [venueBase, venueQuote] = uly.split('-');
  if (!venueBase || !venueQuote) throw new Error('uly does not name two assets');
  return {
    venueBase,
    venueQuote,
    settle: commonAsset(settleCcy),
    isInverse: ctType === 'inverse',
    contractSize: ctVal.times(ctMult),
  };
}
