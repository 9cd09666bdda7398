import type { RefusalCode } from '#domain';
import { meaningsByCode } from '../shared/meanings.js';

/** What a code proves. Each of these also proves that the request did nothing. */
export type Meaning = RefusalCode | 'CREDENTIALS' | 'TIMESTAMP';

/**
 * A code that is not here leaves the outcome unknown. So do, on purpose: server errors and
 * timeouts (10000, 10016, 170001, 170007, 170032, 170146, 170147, 170234, 170310), "failed" with no
 * cause (170149, 170150, 170311), "in progress" (40004, 110079, 170035, 170212), and duplicates
 * (10014, 20006, 110030, 110072, 170141), which say that an order with this id does exist.
 */
const MEANINGS = meaningsByCode<Meaning>({
  TIMESTAMP: [-1, 10002],
  CREDENTIALS: [-2015, 10003, 10004, 10005, 10007, 10010, 33004],
  VENUE_RATE_LIMIT: [429, 10006, 10018, 10403, 10429, 20003, 170005, 170222],
  INSUFFICIENT_FUNDS: [
    110004, 110006, 110007, 110012, 110044, 110045, 110051, 110052, 110053, 170033, 170131,
  ],
  UNKNOWN_ORDER: [110001, 170143, 170213],
  CANCEL_TOO_LATE: [110008, 110010, 170139, 170142, 170190],
  WOULD_TAKE_LIQUIDITY: [170218],
  BELOW_MINIMUM: [110094, 170136, 170140],
  PRICE_OFF_TICK: [170134],
  AMOUNT_OFF_STEP: [170137],
  UNKNOWN_SYMBOL: [170121, 170221],
  SYMBOL_NOT_TRADING: [110063, 110074, 170151, 170157],
  VENUE_UNREACHABLE: [10019],
  VENUE_REFUSED: [
    // The request itself.
    10001, 10017, 10404, 110003, 110017, 110019, 110029, 110032, 110064, 110120, 110121, 30208,
    30209, 170105, 170115, 170116, 170117, 170124, 170130, 170132, 170133, 170145, 170192, 170193,
    170194, 170197, 170198, 170201, 170312, 170313, 170341, 170371, 170372, 170381, 170382,
    // The account's standing, region or permissions.
    10008, 10009, 10024, 10027, 10028, 10029, 30133, 30134, 110066, 110069, 110070, 110080, 110088,
    110101, 110102, 110104, 110105, 110106, 110107, 110123, 110124, 110125, 110132, 170209, 170215,
    170219, 170220, 170223, 170224, 170226, 170241, 170346, 170348, 170358, 170709, 3200403,
    // Limits on orders, positions and risk.
    30256, 110011, 110020, 110021, 110022, 110034, 110039, 110040, 110046, 110085, 110086, 110089,
    110090, 110131, 170010, 170011, 170228, 170229, 170810,
    // The market's phase.
    30228, 110023, 110042, 110095, 110098, 110100, 110103, 170031, 170217,
  ],
});

export function meaningOf(retCode: string, retMsg: string): Meaning | undefined {
  if (retCode === '10001' && /position idx/i.test(retMsg)) return 'AMBIGUOUS_POSITION_SIDE';
  return MEANINGS.get(retCode);
}
