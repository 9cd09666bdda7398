import { inspect } from 'node:util';
import { decimal, InstrumentCatalog } from '#domain';
import type { Venue } from '#engine';
import { memoryStorage, VENUES } from '#venues';
import { until } from '../../support/until.js';
import { TestClock } from './test-clock.js';

/** Every venue under test has these two markets, priced at 50000. */
export const SPOT = 'SPOT_BTC_USDT';
export const PERPETUAL = 'PERP_BTC_USDT';
/** Terms that trade at once. An order's default terms, a buy of 1 at 40000, rest. */
export const BUY_NOW = { side: 'BUY', price: '50100' };
export const SELL_NOW = { side: 'SELL', price: '49900' };
export const AT_MARKET = { isMarket: true, price: '0', timeInForce: 'IMMEDIATE_OR_CANCEL' };

const EXCHANGE_ID = 'VENUE';

/** Decimals as text, and no key without a value. */
export const plain = (value) => JSON.parse(JSON.stringify(value));

export const symbolId = (market) => `${EXCHANGE_ID}_${market}`;

export function newPermit() {
  return {
    claims: 0,
    withdrawn: false,
    isWithdrawn() {
      return this.withdrawn;
    },
    claim() {
      this.claims += 1;
      return !this.withdrawn;
    },
  };
}

/** One adapter, driven as the engine drives it, with a record of all that it says. */
export class TestAccount {
  venue: Venue;
  readonly catalog = new InstrumentCatalog();
  readonly clock = new TestClock();
  readonly events = [];
  readonly logs = [];

  /** Loads the instruments, and does not connect. */
  async create(venueId, settings) {
    const definition = VENUES.find(({ id }) => id === venueId);
    const log = (level) => (fields, message) =>
      this.logs.push({ level, fields, text: inspect([fields, message], { depth: 9 }) });
    this.venue = await definition.create(definition.settingsSchema.parse(settings), {
      exchangeId: EXCHANGE_ID,
      catalog: this.catalog,
      clock: this.clock,
      logger: { debug: log('debug'), info: log('info'), warn: log('warn'), error: log('error') },
      storage: memoryStorage(),
    });
    this.catalog.replace(await this.venue.loadInstruments());
  }

  async connect() {
    this.venue.connect((event) => this.events.push(plain(event)));
    await until(() => this.streamState(), 'a first word on the stream');
  }

  instrument = (market) => this.catalog.get(symbolId(market));
  eventsOf = (kind) => this.events.filter((event) => event.kind === kind);
  streamState = () => this.events.findLast(({ kind }) => kind.startsWith('stream-'))?.kind;
  /** A query for all that happened in this test. */
  history = () => ({
    sinceMs: this.venue.nowMs() - 3_600_000,
    activeInstruments: this.catalog.all(),
  });

  /** It also serves as the order's locator, by client id. */
  draft({ market = SPOT, amount = '1', price = '40000', ...terms } = {}) {
    return {
      instrument: this.instrument(market),
      venueClientId: this.venue.newClientId(),
      createdAtMs: this.clock.nowMs(),
      side: 'BUY',
      amount: decimal(amount),
      price: decimal(price),
      timeInForce: 'GOOD_TILL_CANCEL',
      instructions: [],
      ...terms,
    };
  }

  send = (order, permit = newPermit()) => this.venue.place(order, permit);

  /** Places an order that must be accepted, and adds the venue's id to it. */
  async place(terms?) {
    const order = this.draft(terms);
    const outcome = await this.send(order);
    expect(outcome.refusal).toBeUndefined();
    expect(outcome).toMatchObject({ kind: 'accepted', venueOrderId: expect.any(String) });
    return { ...order, venueOrderId: outcome.venueOrderId };
  }

  /** Places an order, and waits until the stream says that it is in `state`. */
  async placeUntil(state, terms?) {
    const order = await this.place(terms);
    await this.streamed(order, { state });
    return order;
  }

  reportsOf(kind, { venueOrderId }) {
    const reports = this.eventsOf(kind).map(({ report }) => report);
    return reports.filter((report) => report.venueOrderId === venueOrderId);
  }

  /** Waits for a report on the order that has these fields. */
  streamed(order, fields) {
    const matches = (report) => expect.objectContaining(fields).asymmetricMatch(report);
    const what = () => `${inspect(fields)} among ${inspect(this.reportsOf('order', order))}`;
    return until(() => this.reportsOf('order', order).find(matches), what);
  }

  streamedFills(order, count = 1) {
    const fills = () => this.reportsOf('fill', order);
    return until(() => fills().length >= count && fills(), `${count} fills`);
  }

  /** Waits for a streamed row of `balances` or `positions` that has these fields. */
  streamedRow(kind, fields) {
    const rows = () => this.eventsOf(kind).flatMap((event) => event[kind]);
    const matches = (row) => expect.objectContaining(fields).asymmetricMatch(row);
    return until(
      () => rows().find(matches),
      () => `${inspect(fields)} among ${inspect(rows())}`,
    );
  }

  /** The items of a list that must be complete. */
  async list(method, query = this.history()) {
    const { items, isComplete } = await this.venue[method](query);
    expect(isComplete).toBe(true);
    return plain(items);
  }
}
