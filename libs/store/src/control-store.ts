import type { Database } from './database.js';
import { toJsonb } from './stored-text.js';

/** In place of an account or a key: all of them. */
export const EVERY = '';

export interface StoredKey {
  readonly id: string;
  readonly name: string;
  readonly role: string;
  /** Absent if it reaches every account. */
  readonly exchangeIds?: readonly string[];
  readonly hash: string;
  readonly createdAtMs: number;
  readonly revokedAtMs?: number;
}

export interface StoredHalt {
  readonly exchangeId: string;
  readonly isReduceOnly: boolean;
  readonly reason?: string;
  readonly sinceMs: number;
}

export interface OverrideScope {
  readonly exchangeId: string;
  readonly keyId: string;
}

export interface StoredControls {
  readonly version: string;
  readonly keys: readonly StoredKey[];
  readonly halts: readonly StoredHalt[];
  readonly overrides: readonly (OverrideScope & { readonly document: object })[];
}

const msOf = (column: string): string => `(extract(epoch FROM ${column}) * 1000)::bigint`;

// One statement, so one snapshot. While the version stands it reads one row and nothing else.
const READ = `
  SELECT controls_version AS version,
    (SELECT coalesce(json_strip_nulls(json_agg(json_build_object(
       'id', id, 'name', name, 'role', role, 'exchangeIds', exchange_ids, 'hash', hash,
       'createdAtMs', ${msOf('created_at')}, 'revokedAtMs', ${msOf('revoked_at')})
       ORDER BY created_at, id)), '[]') FROM api_keys) AS keys,
    (SELECT coalesce(json_strip_nulls(json_agg(json_build_object(
       'exchangeId', exchange_id, 'isReduceOnly', is_reduce_only, 'reason', reason,
       'sinceMs', ${msOf('since')}))), '[]') FROM halts) AS halts,
    (SELECT coalesce(json_agg(json_build_object(
       'exchangeId', exchange_id, 'keyId', key_id, 'document', document)), '[]')
     FROM risk_overrides) AS overrides
  FROM installation WHERE controls_version IS DISTINCT FROM $1`;

const PUT_HALTS = `
  INSERT INTO halts (exchange_id, is_reduce_only, reason, since)
  SELECT "exchangeId", "isReduceOnly", reason, to_timestamp("sinceMs" / 1000)
  FROM jsonb_to_recordset($1) AS (
    "exchangeId" text, "isReduceOnly" boolean, reason text, "sinceMs" float8)
  ON CONFLICT (exchange_id) DO UPDATE
  SET is_reduce_only = excluded.is_reduce_only, reason = excluded.reason, since = excluded.since`;

/** Keys, halts and run-time limits. On the order path's pool, so no report can hold up a halt. */
export class ControlStore {
  constructor(private readonly database: Database) {}

  /** Undefined if nothing has changed since `knownVersion`. */
  async read(knownVersion?: string): Promise<StoredControls | undefined> {
    const query = { name: 'controls', text: READ, values: [knownVersion] };
    return (await this.database.orderPath.query<StoredControls>(query)).rows[0];
  }

  addKey({ id, name, role, exchangeIds, hash, createdAtMs }: StoredKey): Promise<void> {
    return this.change(
      [
        `INSERT INTO api_keys (id, name, role, exchange_ids, hash, created_at)
         VALUES ($1, $2, $3, $4, $5, $6)`,
      ],
      [id, name, role, exchangeIds, hash, new Date(createdAtMs)],
    );
  }

  revokeKey(id: string): Promise<void> {
    const revoke = 'UPDATE api_keys SET revoked_at = now() WHERE id = $1 AND revoked_at IS NULL';
    return this.change([revoke], [id]);
  }

  /** Both at once, so that no account is free for a moment in between. */
  changeHalts(put: readonly StoredHalt[], lifted: readonly string[]): Promise<void> {
    const lift = 'DELETE FROM halts WHERE exchange_id = ANY($2)';
    return this.change([PUT_HALTS, lift], [toJsonb(put), lifted]);
  }

  putOverrides({ exchangeId, keyId }: OverrideScope, document: object): Promise<void> {
    return this.change(
      [
        `INSERT INTO risk_overrides (exchange_id, key_id, document) VALUES ($1, $2, $3)
         ON CONFLICT (exchange_id, key_id) DO UPDATE SET document = excluded.document`,
      ],
      [exchangeId, keyId, toJsonb(document)],
    );
  }

  removeOverrides({ exchangeId, keyId }: OverrideScope): Promise<void> {
    const remove = 'DELETE FROM risk_overrides WHERE exchange_id = $1 AND key_id = $2';
    return this.change([remove], [exchangeId, keyId]);
  }

  private async change(statements: readonly string[], values: unknown[]): Promise<void> {
    const steps = statements.map((statement, index) => `step_${index} AS (${statement})`);
    await this.database.orderPath.query(
      `WITH ${steps.join(', ')} UPDATE installation SET controls_version = controls_version + 1`,
      values,
    );
  }
}
