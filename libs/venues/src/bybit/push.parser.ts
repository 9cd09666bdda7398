import { z } from 'zod';
import type { VenueEvent } from '#engine';
import { describeError } from '../shared/delivery.js';
import { whole } from '../shared/listings.js';
import { readRows } from '../shared/rows.js';
import { readWire, wireText, wireTimeMs } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import { coinRowsOf, parseBalance } from './account.parser.js';
import type { BybitMarkets } from './bybit-markets.js';
import { type RowReader, rowReadersOf, symbolOf } from './row-readers.js';

export const TOPICS = ['order', 'execution', 'position', 'wallet'] as const;

const pushSchema = z.object({
  topic: z.enum(TOPICS),
  creationTime: wireTimeMs,
  data: z.array(z.unknown()),
});
const categoryRow = z.object({ category: wireText });

/** The events in one message of the private stream. Never throws. */
export function eventsOfPush(message: unknown, markets: BybitMarkets): VenueEvent[] {
  if (message === undefined) return [unreadable('it is not JSON')];
  // Pongs, and answers that came too late.
  if (memberOf(message, 'op') !== undefined) return [];
  const faults: VenueEvent[] = [];
  try {
    const events = eventsOf(readWire(pushSchema, message), markets, (reason) => {
      faults.push(unreadable(reason));
    });
    return [...events, ...faults];
  } catch (error) {
    return [unreadable(describeError(error))];
  }
}

function eventsOf(
  { topic, creationTime: asOfMs, data }: z.output<typeof pushSchema>,
  markets: BybitMarkets,
  onFault: (reason: string) => void,
): VenueEvent[] {
  const readers = rowReadersOf(markets);
  const each = <Item>(
    items: unknown[],
    read: (row: unknown) => Item | undefined,
  ): readonly Item[] => readRows(whole(items), read, onFault).items;
  switch (topic) {
    case 'order':
      return each(data, inMarket(markets, readers.order)).map((report) => ({
        kind: 'order',
        report,
      }));
    case 'execution':
      return each(data, inMarket(markets, readers.fill)).map((report) => ({
        kind: 'fill',
        report,
      }));
    case 'position': {
      const positions = each(data, inMarket(markets, readers.position));
      return positions.length === 0 ? [] : [{ kind: 'positions', positions, asOfMs }];
    }
    case 'wallet': {
      const balances = each(coinRowsOf(data), parseBalance);
      return balances.length === 0 ? [] : [{ kind: 'balances', balances, asOfMs }];
    }
  }
}

function inMarket<Item>(
  markets: BybitMarkets,
  read: RowReader<Item>,
): (row: unknown) => Item | undefined {
  return (row) => {
    const { category } = readWire(categoryRow, row);
    if (!markets.covers(category)) return undefined;
    const instrument = markets.find(category, symbolOf(row));
    // Likely a new listing, which the engine should hear of.
    if (instrument === undefined)
      throw new Error(`${category} ${symbolOf(row)} is not in the catalog`);
    return read(row, instrument);
  };
}

function unreadable(cause: string): VenueEvent {
  return { kind: 'unreadable', reason: `A message from Bybit cannot be read: ${cause}` };
}
