import {
  type Position,
  type VenueFillReport,
  venueKeyOf,
  type VenueOrderReport,
  ZERO,
} from '#domain';
import type { Listing } from '#engine';

export function whole<Item>(items: readonly Item[]): Listing<Item> {
  return { items, isComplete: true };
}

export function keepOnly<Item>(
  { items, isComplete }: Listing<Item>,
  isWanted: (item: Item) => boolean,
): Listing<Item> {
  return { items: items.filter(isWanted), isComplete };
}

export function withoutFlat(positions: Listing<Position>): Listing<Position> {
  return keepOnly(positions, ({ quantity }) => !quantity.eq(ZERO));
}

export function fillKeyOf(fill: VenueFillReport): string {
  return `${venueKeyOf(fill)} ${fill.tradeId}`;
}

/** The last item of each key, in the place of the first. */
export function uniqueBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

/** Pages shift as orders come and go, so one order can be on two of them. */
export function latestOf(
  { items, isComplete }: Listing<VenueOrderReport>,
  isWanted: (report: VenueOrderReport) => boolean,
): Listing<VenueOrderReport> {
  const byTime = items.toSorted((a, b) => a.timeMs - b.timeMs);
  return { items: uniqueBy(byTime, venueKeyOf).filter(isWanted), isComplete };
}

/** For a list that has the newest first, and may have a fill on two pages. */
export function oldestFirst(fills: Listing<VenueFillReport>): Listing<VenueFillReport> {
  const items = uniqueBy(fills.items, fillKeyOf).reverse();
  return { ...fills, items: items.sort((a, b) => a.timeMs - b.timeMs) };
}
