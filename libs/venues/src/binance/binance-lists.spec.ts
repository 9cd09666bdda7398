import { parse } from 'lossless-json';
import { BinanceLists, PAGE_SIZE } from './binance-lists.js';

// Seven rows to a millisecond, so that pages end in the middle of one.
const ROWS = Array.from({ length: 2_500 }, (_, id) => ({ id, time: 100 + Math.floor(id / 7) }));

/** The ids from `startMs` on, where a page that is asked for by time holds the rows at `end`. */
function listIds(all, end, startMs) {
  const request = async (_, { startTime = 0, endTime = Infinity, fromId }) => {
    const rows = all.filter(
      ({ id, time }) => id >= (fromId ?? 0) && time >= startTime && time <= endTime,
    );
    const isFromEnd = end === 'newest' && fromId === undefined;
    const page = isFromEnd ? rows.slice(-PAGE_SIZE) : rows.slice(0, PAGE_SIZE);
    return { kind: 'ok', result: parse(JSON.stringify(page)) };
  };
  const lists = new BinanceLists({ request } as never, undefined, undefined);
  const history = { endpoint: {}, names: ['id', 'time', 'fromId'], read: ({ id }) => Number(id) };
  return lists.paged(history as never, {} as never, { window: { startMs } });
}

describe('a list by time', () => {
  it.each(['oldest', 'newest'])('is read whole if a page holds its %s rows', async (end) => {
    const listing = await listIds(ROWS, end, 101);
    expect(listing).toEqual({ items: ROWS.slice(7).map(({ id }) => id), isComplete: true });
  });

  it('has both sides of a self-trade when a page ends between them', async () => {
    const rows = ROWS.toSpliced(PAGE_SIZE, 0, ROWS[PAGE_SIZE - 1]);
    const listing = await listIds(rows, 'oldest', 100);
    expect(listing).toEqual({ items: rows.map(({ id }) => id), isComplete: true });
  });
});
