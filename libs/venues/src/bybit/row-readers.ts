import { z } from 'zod';
import type { Instrument, Position, VenueFillReport, VenueOrderReport } from '#domain';
import { readWire, wireText } from '../shared/wire-fields.js';
import { parsePosition } from './account.parser.js';
import type { BybitMarkets } from './bybit-markets.js';
import { parseFill } from './fill.parser.js';
import { parseOrder } from './order.parser.js';

const symbolRow = z.object({ symbol: wireText });

export type RowReader<Item> = (row: unknown, instrument: Instrument) => Item | undefined;

export interface RowReaders {
  readonly order: RowReader<VenueOrderReport>;
  readonly fill: RowReader<VenueFillReport>;
  readonly position: RowReader<Position>;
}

export function symbolOf(row: unknown): string {
  return readWire(symbolRow, row).symbol;
}

/** The same for REST and the stream. They learn each market's position mode, and apply it. */
export function rowReadersOf(markets: BybitMarkets): RowReaders {
  return {
    order: parseOrder,
    fill: (row, instrument) => parseFill(row, instrument, markets.isHedged(instrument)),
    position(row, instrument) {
      const position = parsePosition(row, instrument);
      markets.noteMode(position.symbolId, position.positionSide !== undefined);
      return position;
    },
  };
}
