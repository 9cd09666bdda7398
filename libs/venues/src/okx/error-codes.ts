import type { RefusalCode } from '#domain';
import { meaningsByCode } from '../shared/meanings.js';

/** What a code proves. Each of these also proves that the request did nothing. */
export type Meaning = RefusalCode | 'CREDENTIALS' | 'TIMESTAMP' | 'ACCOUNT_MODE' | 'LOGGED_OUT';

/**
 * A code that is not here leaves the outcome unknown. So do, on purpose: server errors and
 * timeouts (50001, 50004, 50013, 50026, 51054, 51149, 51412, 64007), "expired" and "being
 * cancelled" (50037, 51410), and duplicates (50042, 50071, 51011, 51016), which say that an order
 * with this id does exist.
 */
const MEANINGS = meaningsByCode<Meaning>({
  TIMESTAMP: [50036, 50102, 50112],
  CREDENTIALS: [
    50030, 50035, 50100, 50101, 50103, 50104, 50105, 50106, 50110, 50111, 50113, 50114, 50119,
    50120, 50121,
  ],
  LOGGED_OUT: [60011],
  ACCOUNT_MODE: [51010, 51041],
  VENUE_RATE_LIMIT: [50011, 50040, 50061, 60014],
  INSUFFICIENT_FUNDS: [51008, 51119, 51127, 51131, 51502],
  // OKX has one answer for an order that has ended and one that never was.
  UNKNOWN_ORDER: [51063, 51400, 51503, 51603],
  CANCEL_TOO_LATE: [51401, 51402, 51416, 51509, 51510],
  WOULD_TAKE_LIQUIDITY: [51511],
  BELOW_MINIMUM: [50122, 51007, 51020, 51120],
  AMOUNT_OFF_STEP: [51121],
  UNKNOWN_SYMBOL: [51001],
  SYMBOL_NOT_TRADING: [51021, 51022, 51027, 51028, 51029, 51087],
  VENUE_REFUSED: [
    // The request itself.
    50000, 50002, 50005, 50006, 50014, 50015, 50016, 50024, 50025, 50115, 51000, 51003, 51006,
    51015, 51031, 51116, 51122, 51135, 51136, 51137, 51138, 51150, 51204, 51403, 51407, 51413,
    51500, 51506, 51513, 51514, 60012, 60013, 60019, 60027, 60033,
    // Nothing to reduce, or not that way.
    51023, 51112, 51133, 51139, 51148, 51169, 51170, 51171, 51205, 51206, 51521, 51522,
    // The account's standing, region or permissions.
    50007, 50008, 50009, 50012, 50017, 50018, 50019, 50020, 50021, 50022, 50023, 50027, 50028,
    50029, 50032, 50033, 50038, 50051, 50052, 50059, 50060, 50067, 50072, 50075, 51009, 51024,
    51037, 51072, 51073, 51074, 51155, 51156, 51159, 51209,
    // Limits on orders, positions and risk.
    51004, 51005, 51017, 51025, 51033, 51101, 51102, 51103, 51104, 51105, 51106, 51107, 51117,
    51129, 51165, 51174, 51185, 51186, 51187, 51201, 51202, 51203,
    // The market's phase.
    51030, 51032, 51109, 51110, 51124, 51196, 51197, 51404, 51507, 51508,
  ],
});

export function meaningOf(code: string, text: string): Meaning | undefined {
  if (code === '51000' && text.includes('posSide')) return 'AMBIGUOUS_POSITION_SIDE';
  // As in 51008_1000, where the rest only says which balance fell short.
  return MEANINGS.get(code.replace(/_\d+$/, ''));
}
