import type { Database } from './database.js';
import type { AuditEntity } from './entities/audit.entity.js';
import { Filter, type Page, type PageRequest, readPage } from './paging.js';
import { toJsonb } from './stored-text.js';

export type AuditEntry = Readonly<AuditEntity>;

const COLUMNS = 'acted_at, key_id, key_name, address, action, exchange_ids, details, error';

export class AuditLog {
  constructor(private readonly database: Database) {}

  async append(entries: readonly Omit<AuditEntry, 'id'>[]): Promise<void> {
    await this.database.orderPath.query(
      `INSERT INTO audit_log (${COLUMNS})
       SELECT ${COLUMNS} FROM jsonb_populate_recordset(NULL::audit_log, $1)`,
      [toJsonb(entries)],
    );
  }

  /** With `within`, only entries that concern none but those accounts. */
  list(
    request: PageRequest & { within?: readonly string[]; touching?: readonly string[] },
  ): Promise<Page<AuditEntry>> {
    const filter = new Filter()
      .where('exchange_ids <@ ?', request.within)
      .where('exchange_ids IS NULL OR exchange_ids && ?', request.touching);
    const listing = { table: 'audit_log', filter, keys: ['id'], isNewestFirst: true } as const;
    return readPage(this.database, listing, request);
  }
}
