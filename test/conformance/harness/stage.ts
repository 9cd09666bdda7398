import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { TestAccount } from './test-account.js';

/** An account, and the world around it: what every venue's harness must offer. */
interface Stage {
  readonly account: TestAccount;
  /** Someone else buys or sells this much from the account's resting order. */
  fill(order, amount: string): unknown;
  /** The market quotes one tick either side of it. */
  setPrice(market: string, price: string): unknown;
  liquidate(market: string): unknown;
  /** A resting buy of 1 at 40000, as if from the venue's website. Gives the venue's id for it. */
  placeElsewhere(market: string): Promise<string> | string;
}

export type OpenStage = (options?: { isHedged?: boolean }) => Promise<Stage>;

const closers = [];

afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
});

export function closeAfterTest(close: () => unknown): void {
  closers.push(close);
}

/** Every socket that is opened from now until the end of the test. */
export function watchSockets() {
  const sockets = [];
  const note = ({ socket }) => void sockets.push(socket);
  subscribe('net.client.socket', note);
  closeAfterTest(() => unsubscribe('net.client.socket', note));
  return sockets;
}

export async function createAccount(venueId: string, settings: object): Promise<TestAccount> {
  const account = new TestAccount();
  closeAfterTest(() => account.venue?.close());
  await account.create(venueId, settings);
  return account;
}

export async function openAccount(venueId: string, settings: object): Promise<TestAccount> {
  const account = await createAccount(venueId, settings);
  await account.connect();
  return account;
}

/** The market's name without the exchange, as in SPOT_BTC_USDT. */
export const marketOf = ({ instrument }) => instrument.symbolId.replace(/^[^_]+_/, '');
