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
    const { rows } = await this.database.orderPath.query<{ document: OrderDocument }>(
      `SELECT document FROM orders
       WHERE exchange_id = $1
         AND (client_order_id = ANY($2) OR venue_client_id = ANY($3) OR venue_order_id = ANY($4)
              OR client_order_id = ANY(ARRAY(SELECT client_order_id FROM replaced_orders
                                             WHERE exchange_id = $1 AND venue_order_id = ANY($4))))`,
      [this.exchangeId, ...lists.map((ids) => ids.filter((id) => id !== '').map(toStoredText))],
    );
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
