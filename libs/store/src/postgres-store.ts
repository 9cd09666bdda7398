import { type EntityManager, type EntityTarget, MoreThan } from 'typeorm';
import { ZERO } from '#domain';
import {
  type AccountStore,
  type OrderUpdate,
  OwnershipError,
  type Store,
  type StoredBooks,
} from '#engine';
import { type AccountName, enrol } from './account-rows.js';
import { AccountWriter } from './account-writer.js';
import type { Database } from './database.js';
import { balanceOf, expectationOf, instrumentOf, positionOf } from './documents.js';
import { AccountEntity } from './entities/account.entity.js';
import {
  BalanceEntity,
  ExpectationEntity,
  InstrumentEntity,
  type KeyedDocument,
  PositionEntity,
} from './entities/keyed-document.entity.js';
import { OrderEntity, OrderEventEntity } from './entities/order.entity.js';
import { withFills } from './order-reader.js';

export class PostgresStore implements Store {
  /** With a `replicaId`, it opens only the accounts that are leased to that replica. */
  constructor(
    private readonly database: Database,
    private readonly replicaId?: string,
  ) {}

  async open(
    exchangeId: string,
    venueKey: string,
  ): Promise<{ books: StoredBooks; store: AccountStore }> {
    const { source } = this.database;
    const account = await source.transaction((manager) =>
      claim(manager, { exchangeId, venueKey }, this.replicaId),
    );
    return {
      books: await readBooks(source.manager, account),
      store: new AccountWriter(this.database, exchangeId, account.epoch),
    };
  }

  /** The books as of one commit, without the right to write them. */
  read(exchangeId: string): Promise<StoredBooks> {
    return this.database.source.transaction('REPEATABLE READ', async (manager) =>
      readBooks(manager, await manager.findOneByOrFail(AccountEntity, { exchange_id: exchangeId })),
    );
  }

  /** Where the event log goes on after an update that was numbered without counting parents'. */
  async seqAfterPlain(exchangeId: string, plainSeq: number): Promise<number | undefined> {
    const [row] = await this.database.source.query<{ seq: string }[]>(
      `SELECT seq FROM order_events WHERE exchange_id = $1 AND seq > $2 AND seq - parent_updates > $2
       ORDER BY seq LIMIT 1`,
      [exchangeId, plainSeq],
    );
    return row && Number(row.seq) - 1;
  }

  /** The first `limit` entries of the event log after `afterSeq`. */
  async readUpdates(exchangeId: string, afterSeq: number, limit: number): Promise<OrderUpdate[]> {
    const { manager } = this.database.source;
    const events = await manager.find(OrderEventEntity, {
      where: { exchange_id: exchangeId, seq: MoreThan(afterSeq) },
      order: { seq: 'ASC' },
      take: limit,
    });
    const documents = events.map((event) => event.document);
    const orders = await withFills(manager, exchangeId, documents);
    return events.flatMap(({ seq, parent_updates: parentUpdates }, index) =>
      orders[index] ? { seq, parentUpdates, order: orders[index] } : [],
    );
  }
}

/** The row lock waits for any commit still in flight, so what is read afterwards is final. */
async function claim(
  manager: EntityManager,
  name: AccountName,
  replicaId: string | undefined,
): Promise<AccountEntity> {
  const { exchangeId, venueKey } = name;
  const where = { exchange_id: exchangeId };
  // Otherwise a replica that froze here would hold the row against its successor.
  await manager.query('SET LOCAL idle_in_transaction_session_timeout = 4000');
  await enrol(manager, [name]);
  const lock = { mode: 'pessimistic_write' } as const;
  const account = await manager.findOneOrFail(AccountEntity, { where, lock });
  if (account.venue_key !== venueKey) {
    throw new OwnershipError(
      `the stored books of ${exchangeId} belong to ${account.venue_key}, not ${venueKey}; ` +
        `give this account another exchange_id, such as ${exchangeId}/2`,
    );
  }
  if (replicaId !== undefined && account.owner !== replicaId) {
    throw new OwnershipError('another replica holds the lease');
  }
  await manager.update(AccountEntity, where, { epoch: ++account.epoch });
  return account;
}

async function readBooks(manager: EntityManager, account: AccountEntity): Promise<StoredBooks> {
  const where = { exchange_id: account.exchange_id };
  const read = async <Document>(
    entity: EntityTarget<KeyedDocument<Document>>,
  ): Promise<Document[]> => {
    const query = manager.createQueryBuilder(entity, 'row').where(where).orderBy('row.key');
    return (await query.getMany()).map((row) => row.document);
  };
  // Raw, because making entities of a large book takes longer than reading it.
  const orders = await manager
    .createQueryBuilder(OrderEntity, 'row')
    .select('row.document', 'document')
    .where(where)
    .andWhere('row.is_unsettled')
    .orderBy('row.first_seq')
    .getRawMany<Pick<OrderEntity, 'document'>>();
  const documents = orders.map((order) => order.document);
  return {
    commitNumber: account.commit_number,
    seq: account.seq,
    parentUpdates: account.parent_updates,
    fillCursorMs: account.fill_cursor_ms ?? undefined,
    orders: await withFills(manager, account.exchange_id, documents),
    balances: (await read(BalanceEntity)).map(balanceOf),
    positions: (await read(PositionEntity)).map(positionOf).filter((p) => !p.quantity.eq(ZERO)),
    expectations: (await read(ExpectationEntity)).map(expectationOf),
    instruments: (await read(InstrumentEntity)).map(instrumentOf),
  };
}
