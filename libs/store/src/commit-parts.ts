import { isParent, isUnsettled, positionKeyOf } from '#domain';
import type { Commit, PendingUpdate } from '#engine';
import { documentOf } from './documents.js';

/** One table's share of a commit. */
interface CommitPart {
  /** Undefined if the commit has nothing for it. */
  rowsOf(commit: Commit): object | undefined;
  /** Common table expressions that write `rows`, a jsonb parameter, for each row of `owner`. */
  sql(rows: string): string;
}

const TRADE_COLUMNS = `trade_id, venue_order_id, client_order_id, ordinal, traded_at, price, amount,
  fee, fee_asset, liquidity`;

const orders: CommitPart = {
  rowsOf: ({ updates }) =>
    unlessEmpty(
      updates.map(({ seq, parentUpdates, order }) => ({
        seq,
        parent_updates: parentUpdates,
        is_unsettled: isUnsettled(order),
        document: documentOf(order),
      })),
    ),
  sql: (rows) => `updates AS (
    SELECT exchange_id, committed_at, seq, parent_updates, is_unsettled, document
    FROM owner, jsonb_to_recordset(${rows}) AS (
      seq bigint, parent_updates bigint, is_unsettled boolean, document jsonb)
  ), written_orders AS (
    INSERT INTO orders (client_order_id, exchange_id, venue_client_id, venue_order_id, symbol_id,
                        status, is_unsettled, created_at, first_seq, document)
    SELECT document->>'clientOrderId', exchange_id, document->>'venueClientId',
           document->>'venueOrderId', document->>'symbolId', document->>'status', is_unsettled,
           to_timestamp((document->'createdAtMs')::float8 / 1000), seq, document
    FROM updates
    ON CONFLICT (client_order_id, exchange_id) DO UPDATE
    SET venue_client_id = excluded.venue_client_id, venue_order_id = excluded.venue_order_id,
        status = excluded.status, is_unsettled = excluded.is_unsettled, document = excluded.document
  ), written_events AS (
    INSERT INTO order_events (exchange_id, seq, parent_updates, client_order_id, committed_at, document)
    SELECT exchange_id, seq, parent_updates, document->>'clientOrderId', committed_at, document
    FROM updates
  )`,
};

const replacedOrders: CommitPart = {
  rowsOf: ({ updates }) =>
    unlessEmpty(
      updates.flatMap(({ order: { replaced = [], clientOrderId } }) =>
        replaced.map(({ venueOrderId }) => ({
          venue_order_id: venueOrderId,
          client_order_id: clientOrderId,
        })),
      ),
    ),
  sql: (rows) => `written_replacements AS (
    INSERT INTO replaced_orders (venue_order_id, exchange_id, client_order_id)
    SELECT venue_order_id, exchange_id, client_order_id
    FROM owner, jsonb_to_recordset(${rows}) AS (venue_order_id text, client_order_id text)
    ON CONFLICT DO NOTHING
  )`,
};

const breaks: CommitPart = {
  rowsOf: (commit) => unlessEmpty(commit.breaks),
  sql: (rows) => `written_breaks AS (
    INSERT INTO breaks (exchange_id, key, kind, subject, ours, theirs, found_at)
    SELECT exchange_id, key, kind, subject, ours, theirs, committed_at
    FROM owner, jsonb_to_recordset(${rows}) AS (
      key text, kind text, subject text, ours text, theirs text)
    ON CONFLICT DO NOTHING
  )`,
};

function trades(table: string, columns: string, areParents: boolean): CommitPart {
  return {
    rowsOf: ({ updates }) =>
      unlessEmpty(
        updates.filter(({ order }) => isParent(order) === areParents).flatMap(newFillRowsOf),
      ),
    sql: (rows) => `written_${table} AS (
      INSERT INTO ${table} (exchange_id, ${columns})
      SELECT owner.exchange_id, ${columns} FROM owner, jsonb_populate_recordset(NULL::${table}, ${rows})
    )`,
  };
}

function documents<Row>(
  table: string,
  pick: (commit: Commit) => readonly Row[],
  keyOf: (row: Row) => string,
): CommitPart {
  return {
    rowsOf(commit) {
      const entries = unlessEmpty(pick(commit).map((row) => [keyOf(row), row] as const));
      return entries && Object.fromEntries(entries);
    },
    sql: (rows) => `written_${table} AS (
      INSERT INTO ${table} (exchange_id, key, document)
      SELECT exchange_id, key, value FROM owner, jsonb_each(${rows})
      ON CONFLICT (exchange_id, key) DO UPDATE SET document = excluded.document
    )`,
  };
}

export const COMMIT_PARTS: readonly CommitPart[] = [
  orders,
  replacedOrders,
  trades('fills', `${TRADE_COLUMNS}, symbol_id, side`, false),
  trades('parent_fills', TRADE_COLUMNS, true),
  breaks,
  documents(
    'balances',
    (commit) => commit.balances,
    (balance) => balance.asset,
  ),
  documents('positions', (commit) => commit.positions, positionKeyOf),
  documents(
    'expectations',
    (commit) => commit.expectations,
    (expectation) => expectation.key,
  ),
  documents(
    'instruments',
    (commit) => commit.instruments,
    (instrument) => instrument.symbolId,
  ),
];

function newFillRowsOf({ order, storedFillCount }: PendingUpdate): object[] {
  return order.fills.slice(storedFillCount).map((fill, index) => ({
    trade_id: fill.tradeId,
    venue_order_id: fill.venueOrderId,
    symbol_id: order.symbolId,
    client_order_id: order.clientOrderId,
    ordinal: storedFillCount + index,
    traded_at: new Date(fill.timeMs),
    side: order.side,
    price: fill.price,
    amount: fill.amount,
    fee: fill.fee,
    fee_asset: fill.feeAsset,
    liquidity: fill.liquidity,
  }));
}

function unlessEmpty<Row>(rows: readonly Row[]): readonly Row[] | undefined {
  return rows.length > 0 ? rows : undefined;
}
