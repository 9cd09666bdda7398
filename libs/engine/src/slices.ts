import type { Clock } from './ports/runtime.port.js';

/** A millisecond or so of work. */
export const ITEMS_PER_SLICE = 250;

/** Goes through a list that may be a whole book, and lets orders pass between its slices. */
export async function forEachInSlices<Item>(
  scheduler: Pick<Clock, 'soon'>,
  items: readonly Item[],
  visit: (item: Item) => void,
): Promise<void> {
  for (let start = 0; start < items.length; start += ITEMS_PER_SLICE) {
    if (start > 0) await new Promise<void>((resolve) => scheduler.soon(resolve));
    for (const item of items.slice(start, start + ITEMS_PER_SLICE)) visit(item);
  }
}
