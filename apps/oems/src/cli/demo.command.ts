import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Account, NewOrder, OemsClient, Order, SymbolInfo, TimeInForce } from '#client';
import { decimal, floorTo, max } from '#domain';
import { UserError } from '../user-error.js';
import { printable } from './printable.js';
import { withDaemon } from './remote.js';

// Paper BTC starts near 50,000. The demo bids far to either side of that.
const RESTING_PRICE = '10000';
const CROSSING_PRICE = '250000';
const AMOUNT = '0.01';
const PATIENCE_MS = 20_000;

export function demo(url: string | undefined): Promise<void> {
  return withDaemon({ url }, async (client) => {
    await client.connect();
    const paper = [...client.accounts.values()].filter(({ info }) => info.venue === 'paper');
    const canTrade = (each: Account): boolean =>
      each.info.account_state === 'live' && marketOf(each) !== undefined;
    await until(
      () => paper.some(canTrade) || paper.every(({ info }) => info.account_state === 'live'),
    );
    const account = paper.find(canTrade);
    const market = account && marketOf(account);
    if (account === undefined || market === undefined) {
      throw new UserError(
        'The demo trades only on a paper account with a BTC/USDT spot market, and this daemon ' +
          'has none that is live. Start one without OEMS_CONFIG to get it.',
      );
    }
    const { symbols, orders, balances, positions } = account;
    console.log(printable(`1. Connected. Snapshots of the paper account ${account.exchangeId}:`));
    for (const [name, { size }] of Object.entries({ symbols, orders, balances, positions }))
      console.log(`   ${name}: ${size}`);
    await trade(client, account, market);
  });
}

function marketOf({ symbols }: Account): SymbolInfo | undefined {
  return [...symbols.values()].find((row) => row.symbol_id_coinapi.endsWith('_SPOT_BTC_USDT'));
}

async function trade(client: OemsClient, account: Account, market: SymbolInfo): Promise<void> {
  const prefix = `demo-${randomUUID()}`;
  const buy = (price: string, time_in_force: TimeInForce): NewOrder & { price: string } => ({
    exchange_id: account.exchangeId,
    client_order_id: `${prefix}-${price}`,
    symbol_id_coinapi: market.symbol_id_coinapi,
    side: 'BUY',
    order_type: 'LIMIT',
    time_in_force,
    amount_order: onGrid(AMOUNT, market.size_precision),
    price: onGrid(price, market.price_precision),
  });
  client.on('order', ({ client_order_id, status, amount_filled, avg_px }) => {
    const fill = status === 'FILLED' ? ` ${amount_filled} at ${avg_px}` : '';
    if (client_order_id.startsWith(prefix)) console.log(printable(`   ${status}${fill}`));
  });

  const resting = buy(RESTING_PRICE, 'GOOD_TILL_CANCEL');
  console.log(`2. Buy ${resting.amount_order} BTC at ${resting.price}, far below the market:`);
  const placed = insistOn(await client.place(resting), 'NEW');
  console.log('3. Cancel it:');
  await client.cancel(placed);

  const balanceOf = (asset: string): string => account.balances.get(asset)?.balance ?? '0';
  const before = ['BTC', 'USDT'].map((asset) => [asset, balanceOf(asset)] as const);
  const crossing = buy(CROSSING_PRICE, 'IMMEDIATE_OR_CANCEL');
  console.log(`4. Buy ${crossing.amount_order} BTC at up to ${crossing.price}, which crosses:`);
  insistOn(
    await client.finished(await client.place(crossing), { timeoutMs: PATIENCE_MS }),
    'FILLED',
  );

  await until(() => before.every(([asset, was]) => balanceOf(asset) !== was));
  console.log('5. Balances:');
  for (const [asset, was] of before)
    console.log(printable(`   ${asset}: ${was} -> ${balanceOf(asset)}`));
}

function onGrid(value: string, increment: string): string {
  return max(floorTo(decimal(value), decimal(increment)), decimal(increment)).toString();
}

function insistOn(order: Order, wanted: Order['status']): Order {
  if (order.status === wanted) return order;
  throw new UserError(
    printable(`The order is ${order.status}, not ${wanted}: the demo expects BTC near 50000`),
  );
}

/** Gives up quietly: what follows shows how things stand. */
async function until(isDone: () => boolean): Promise<void> {
  const deadlineMs = Date.now() + PATIENCE_MS;
  while (!isDone() && Date.now() < deadlineMs) await sleep(20);
}
