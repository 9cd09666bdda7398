import { CredentialsError, type Listing } from '#engine';
import { describeError } from './delivery.js';

const MAX_PAGES = 2_000;

interface Page<Row> {
  readonly rows: readonly Row[];
  /** Absent on the last page. */
  readonly nextCursor?: string;
}

/** Told why a list is incomplete. */
export type OnGap = (reason: string) => void;

/** Rejects if the first page fails. A later failure gives what was read, marked incomplete. */
export async function readPages<Row>(
  readPage: (cursor?: string) => Promise<Page<Row>>,
  onGap: OnGap,
): Promise<Listing<Row>> {
  const items: Row[] = [];
  const cursors = new Set<string>();
  let page = await readPage();
  try {
    for (;;) {
      for (const row of page.rows) items.push(row);
      const { nextCursor } = page;
      if (nextCursor === undefined) break;
      if (cursors.has(nextCursor) && page.rows.length === 0) break;
      if (cursors.has(nextCursor)) throw new Error('its pages go round in a circle');
      if (cursors.add(nextCursor).size >= MAX_PAGES) throw new Error('it has too many pages');
      page = await readPage(nextCursor);
    }
  } catch (error) {
    if (error instanceof CredentialsError) throw error;
    onGap(describeError(error));
    return { items, isComplete: false };
  }
  return { items, isComplete: true };
}

/** Joins the parts of a list, such as one per kind of market. Rejects if none could be read. */
export async function joinListings<Item>(
  parts: readonly Promise<Listing<Item>>[],
  onGap: OnGap,
): Promise<Listing<Item>> {
  const results = await Promise.allSettled(parts);
  const listings = results.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
  const errors = results.flatMap((each): unknown[] =>
    each.status === 'rejected' ? [each.reason] : [],
  );
  const wrongKeys = errors.find((error) => error instanceof CredentialsError);
  if (wrongKeys !== undefined) throw wrongKeys;
  if (errors.length > 0 && listings.length === 0) throw errors[0];
  if (errors.length > 0) onGap(describeError(errors[0]));
  return {
    items: listings.flatMap(({ items }) => items),
    isComplete: errors.length === 0 && listings.every(({ isComplete }) => isComplete),
  };
}

export interface TimeWindow {
  readonly startMs: number;
  /** Inclusive. The last window has none, so that a clock that is off cannot hide new rows. */
  readonly endMs?: number;
}

/** Covers all time from `sinceMs` on, for venues that search only so long a span at once. */
export function windowsSince(sinceMs: number, nowMs: number, spanMs: number): TimeWindow[] {
  const windows: TimeWindow[] = [];
  let startMs = Math.floor(Math.min(sinceMs, nowMs));
  for (; startMs + spanMs < nowMs; startMs += spanMs) {
    windows.push({ startMs, endMs: startMs + spanMs - 1 });
  }
  return [...windows, { startMs }];
}
