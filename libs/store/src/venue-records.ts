import { OwnershipError, type VenueStorage } from '#engine';
import type { Database } from './database.js';
import { VenueRecordEntity } from './entities/keyed-document.entity.js';
import { toJsonb, toStoredText } from './stored-text.js';

// KEY SHARE lets the engine's commits run alongside, while opening the account waits for it.
const WRITE = `
  WITH owner AS (
    SELECT exchange_id FROM accounts WHERE exchange_id = $1 AND epoch = $2 FOR KEY SHARE
  ), deleted AS (
    DELETE FROM venue_records
    WHERE exchange_id = $1 AND key = ANY($4) AND EXISTS (SELECT FROM owner)
  ), written AS (
    INSERT INTO venue_records (exchange_id, key, document)
    SELECT exchange_id, key, value FROM owner, jsonb_each($3)
    ON CONFLICT (exchange_id, key) DO UPDATE SET document = excluded.document
  )
  SELECT FROM owner`;

export class VenueRecords implements VenueStorage {
  constructor(
    private readonly database: Database,
    private readonly exchangeId: string,
    private readonly epoch: number,
  ) {}

  async readAll(): Promise<Map<string, unknown>> {
    const where = { exchange_id: this.exchangeId };
    const rows = await this.database.source
      .createQueryBuilder(VenueRecordEntity, 'row')
      .select('row.key', 'key')
      .addSelect('row.document', 'document')
      .where(where)
      .getRawMany<Pick<VenueRecordEntity, 'key' | 'document'>>();
    return new Map(rows.map((row) => [row.key, row.document]));
  }

  async write(changes: ReadonlyMap<string, unknown>): Promise<void> {
    const deleted = [...changes.keys()]
      .filter((key) => changes.get(key) === undefined)
      .map(toStoredText);
    const values = [this.exchangeId, this.epoch, toJsonb(Object.fromEntries(changes)), deleted];
    const { rowCount } = await this.database.orderPath.query(WRITE, values);
    if (rowCount === 0) throw new OwnershipError('another daemon has taken over this account');
  }
}
