import type { Instrument } from '#domain';
import type { Listing, Logger } from '#engine';
import { joinListings, type OnGap, readPages } from '../shared/paging.js';
import { readRows } from '../shared/rows.js';
import { readWire, wireText } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import type { OkxClient, Query } from './okx-client.js';
import type { OkxMarkets } from './okx-markets.js';

const PAGE_SIZE = 100;

/** Each with the id by which it is paged. */
const CURSORS = {
  'trade/orders-pending': 'ordId',
  'trade/orders-history': 'ordId',
  'trade/orders-history-archive': 'ordId',
  'trade/orders-algo-pending': 'algoId',
  'trade/fills': 'billId',
  'trade/fills-history': 'billId',
} as const;

export type RowReader<Item> = (row: unknown, instrument: Instrument) => Item | undefined;

export interface ListPart<Item> {
  readonly path: keyof typeof CURSORS;
  readonly query: Query;
  readonly read: RowReader<Item>;
}

/** Reads OKX's paged lists. */
export class OkxLists {
  constructor(
    private readonly client: OkxClient,
    private readonly markets: OkxMarkets,
    private readonly logger: Logger,
  ) {}

  readonly onGap: OnGap = (reason) => this.logger.warn({ reason }, 'A list from OKX is incomplete');

  /** Rejects if no part can be read. */
  join<Item>(parts: readonly ListPart<Item>[]): Promise<Listing<Item>> {
    const listings = parts.map(async (part) => this.inMarkets(await this.rowsOf(part), part.read));
    return joinListings(listings, this.onGap);
  }

  /** Leaves out the rows of markets that are not this account's. */
  inMarkets<Item>(rows: Listing<unknown>, read: RowReader<Item>): Listing<Item> {
    this.markets.assertLoaded();
    const readKnown = (row: unknown): Item | undefined => {
      const instrument = this.markets.ofRow(row);
      return instrument && read(row, instrument);
    };
    return readRows(rows, readKnown, this.onGap);
  }

  /** No answer says whether more rows follow, so only an empty page proves the end. */
  private rowsOf<Item>({ path, query }: ListPart<Item>): Promise<Listing<unknown>> {
    return readPages(async (after) => {
      const rows = await this.client.read(path, { ...query, after, limit: PAGE_SIZE });
      if (rows.length === 0) return { rows };
      return { rows, nextCursor: readWire(wireText, memberOf(rows.at(-1), CURSORS[path])) };
    }, this.onGap);
  }
}
