import { OemsClient } from '#client';
import { type Simulator, startSimulator } from '#simulator';
import { paperAccount } from '../e2e/stage.fixture.js';
import { cleanUp, TestDaemon } from '../support/daemon.js';
import { until } from '../support/until.js';
import { shows, useBrowser } from './browser.fixture.js';

/** As many as the console reads of the history when it opens. */
const HISTORY_ROWS = 500;

const openTab = useBrowser();
let venue: Simulator;
let daemon: TestDaemon;
let bot: OemsClient;

beforeAll(async () => {
  venue = await startSimulator('bybit', { rateLimitScale: 'off' });
  const accounts = [venue.accountConfig('BYBIT'), paperAccount('PAPER')];
  daemon = await TestDaemon.start({ config: { accounts, reconcile_interval_ms: 3_600_000 } });
  bot = await OemsClient.connect({ url: daemon.url, maxSendDelayMs: 60_000 });
});

afterAll(async () => {
  bot?.close();
  await cleanUp();
  await venue?.close();
});

test('reconnects an account once that is confirmed, and reconciles it on request', async () => {
  const status = async () => (await bot.rest.listAccounts({ exchange_id: 'BYBIT' }))[0];
  const tab = await openTab(daemon.url);
  const row = tab.row('Accounts', 'BYBIT');
  await shows(row, 'Trading');
  const states: string[] = [];
  bot.on('account', ({ info }) => states.push(info.account_state));
  await tab.button('Reconnect', row).click();
  await shows(tab.dialog, 'Reconnect BYBIT?');
  expect(states).toEqual([]);
  await tab.confirm('Reconnect');
  await tab.told('Reconnecting BYBIT');
  await until(() => states.length > 1 && states.at(-1) === 'live');
  await shows(row, 'Trading');

  const before = await status();
  await tab.button('Reconcile', row).click();
  await tab.told('Reconciled BYBIT');
  expect((await status()).reconciled_at > before.reconciled_at).toBe(true);

  venue.control.injectFault({ operation: 'open-orders', kind: 'unavailable', count: 'always' });
  await tab.button('Reconcile', row).click();
  await tab.told('HTTP 503');
});

test('finds in the history an order that is too old for the blotter', async () => {
  const bid = {
    exchange_id: 'PAPER',
    symbol_id_coinapi: 'PAPER_SPOT_BTC_USDT',
    side: 'BUY',
    order_type: 'LIMIT',
    amount_order: '0.01',
    price: '40000',
  } as const;
  const old = await bot.finished(
    await bot.place({ ...bid, client_order_id: 'Old/1 é', price: '50001' }),
  );
  await bot.batch(Array.from({ length: HISTORY_ROWS }, () => ({ place: bid })));
  const tab = await openTab(`${daemon.url}/console#orders`);
  await tab.connected();
  await tab.page.getByRole('radio', { name: 'All' }).check();
  await shows(tab.panel('Orders'), `${HISTORY_ROWS} orders`);
  const lookUp = async (id: string) => {
    await tab.page.getByRole('searchbox').fill(id);
    await tab.button('Look up this id in the history').click();
  };

  await lookUp('never-placed');
  await tab.told('no order has exactly that id');
  // The paper venue's id is a small number, which rows in the blotter match too.
  for (const id of [old.client_order_id, old.exchange_order_id]) {
    await lookUp(id);
    await shows(tab.drawer, 'Old/1 é', 'Filled', '0.01 of 0.01');
    await tab.button('Close', tab.drawer).click();
  }
});
