import type { HaltResult } from '#client';
import { UserError } from '../user-error.js';
import type { BooksOptions } from './books.command.js';
import { type Columns, printRows, withDaemon } from './remote.js';

export interface HaltOptions extends BooksOptions {
  readonly reason?: string;
  readonly cancelOpen?: boolean;
  readonly reduceOnly?: boolean;
}

const COLUMNS: Columns<HaltResult['accounts'][number]> = {
  ACCOUNT: (row) => row.exchange_id,
  HALTED: (row) => (row.halted ? 'yes' : 'no'),
  CANCELLING: (row) => row.cancel_requested,
  ERROR: (row) => row.error,
};

export function halt(options: HaltOptions): Promise<void> {
  const {
    account: exchange_id,
    reason,
    cancelOpen: cancel_open,
    reduceOnly: reduce_only,
  } = options;
  return withDaemon(options, async ({ rest }) =>
    show(await rest.halt({ exchange_id, reason, cancel_open, reduce_only }), options),
  );
}

export function resume(options: HaltOptions): Promise<void> {
  const { account: exchange_id, reason } = options;
  return withDaemon(options, async ({ rest }) =>
    show(await rest.resume({ exchange_id, reason }), options),
  );
}

/** A script must not take half a halt for a whole one. */
function show({ stored, accounts }: HaltResult, options: HaltOptions): void {
  printRows(accounts, COLUMNS, options, 'No accounts.');
  if (!stored) throw new UserError('Postgres is down, so this holds on one replica only.');
  if (accounts.some((row) => row.error !== undefined))
    throw new UserError('Not every account has confirmed it.');
}
