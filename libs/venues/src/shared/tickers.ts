import type { Instrument, Quote } from '#domain';
import type { Logger } from '#engine';
import { whole } from './listings.js';
import { joinListings, type OnGap } from './paging.js';
import { readRows } from './rows.js';

interface TickerReading {
  readonly instruments: readonly Instrument[];
  readonly logger: Logger;
  /** The venue's name for the market of a row. */
  readonly symbolOf: (row: unknown) => string | undefined;
  readonly parseTicker: (row: unknown, instrument: Instrument) => Quote;
}

/** The quotes of `instruments` among the rows of these answers. Rejects if every answer does. */
export async function readTickers(
  answers: readonly Promise<readonly unknown[]>[],
  { instruments, logger, symbolOf, parseTicker }: TickerReading,
): Promise<readonly Quote[]> {
  const wanted = new Map(instruments.map((each) => [each.venueSymbol, each]));
  const onGap: OnGap = (reason) => logger.debug({ reason }, 'A quote is missing');
  const readWanted = (row: unknown): Quote | undefined => {
    const instrument = wanted.get(symbolOf(row) ?? '');
    return instrument && parseTicker(row, instrument);
  };
  const lists = answers.map(async (rows) => readRows(whole(await rows), readWanted, onGap));
  return (await joinListings(lists, onGap)).items;
}
