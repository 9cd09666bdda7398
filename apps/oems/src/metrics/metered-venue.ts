import type { RefusalCode } from '#domain';
import type { Outcome, OutgoingOrder, PlaceOutcome, SendPermit, Venue } from '#engine';
import type { AccountMeter } from './account-meter.js';

/** The market moved first. A healthy venue says these all day. */
const LOST_RACES: readonly RefusalCode[] = [
  'WOULD_TAKE_LIQUIDITY',
  'CANCEL_TOO_LATE',
  'AMEND_TOO_LATE',
  'UNKNOWN_ORDER',
];

/** The same venue, with its orders timed and its failures counted. */
export function meteredVenue(venue: Venue, meter: AccountMeter): Required<Venue> {
  const command = async (operation: string, call: Promise<Outcome>): Promise<Outcome> => {
    const outcome = await call;
    countFailure(meter, operation, outcome);
    return outcome;
  };
  const read = <Result>(operation: string, call: Promise<Result>): Promise<Result> => {
    call.catch(() => meter.onVenueError(operation, 'failed'));
    return call;
  };
  return {
    get capabilities() {
      return venue.capabilities;
    },
    loadInstruments: () => read('instruments', venue.loadInstruments()),
    connect: (listener) =>
      venue.connect((event) => {
        if (event.kind === 'stream-down') meter.onVenueError('stream', 'down');
        else if (event.kind === 'unreadable') meter.onVenueError('stream', 'unreadable');
        listener(event);
      }),
    watchQuotes: (instruments, listener) => venue.watchQuotes(instruments, listener),
    reconnect: () => venue.reconnect(),
    close: () => venue.close(),

    nowMs: () => venue.nowMs(),
    newClientId: () => venue.newClientId(),
    isHedged: (instrument) => venue.isHedged(instrument),
    usedBudget: () => venue.usedBudget?.() ?? 0,

    place: (order, permit) => timedPlace(venue, meter, order, permit),
    cancel: (order) => command('cancel', venue.cancel(order)),
    cancelAll: (instrument) => command('cancel_all', venue.cancelAll(instrument)),
    amend: (order, terms, permit) => command('amend', venue.amend(order, terms, permit)),

    lookupOrder: (order) => read('orders', venue.lookupOrder(order)),
    listOpenOrders: () => read('orders', venue.listOpenOrders()),
    listRecentOrders: (query) => read('orders', venue.listRecentOrders(query)),
    listFills: (query) => read('fills', venue.listFills(query)),
    listOrderFills: (order) => read('fills', venue.listOrderFills(order)),
    listBalances: () => read('balances', venue.listBalances()),
    listPositions: () => read('positions', venue.listPositions()),
  };
}

function timedPlace(
  venue: Venue,
  meter: AccountMeter,
  order: OutgoingOrder,
  permit: SendPermit,
): Promise<PlaceOutcome> {
  const queuedAtMs = performance.now();
  let sentAtMs: number | undefined;
  const claim = (): boolean => {
    if (!permit.claim()) return false;
    meter.time('queue', queuedAtMs);
    sentAtMs = performance.now();
    return true;
  };
  return venue.place(order, { isWithdrawn: () => permit.isWithdrawn(), claim }).then((outcome) => {
    if (sentAtMs !== undefined) meter.time('venue', sentAtMs);
    // An order that we took back is no fault of the venue's.
    if (sentAtMs !== undefined || !permit.isWithdrawn()) countFailure(meter, 'place', outcome);
    return outcome;
  });
}

function countFailure(meter: AccountMeter, operation: string, outcome: Outcome): void {
  if (outcome.kind === 'accepted') return;
  if (outcome.kind === 'unknown') return meter.onVenueError(operation, 'unknown');
  const { code } = outcome.refusal;
  if (code === 'VENUE_RATE_LIMIT') meter.onVenueError(operation, 'rate_limited');
  else if (!LOST_RACES.includes(code))
    meter.onVenueError(operation, outcome.kind === 'refused' ? 'refused' : 'not_sent');
}
