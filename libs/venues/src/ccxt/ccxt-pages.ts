import { CredentialsError, type Listing } from '#engine';
import { describeError } from '../shared/delivery.js';
import { type OnGap, readPages, type TimeWindow } from '../shared/paging.js';
import type { Params, Row } from './ccxt-api.js';
import type { NextPage } from './exchange-rules.js';
import { textIn, timeIn } from './row-fields.js';

// ccxt's own `paginate` stops after ten pages without a word, and passes over pages that fail.

const MAX_SLICES = 200;
/** Many exchanges take their times in seconds. */
const ROUNDING_MS = 1_000;

/** Follows the exchange's own way from page to page. */
export function readByRule(
  read: (params: Params) => Promise<Row[]>,
  { nextPage, ...list }: { readonly nextPage: NextPage } & Parameters<NextPage>[2],
  onGap: OnGap,
): Promise<Listing<Row>> {
  return readPages(async (cursor) => {
    const asked = JSON.parse(cursor ?? '{}') as Params;
    const rows = await read(asked);
    const next = nextPage(rows, asked, list);
    return { rows, nextCursor: next && JSON.stringify(next) };
  }, onGap);
}

/**
 * For any other exchange. A full page may hold the oldest rows or the newest, so the time before
 * it and the time after it are both read again.
 */
export async function readByTime(
  read: (window: TimeWindow) => Promise<Row[]>,
  { whole, pageSize }: { readonly whole: TimeWindow; readonly pageSize: number },
  onGap: OnGap,
): Promise<Listing<Row>> {
  const rows = new Map<string, Row>();
  const slices = [whole];
  try {
    for (const slice of slices) {
      const page = await read(slice);
      const sizeBefore = rows.size;
      for (const row of page) rows.set(keyOf(row), row);
      if (page.length < pageSize) continue;
      if (rows.size === sizeBefore) throw new Error('the exchange gives the same full page again');
      if (slices.push(...slicesAround(page, slice)) > MAX_SLICES) throw new Error('it is too long');
    }
  } catch (error) {
    if (rows.size === 0 || error instanceof CredentialsError) throw error;
    onGap(describeError(error));
    return { items: [...rows.values()], isComplete: false };
  }
  return { items: [...rows.values()], isComplete: true };
}

/** When two orders of the account meet, both of their fills have the one trade id. */
function keyOf({ symbol, order, id }: Row): string {
  return [symbol, order, id].map(textIn).join(' ');
}

function slicesAround(page: readonly Row[], { startMs, endMs }: TimeWindow): TimeWindow[] {
  const made = page.flatMap((row) => timeIn(row.timestamp) ?? []);
  // A row that was made before the start may be here since it has changed after it.
  const times = made.some((timeMs) => timeMs < startMs - ROUNDING_MS)
    ? page.flatMap(
        (row) =>
          timeIn(row.lastUpdateTimestamp) ??
          timeIn(row.lastTradeTimestamp) ??
          timeIn(row.timestamp) ??
          [],
      )
    : made;
  if (times.length === 0) throw new Error('the rows of a full page have no times');
  const [firstMs, lastMs] = [Math.min(...times), Math.max(...times)];
  // It took no notice of the start, so these are its newest rows, and they reach back far enough.
  if (firstMs < startMs - ROUNDING_MS) return [];
  const later = { startMs: Math.max(lastMs, startMs), endMs };
  return firstMs < startMs ? [later] : [{ startMs, endMs: firstMs }, later];
}
