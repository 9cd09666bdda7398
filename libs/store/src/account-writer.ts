import pg from 'pg';
import { invariant, InvariantError, type Order } from '#domain';
import {
  type AccountStore,
  type Commit,
  type OrderKeys,
  OwnershipError,
  type VenueStorage,
} from '#engine';
import { commitStatement } from './commit-statement.js';
import type { Database } from './database.js';
import { type OrderDocument } from './documents.js';
import { withFills } from './order-reader.js';
import { toStoredText } from './stored-text.js';
import { TakenIds } from './taken-ids.js';
import { VenueRecords } from './venue-records.js';

/** Postgres error classes that the same statement would meet again: bad data, broken constraint. */
const PERMANENT_ERROR = /^(21|22|23|54)/;

/** The client order ids that each of `keys` leads to through `column`. */
function idsBy(table: string, column: string, keys: string): string {
  return `SELECT client_order_id FROM unnest(${keys}::text[]) AS key,
    LATERAL (SELECT client_order_id, exchange_id FROM ${table} WHERE ${column} = key OFFSET 0) AS found
    WHERE exchange_id = $1`;
}

// One probe of an index for each id, which `OFFSET 0` holds the planner to. Given the lists whole,
// it would often scan the account.
const FIND_ORDERS = `
  SELECT document FROM (
    SELECT unnest($2::text[]) AS id
    UNION ${idsBy('orders', 'venue_client_id', '$3')}
    UNION ${idsBy('orders', 'venue_order_id', '$4')}
    UNION ${idsBy('replaced_orders', 'venue_order_id', '$4')}
  ) AS named,
  LATERAL (SELECT document FROM orders WHERE client_order_id = id AND exchange_id = $1 OFFSET 0) AS found`;

/** Writes one account for as long as its epoch is the latest. */
export class AccountWriter implements AccountStore {
  readonly venueStorage: VenueStorage;
  private readonly takenIds: TakenIds;

  constructor(
    private readonly database: Database,
    private readonly exchangeId: string,
    private readonly epoch: number,
  ) {
    this.takenIds = new TakenIds(database, exchangeId);
    this.venueStorage = new VenueRecords(database, exchangeId, epoch);
  }

  async commit(commit: Commit): Promise<void> {
    this.takenIds.note(commit);
    const statement = commitStatement(this.exchangeId, this.epoch, commit);
    const { rowCount } = await this.database.orderPath.query(statement).catch((error: unknown) => {
      const isPermanent =
        error instanceof pg.DatabaseError && PERMANENT_ERROR.test(error.code ?? '');
      throw isPermanent
        ? new InvariantError(`the store refused a commit: ${error.message}`)
        : error;
    });
    if (rowCount === 0) await this.confirmRepeat(commit);
  }

  async findOrders({ clientOrderIds, venueClientIds, venueOrderIds }: OrderKeys): Promise<Order[]> {
    // With no connection left Postgres may be down, and a read finds that out before an id is taken.
    const isConnected = this.database.orderPath.totalCount > 0;
    const lists = [
      clientOrderIds.filter((id) => !isConnected || this.takenIds.mayHave(id)),
      venueClientIds,
      venueOrderIds,
    ];
    if (lists.every((ids) => ids.length === 0)) return [];
    const { rows } = await this.database.orderPath.query<{ document: OrderDocument }>(FIND_ORDERS, [
      this.exchangeId,
      ...lists.map((ids) => ids.filter((id) => id !== '').map(toStoredText)),
    ]);
    const documents = rows.map((row) => row.document);
    return withFills(this.database.source.manager, this.exchangeId, documents);
  }

  /** Nothing was written. That is fine only if an earlier try went through and its reply was lost. */
  private async confirmRepeat(commit: Commit): Promise<void> {
    // A write, not a read: only a write waits for a standby that the first try may not have reached.
    const { rows } = await this.database.orderPath.query<{ epoch: string; commit_number: string }>(
      'UPDATE accounts SET epoch = epoch WHERE exchange_id = $1 RETURNING epoch, commit_number',
      [this.exchangeId],
    );
    const [epoch, commitNumber] = [Number(rows[0]?.epoch), Number(rows[0]?.commit_number)];
    if (epoch > this.epoch) {
      throw new OwnershipError('another daemon has taken over this account');
    }
    invariant(
      epoch === this.epoch && commitNumber === commit.number,
      `the store has lost commits that it had confirmed, before number ${commit.number}`,
    );
  }
}
