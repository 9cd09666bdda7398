export const FULL = {
  rounds: 5,
  inFlight: 256,
  /** V8 goes on optimising for this long, and a daemon in service is past that. */
  warmUpRounds: 5,
  warmUpOrders: 3_000,
  serialOrders: 500,
  /** Short, so that a slow spell of the machine falls on every contestant. */
  ordersPerTurn: 100,
  pacedOrders: 500,
  pacedPerSecond: 500,
  floodOrders: 4_000,
  openOrders: [10_000, 100_000],
  finishedOrders: [100_000, 1_000_000],
  /** The real orders that a store is filled with copies of. */
  templateOrders: 1_000,
  pageReads: 30,
  listeners: 200,
  /** Low enough that the listeners' own process keeps up. */
  listenedPerSecond: 50,
  listenedOrders: 150,
  minutes: 10,
};

export const QUICK: typeof FULL = {
  rounds: 1,
  inFlight: 16,
  warmUpRounds: 1,
  warmUpOrders: 20,
  serialOrders: 10,
  ordersPerTurn: 5,
  pacedOrders: 10,
  pacedPerSecond: 50,
  floodOrders: 50,
  openOrders: [20, 200],
  finishedOrders: [200, 2_000],
  templateOrders: 20,
  pageReads: 2,
  listeners: 5,
  listenedPerSecond: 50,
  listenedOrders: 10,
  minutes: 0.05,
};

export type Settings = typeof FULL & { readonly only?: string[]; readonly profile?: boolean };
