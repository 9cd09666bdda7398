import type { Listing } from '#engine';
import { type OnGap, readPages } from '../shared/paging.js';

/** Both ends are inclusive. The newest has no end, so that a clock that is off hides no row. */
interface Span {
  readonly start: number;
  readonly end?: number;
}

interface TimedList {
  readonly pageSize: number;
  read(span: Span): Promise<readonly unknown[]>;
  /** The time by which the venue filters. */
  timeMsOf(row: unknown): number;
}

/**
 * Reads a list that has no cursor, and is not known to be sorted by the time that filters it. A
 * full page proves nothing, so its span is split at the page's oldest row and read again.
 */
export async function readSince(
  sinceMs: number,
  list: TimedList,
  onGap: OnGap,
): Promise<Listing<unknown>> {
  const spans: Span[] = [];
  let pages = 0;
  let isCrowded = false as boolean;
  const listing = await readPages(async () => {
    const { start, end } = spans.pop() ?? { start: sinceMs };
    const rows = await list.read({ start, end });
    const isFull = rows.length >= list.pageSize;
    const isSplit = isFull && start !== end;
    if (isSplit)
      spans.push(...split({ start, end }, Math.min(...rows.map((r) => list.timeMsOf(r)))));
    isCrowded ||= isFull && !isSplit;
    return {
      rows: isSplit ? [] : rows,
      nextCursor: spans.length > 0 ? String(++pages) : undefined,
    };
  }, onGap);
  if (isCrowded) onGap(`more than ${list.pageSize} rows have the same time`);
  return { items: listing.items, isComplete: listing.isComplete && !isCrowded };
}

/** Oldest first. Each part is shorter than the whole. */
function split({ start, end }: Span, atMs: number): Span[] {
  const isAtEnd = end !== undefined && atMs >= end;
  const lastOfOlder = isAtEnd ? end - 1 : Math.max(atMs, start);
  return [
    { start, end: lastOfOlder },
    { start: lastOfOlder + 1, end },
  ];
}
