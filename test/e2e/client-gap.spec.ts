import { once } from 'node:events';
import net from 'node:net';
import { jest } from '@jest/globals';
import { OemsClient } from '#client';
import { query } from '../support/postgres.js';
import { until } from '../support/until.js';
import { paperAccount, Stage } from './stage.fixture.js';

const BID = {
  exchange_id: 'PAPER',
  symbol_id_coinapi: 'PAPER_SPOT_BTC_USDT',
  side: 'BUY',
  order_type: 'LIMIT',
  amount_order: '0.01',
  price: '40000',
} as const;

const stage = new Stage(() => ({ config: { accounts: [paperAccount('PAPER')] } }));
const sockets: net.Socket[] = [];
let isDown = false;
let client: OemsClient;

/** Carries REST as well as the WebSocket. */
const relay = net.createServer((near) => {
  if (isDown) return void near.destroy();
  const far = net.connect(stage.daemon.port, '127.0.0.1');
  for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
  near.pipe(far).pipe(near);
});

afterAll(() => {
  client?.close();
  for (const socket of sockets) socket.destroy();
  relay.close();
});

test('calls end with an order whose last updates were pruned while the client was away', async () => {
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  client = await OemsClient.connect({
    url: `127.0.0.1:${relay.address().port}`,
    exchangeIds: ['PAPER'],
    timeoutMs: 60_000,
    maxSendDelayMs: 60_000,
  });
  const refusals: string[] = [];
  client.on('refusal', (error) => refusals.push(error.reject_code));
  const [gone, forgotten, kept] = await Promise.all([1, 2, 3].map(() => client.place(BID)));
  const ends = [gone, forgotten, kept].map((order) =>
    client.finished(order, { timeoutMs: 30_000 }).catch((error) => error),
  );

  isDown = true;
  for (const socket of sockets) socket.destroy();
  await until(() => client.state === 'reconnecting');
  const { rest } = new OemsClient({ url: stage.daemon.url });
  for (const { exchange_id, client_order_id } of [gone, forgotten]) {
    await rest.cancelOrder({ exchange_id, client_order_id });
  }
  await query(stage.daemon.options.databaseUrl, 'DELETE FROM order_events');
  const cancelling = client.cancel(gone).catch((error) => error);

  // The first look-up fails in passing, and one order is unknown, as after a restore from a backup.
  const realFetch = globalThis.fetch;
  let lookUps = 0;
  jest.spyOn(globalThis, 'fetch').mockImplementation(async (url: string, options) => {
    if (url.includes('/orders/status/') && ++lookUps === 1)
      return new Response('', { status: 503 });
    return realFetch(url.replace(forgotten.client_order_id, 'never-placed'), options);
  });
  isDown = false;

  expect(await ends[0]).toMatchObject({
    client_order_id: gone.client_order_id,
    status: 'CANCELED',
  });
  expect(await ends[1]).toMatchObject({ reject_code: 'NO_ANSWER', outcome_unknown: true });
  expect((await cancelling).status).toBe('CANCELED');
  expect(refusals).toEqual(['RESUME_PRUNED']);
  await expect(client.cancel(forgotten)).rejects.toMatchObject({ reject_code: 'CANCEL_TOO_LATE' });
  await client.cancel(kept);
  expect((await ends[2]).status).toBe('CANCELED');
});
