import type { QueryConfig } from 'pg';
import type { Commit } from '#engine';
import { COMMIT_PARTS } from './commit-parts.js';
import { toJsonb } from './stored-text.js';

// Every write joins `owner`, which is empty if the account has a newer owner or if this commit has
// already happened.
const OWNER = `owner AS (
  UPDATE accounts
  SET commit_number = $3, seq = coalesce($4, seq), parent_updates = coalesce($5, parent_updates),
      fill_cursor_ms = coalesce($6, fill_cursor_ms)
  WHERE exchange_id = $1 AND epoch = $2 AND commit_number = $3::bigint - 1
  RETURNING exchange_id, $7::timestamptz AS committed_at
)`;

/**
 * One statement, so one transaction and one round trip. It returns a row if it wrote, and none if
 * it did not. It names only the tables that it writes, since Postgres pays to open each one.
 */
export function commitStatement(exchangeId: string, epoch: number, commit: Commit): QueryConfig {
  const last = commit.updates.at(-1);
  const cursorMs = commit.fillCursorMs === undefined ? undefined : Math.floor(commit.fillCursorMs);
  const time = new Date(commit.timeMs).toISOString();
  const values = [exchangeId, epoch, commit.number, last?.seq, last?.parentUpdates, cursorMs, time];
  const expressions = [OWNER];
  let name = 'commit ';
  for (const [index, part] of COMMIT_PARTS.entries()) {
    const rows = part.rowsOf(commit);
    if (rows === undefined) continue;
    name += index.toString(36);
    expressions.push(part.sql(`$${values.push(toJsonb(rows))}`));
  }
  return { name, text: `WITH ${expressions.join(', ')} SELECT FROM owner`, values };
}
