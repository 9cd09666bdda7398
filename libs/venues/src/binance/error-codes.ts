import type { RefusalCode } from '#domain';
import { meaningsByCode } from '../shared/meanings.js';

/** What a code proves. Each of these also proves that the request did nothing. */
export type Meaning = RefusalCode | 'CREDENTIALS' | 'TIMESTAMP';

/**
 * Without their minus signs. A code that is not here leaves the outcome unknown. So do, on
 * purpose: internal errors and timeouts (1000, 1001, 1006, 1007, 1008, 1016), a cancel-all that
 * failed (2012), and a duplicate client id (4116), which says that such an order does exist.
 */
const MEANINGS = meaningsByCode<Meaning>({
  TIMESTAMP: [1021, 5028],
  CREDENTIALS: [1002, 1011, 1022, 2008, 2014, 2015, 2017],
  VENUE_RATE_LIMIT: [1003, 1015],
  INSUFFICIENT_FUNDS: [2018, 2019],
  UNKNOWN_ORDER: [2013],
  WOULD_TAKE_LIQUIDITY: [5022],
  BELOW_MINIMUM: [4004, 4164],
  PRICE_OFF_TICK: [4014],
  AMOUNT_OFF_STEP: [4023],
  UNKNOWN_SYMBOL: [1121],
  SYMBOL_NOT_TRADING: [1122, 4140, 4141, 5024],
  AMBIGUOUS_POSITION_SIDE: [4061],
  VENUE_REFUSED: [
    // The request itself.
    1013, 1014, 1020, 1100, 1101, 1102, 1103, 1104, 1105, 1106, 1108, 1111, 1112, 1114, 1115, 1116,
    1117, 1118, 1119, 1125, 1127, 1128, 1130, 1135, 1136, 2026, 2039, 4001, 4002, 4003, 4005, 4013,
    4015, 4016, 4024, 4062, 4120, 5025, 5026, 5027, 5040, 5047,
    // The matching engine's verdict.
    2010, 2011, 2020, 2021, 2022, 2038, 4118, 4131, 5021,
    // The account's standing and limits.
    1109, 2023, 2024, 2025, 2027, 2028, 4087, 4088, 4189, 4192, 4400, 4401, 4402, 4403,
  ],
});

/** Under these, only the words tell one cause from another. */
const WORDED_CODES = new Set(['-1013', '-2010', '-2011', '-2038']);
const WORDS: readonly (readonly [RegExp, Meaning | undefined])[] = [
  [/duplicate order/i, undefined],
  [/unknown order/i, 'UNKNOWN_ORDER'],
  [/insufficient balance/i, 'INSUFFICIENT_FUNDS'],
  [/immediately match and take/i, 'WOULD_TAKE_LIQUIDITY'],
  [/market is closed/i, 'SYMBOL_NOT_TRADING'],
  [/order amend.*not supported/i, 'UNSUPPORTED_OPTION'],
];

export function meaningOf(code: string, text: string): Meaning | undefined {
  const worded = WORDED_CODES.has(code) ? WORDS.find(([words]) => words.test(text)) : undefined;
  if (worded !== undefined) return worded[1];
  return code.startsWith('-') ? MEANINGS.get(code.slice(1)) : undefined;
}
