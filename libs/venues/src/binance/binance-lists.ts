import type { Instrument } from '#domain';
import type { Listing, Logger } from '#engine';
import { whole } from '../shared/listings.js';
import { means } from '../shared/meanings.js';
import {
  joinListings,
  type OnGap,
  readPages,
  type TimeWindow,
  windowsSince,
} from '../shared/paging.js';
import { readRows } from '../shared/rows.js';
import { readWire } from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { BinanceClient } from './binance-client.js';
import type { BinanceMarkets } from './binance-markets.js';
import type { Category } from './binance-settings.schema.js';
import type { Params } from './binance-signer.js';
import type { Endpoint } from './endpoints.js';
import { idField, rowsOf, symbolOf } from './fields.schema.js';
import { resultOf } from './reply.js';

export const PAGE_SIZE = 1_000;
export const HOUR_MS = 3_600_000;
/** Spot searches 24 hours at once, and futures 7 days. The hour less is for a clock that is off. */
const WINDOWS_MS = { spot: 23 * HOUR_MS, usdm: 167 * HOUR_MS };
const KEPT_MS = { spot: 3_650 * 24 * HOUR_MS, usdm: 88 * 24 * HOUR_MS };
/** Few enough that none outwaits its patience, however many markets there are to read. */
const PARTS_AT_ONCE = 4;
const MAX_PAGES_BACK = 100;

type RowReader<Item> = (row: unknown, instrument: Instrument) => Item;

/** A list that Binance keeps for each market, in the order of its ids. */
export interface History<Item> {
  readonly endpoint: Endpoint;
  /** The names of a row's id and time, and of the parameter that asks for rows from an id on. */
  readonly names: readonly [id: string, time: string, fromId: string];
  readonly read: RowReader<Item>;
}

/** The shapes that Binance's lists come in. */
export class BinanceLists {
  constructor(
    private readonly client: BinanceClient,
    private readonly markets: BinanceMarkets,
    private readonly logger: Logger,
  ) {}

  readonly onGap: OnGap = (reason) =>
    this.logger.warn({ reason }, 'A list from Binance is incomplete');

  /** One that covers every market in one answer. Markets outside the catalog are left out. */
  async acrossMarkets<Item>(endpoint: Endpoint, read: RowReader<Item>): Promise<Listing<Item>> {
    const items = rowsOf(await this.client.read(endpoint));
    const readKnown = (row: unknown): Item | undefined => {
      const instrument = this.markets.find(endpoint.category, symbolOf(row));
      return instrument && read(row, instrument);
    };
    return readRows(whole(items), readKnown, this.onGap);
  }

  windowsSince(category: Category, sinceMs: number): TimeWindow[] {
    const nowMs = this.client.venueClock.nowMs();
    return windowsSince(Math.max(sinceMs, nowMs - KEPT_MS[category]), nowMs, WINDOWS_MS[category]);
  }

  /**
   * No page says whether it is the last, and a short one is not taken to be: pages are read until
   * one is empty or has left the window. Binance takes a time or an id to start from, never both.
   */
  async paged<Item>(
    { endpoint, names: [id, time, fromId], read }: History<Item>,
    instrument: Instrument,
    { window, filter }: { readonly window?: TimeWindow; readonly filter?: Params },
  ): Promise<Listing<Item>> {
    const ask = (from: Params): Promise<unknown[]> =>
      this.page(endpoint, instrument, { ...filter, ...from });
    const idOf = (row: unknown): bigint => BigInt(readWire(idField, memberOf(row, id)));
    const timeMsOf = (row: unknown): number => Number(textOf(memberOf(row, time)));
    const isLater = (row: unknown): boolean => timeMsOf(row) > (window?.endMs ?? Infinity);
    const rows = await readPages(async (cursor) => {
      const page = await (window && cursor === undefined
        ? oldestPage(window, ask, timeMsOf)
        : ask({ [fromId]: cursor ?? 0 }));
      const inside = page.filter((row) => !isLater(row));
      if (page.length === 0 || inside.length < page.length) return { rows: inside };
      const lastId = page.map(idOf).reduce((a, b) => (a > b ? a : b));
      if (page.length < PAGE_SIZE) return { rows: page, nextCursor: String(lastId + 1n) };
      // The two sides of a self-trade share an id, and a full page may end between them.
      return { rows: page.filter((row) => idOf(row) < lastId), nextCursor: String(lastId) };
    }, this.onGap);
    return readRows(rows, (row) => read(row, instrument), this.onGap);
  }

  /** Reads the parts in their order, `atOnce` at a time. Rejects if none could be read. */
  join<Item>(
    parts: readonly (() => Promise<Listing<Item>>)[],
    atOnce = PARTS_AT_ONCE,
  ): Promise<Listing<Item>> {
    const started: Promise<Listing<Item>>[] = [];
    for (const [index, part] of parts.entries()) {
      started.push(started[index - atOnce]?.then(part, part) ?? part());
    }
    return joinListings(started, this.onGap);
  }

  private async page(endpoint: Endpoint, market: Instrument, params: Params): Promise<unknown[]> {
    const query = { symbol: market.venueSymbol, ...params, limit: PAGE_SIZE };
    const reply = await this.client.request(endpoint, query);
    // Binance forgets a delisted market, which must not keep the account from ever being in step.
    const isGone = means(reply, 'UNKNOWN_SYMBOL') || means(reply, 'SYMBOL_NOT_TRADING');
    return isGone && !market.isTrading ? [] : rowsOf(resultOf(reply, endpoint.path));
  }
}

/**
 * Spot's reference says that a page starts at its oldest row, and that of futures does not. So the
 * time before a full page is read too, until nothing older turns up.
 */
async function oldestPage(
  { startMs: startTime, endMs }: TimeWindow,
  ask: (params: Params) => Promise<unknown[]>,
  timeMsOf: (row: unknown) => number,
): Promise<unknown[]> {
  let page = await ask({ startTime, endTime: endMs });
  for (let round = 0; round < MAX_PAGES_BACK; round += 1) {
    if (page.length < PAGE_SIZE) return page;
    const endTime = Math.min(...page.map(timeMsOf));
    const earlier = await ask({ startTime, endTime });
    // It ends in the millisecond in which the page began, and may hold more of that one.
    const overlap = page.filter((row) => timeMsOf(row) === endTime);
    if (earlier.length <= overlap.length) return page;
    page = earlier;
  }
  throw new Error('The start of the list cannot be found');
}
