import type { AccountStatus, Balance, Order, Position, Rest } from '#client';
import { type Columns, printRows, type RemoteOptions, withDaemon } from './remote.js';

export interface BooksOptions extends RemoteOptions {
  readonly account?: string;
}

type Held<Row> = Row & { exchange_id: string };

const ACCOUNT_COLUMNS: Columns<AccountStatus> = {
  ACCOUNT: (row) => row.exchange_id,
  VENUE: (row) => [row.venue, row.environment ?? []].flat().join(' '),
  STATE: (row) => row.state,
  OPEN: (row) => row.open_orders,
  UNKNOWN: (row) => row.unknown_orders,
  BREAKS: (row) => row.open_breaks,
  RECONCILED: (row) => row.reconciled_at?.replace(/\.\d+/, ''),
  NOTE: ({ state_reason, halt }) => {
    const halted =
      halt && [halt.reduce_only ? 'reduce only' : 'halted', halt.reason ?? []].flat().join(': ');
    return [state_reason ?? [], halted ?? []].flat().join('; ');
  },
};

const ORDER_COLUMNS: Columns<Order> = {
  ACCOUNT: (row) => row.exchange_id,
  SYMBOL: (row) => row.symbol_id_coinapi,
  SIDE: (row) => row.side,
  TYPE: (row) => row.order_type,
  AMOUNT: (row) => row.amount_order,
  FILLED: (row) => row.amount_filled,
  PRICE: (row) => row.price,
  STOP: (row) => row.stop_price,
  STATUS: (row) => (row.outcome_unknown ? `${row.status} (unknown)` : row.status),
  // Last, since its width on a screen is the bot's choice.
  ID: (row) => row.client_order_id,
};

const BALANCE_COLUMNS: Columns<Held<Balance>> = {
  ACCOUNT: (row) => row.exchange_id,
  ASSET: (row) => row.asset_id_coinapi,
  BALANCE: (row) => row.balance,
  AVAILABLE: (row) => row.available,
  LOCKED: (row) => row.locked,
};

const POSITION_COLUMNS: Columns<Held<Position>> = {
  ACCOUNT: (row) => row.exchange_id,
  SYMBOL: (row) => row.symbol_id_coinapi,
  SIDE: (row) => (row.side === 'BUY' ? 'LONG' : 'SHORT'),
  QUANTITY: (row) => row.quantity,
  ENTRY: (row) => row.avg_entry_price,
  UNREALIZED: (row) => row.unrealized_pnl,
  LIQUIDATION: (row) => row.liquidation_price,
};

export const status = lister(ACCOUNT_COLUMNS, 'No accounts.', (rest, query) =>
  rest.listAccounts(query),
);

export const orders = lister(ORDER_COLUMNS, 'No open orders.', (rest, query) =>
  rest.listOpenOrders(query),
);

export const balances = lister(BALANCE_COLUMNS, 'No balances.', (rest, query) =>
  rest.listBalances(query).then(flatten),
);

export const positions = lister(POSITION_COLUMNS, 'No open positions.', (rest, query) =>
  rest.listPositions(query).then(flatten),
);

function lister<Row>(
  columns: Columns<Row>,
  whenEmpty: string,
  read: (rest: Rest, query: { exchange_id?: string }) => Promise<Row[]>,
): (options: BooksOptions) => Promise<void> {
  return (options) =>
    withDaemon(options, async ({ rest }) => {
      printRows(await read(rest, { exchange_id: options.account }), columns, options, whenEmpty);
    });
}

function flatten<Row>(accounts: readonly { exchange_id: string; data: Row[] }[]): Held<Row>[] {
  return accounts.flatMap(({ exchange_id, data }) => data.map((row) => ({ exchange_id, ...row })));
}
