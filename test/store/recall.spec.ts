import { jest } from '@jest/globals';
import { query } from '../support/postgres.js';
import { commitOf, FIRST_ORDER, StoreStage } from './store.fixture.js';

const STORED = 4_000;
const stage = new StoreStage();

function rowsReadBy({ Plans = [], ...node }): number {
  const rows = node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0);
  return Math.max(rows * node['Actual Loops'], ...Plans.map(rowsReadBy));
}

test('recalling orders reads only those, with or without statistics', async () => {
  const { url } = stage.postgres;
  const { database, store } = await stage.open();
  const writer = (await store.open('A', 'paper')).store;
  await query(url, 'ALTER TABLE orders SET (autovacuum_enabled = false)');
  const updates = Array.from({ length: STORED }, (_, index) => {
    const ids = {
      clientOrderId: `c${index}`,
      venueClientId: `v${index}`,
      venueOrderId: `${index}`,
    };
    const order = { ...FIRST_ORDER, ...ids, fills: [] };
    return { seq: index + 1, parentUpdates: 0, order, storedFillCount: 0 };
  });
  await writer.commit({ ...commitOf(1, FIRST_ORDER), updates });
  await query(url, 'UPDATE orders SET is_unsettled = false');

  const wanted = updates.slice(0, 100).map(({ order }) => order);
  const queries = jest.spyOn(database.orderPath, 'query');
  const found = await writer.findOrders({
    clientOrderIds: [],
    venueClientIds: wanted.map((order) => order.venueClientId),
    venueOrderIds: wanted.map((order) => order.venueOrderId),
  });
  expect(found).toHaveLength(wanted.length);

  const [[text, values]] = queries.mock.calls;
  for (const statement of ['SELECT', 'ANALYZE orders']) {
    await query(url, statement);
    const [explained] = await query(url, `EXPLAIN (ANALYZE, FORMAT JSON) ${text}`, values);
    expect(rowsReadBy(explained['QUERY PLAN'][0].Plan)).toBeLessThan(STORED / 10);
  }
});
