import { decimal, isFinished } from '#domain';
import type { Ledger, Simulator } from '#simulator';
import { readStoredBooks, type StoredBooks } from './stored-books.js';
import { Transcript, type Wire } from './transcript.js';
import { botView, marketOf, plain, storeView, venueView, type View } from './views.js';

/** Three accounts of the same trading. Plain data, in no venue's own terms. */
export interface Evidence {
  readonly exchangeId: string;
  readonly ledger: Ledger;
  readonly stored: StoredBooks;
  readonly wire: Wire;
}

interface Sources {
  /** Of any venue. */
  readonly simulator: Simulator;
  /** The account's index at the simulator. */
  readonly account?: number;
  readonly exchangeId: string;
  readonly databaseUrl: string;
  readonly wire: Wire;
}

/** Refusals that leave the order's fate open. */
const UNDECIDED = ['VENUE_TIMEOUT', 'INTERRUPTED'];
/** These speak of one sending, so they leave open what became of an earlier one. */
export const NOT_LOOKED_AT = ['ACCOUNT_NOT_LIVE', 'STORE_UNAVAILABLE'];
/** Less than this is the venue's rounding, and will not become a break. */
const ROUNDING = '0.000001';

export async function gatherEvidence(sources: Sources): Promise<Evidence> {
  const { simulator, account = 0, exchangeId, databaseUrl, wire } = sources;
  const stored = await readStoredBooks(databaseUrl, exchangeId);
  return {
    exchangeId,
    stored,
    ledger: simulator.control.ledger({ account }),
    wire: { sent: [...wire.sent], received: [...wire.received] },
  };
}

/**
 * Each way in which the venue, the store and the bot disagree, or the account is not at rest.
 * Any break counts, unless its kind is among `expectedBreaks`.
 */
export function findDifferences(evidence: Evidence, expectedBreaks: string[] = []): string[] {
  const { ledger, stored, wire, exchangeId } = evidence;
  const told = new Transcript(wire, exchangeId);
  const breaks = stored.breaks.filter(({ kind }) => !expectedBreaks.includes(kind));
  return [
    ...(ledger.isTruncated ? ['the ledger has lost its oldest rows'] : []),
    ...told.faults,
    ...compareViews({ venue: venueView(ledger), store: storeView(stored), bot: botView(told) }),
    ...compareEventLog(stored, told),
    ...findDoubles(ledger, stored),
    ...findBrokenAnswers(stored, told),
    ...findUnsettled(stored),
    ...breaks.map((each) => `false break: ${JSON.stringify(each)}`),
    ...findComingBreaks(ledger, stored),
  ];
}

function* compareViews(views: Record<string, View>): Generator<string> {
  const sides = Object.keys(views);
  const rows = new Map<string, Record<string, string>>();
  for (const side of sides) {
    for (const [what, value] of views[side]) {
      if (rows.get(what)?.[side] !== undefined) yield `${what} is there twice for the ${side}`;
      rows.set(what, { ...rows.get(what), [side]: value });
    }
  }
  for (const [what, row] of rows) {
    if (sides.every((side) => row[side] === row[sides[0]])) continue;
    yield `${what} differs: ${sides.map((side) => `${side} [${row[side] ?? ''}]`).join(', ')}`;
  }
}

/** The bot has heard each entry of the log, and each order's row is its last entry. */
function compareEventLog({ events, orders }: StoredBooks, told: Transcript): Generator<string> {
  const ofRow = (row) => `${row.clientOrderId} ${row.status} ${plain(row.filled)} ${row.fillCount}`;
  const ofReport = (report) =>
    `${report.client_order_id} ${report.status} ${plain(report.amount_filled)} ${report.fill_count}`;
  return compareViews({
    store: [
      ...events.map((event) => [`update ${event.seq}`, ofRow(event)]),
      ...orders.map((order) => [`latest of ${order.clientOrderId}`, ofRow(order)]),
    ],
    bot: [
      ...told.updates.map((update) => [`update ${update.seq}`, ofReport(update)]),
      ...[...told.orders].map(([id, report]) => [`latest of ${id}`, ofReport(report)]),
    ],
  });
}

function* findDoubles({ requests, orders }: Ledger, stored: StoredBooks): Generator<string> {
  const ours = stored.orders.filter(({ origin }) => origin === 'API');
  const storedIds = new Set(ours.map((order) => order.venueClientId));
  const lists = {
    'place request': requests.filter(({ operation }) => operation === 'place'),
    'venue order': orders.filter(({ origin }) => origin === 'api'),
  };
  for (const [name, rows] of Object.entries(lists)) {
    const seen = new Set();
    for (const { clientId } of rows) {
      if (seen.has(clientId)) yield `a second ${name} for ${clientId}`;
      if (!storedIds.has(clientId)) yield `a ${name} for ${clientId}, which is no stored order`;
      seen.add(clientId);
    }
  }
}

/** Each request ends in the order that it asked for, or in a refusal that stays true. */
function* findBrokenAnswers(stored: StoredBooks, told: Transcript): Generator<string> {
  const orders = new Map(stored.orders.map((order) => [order.clientOrderId, order]));
  for (const [id, { request, sends, refusals }] of told.requests) {
    const order = orders.get(id);
    const undecided = sends > 1 ? [...UNDECIDED, ...NOT_LOOKED_AT] : UNDECIDED;
    const refusal = refusals.find((code) => !undecided.includes(code));
    if (order === undefined) {
      // After a resend that found no order, "not live" is the last word.
      const isRefused = refusals.length > 0 && !UNDECIDED.includes(refusals.at(-1));
      if (!isRefused) yield `${id} ended in neither a stored order nor a refusal`;
      continue;
    }
    if (refusal !== undefined && order.status !== 'REJECTED') {
      yield `${id} was refused with ${refusal}, but is ${order.status}`;
    }
    const asked = [request.symbol_id_coinapi, request.side, request.amount_order, request.price];
    const kept = [order.symbolId, order.side, plain(order.amount), plain(order.price)];
    const isKept = [...asked.slice(0, 2), ...asked.slice(2).map(plain)].join() === kept.join();
    if (!isKept) yield `${id} asked for ${asked.join(' ')}, but is stored as ${kept.join(' ')}`;
  }
  for (const [id, { origin }] of orders) {
    if (origin === 'API' && !told.requests.has(id))
      yield `${id} is stored, but nobody asked for it`;
  }
}

function* findUnsettled({ orders }: StoredBooks): Generator<string> {
  for (const order of orders) {
    const { clientOrderId: id, status, timeInForce, expireTimeMs } = order;
    if (status === 'REJECTED' && !order.isAbandoned && plain(order.filled) !== '0') {
      yield `${id} is REJECTED, but has traded`;
    }
    if (isFinished(status)) continue;
    if (order.venueOrderId === undefined || order.isOutcomeUnknown) yield `${id} is unsettled`;
    else if (order.isCancelRequested) yield `${id} is still ${status} after its cancel`;
    else if (timeInForce === 'GOOD_TILL_TIME_OMS' && expireTimeMs < Date.now()) {
      yield `${id} is still ${status} after its expire_time`;
    }
  }
}

/** A break takes seconds to be declared, so its absence only counts once none is on its way. */
function* findComingBreaks(ledger: Ledger, { expectations }: StoredBooks): Generator<string> {
  const figures = new Map([
    ...ledger.balances.map(({ asset, total }) => [asset, total]),
    ...ledger.positions.map(({ market, positionSide, quantity }) => [
      [market, positionSide ?? []].flat().join(':'),
      quantity,
    ]),
  ]);
  for (const { key, amount } of expectations) {
    const [, kind, subject] = /^(\w+):(.*)$/.exec(key);
    if (subject === '*' || amount === undefined) continue;
    const figure = figures.get(kind === 'POSITION' ? marketOf(subject) : subject) ?? '0';
    if (decimal(amount).minus(figure).abs().gt(ROUNDING)) {
      yield `the booked fills put ${key} at ${amount}, and the venue at ${figure}`;
    }
  }
}
