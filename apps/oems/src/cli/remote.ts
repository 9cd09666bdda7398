import { OemsClient, OemsError } from '#client';
import { UserError } from '../user-error.js';
import { daemonUrl } from './address.js';
import { printable, printableJson } from './printable.js';
import { textTable } from './text-table.js';

export interface RemoteOptions {
  readonly url?: string;
  readonly json?: boolean;
}

export type Columns<Row> = Readonly<Record<string, (row: Row) => string | number | undefined>>;

/** Reads only the variables that it needs: a mistake in another must not stand in a halt's way. */
export async function withDaemon(
  options: RemoteOptions,
  work: (client: OemsClient) => Promise<void>,
): Promise<void> {
  const variable = (name: string): string | undefined => process.env[name]?.trim() || undefined;
  const host = variable('OEMS_HOST')?.replace(/^\[(.*)\]$/, '$1') ?? '127.0.0.1';
  const url =
    options.url ?? variable('OEMS_URL') ?? daemonUrl(host, Number(variable('OEMS_PORT') ?? 8080));
  const client = createClient(url, variable('OEMS_KEY') ?? variable('OEMS_ADMIN_KEY'));
  try {
    await work(client);
  } catch (error) {
    throw error instanceof OemsError ? new UserError(explain(error)) : error;
  } finally {
    client.close();
  }
}

export function printRows<Row>(
  rows: readonly Row[],
  columns: Columns<Row>,
  { json }: RemoteOptions,
  whenEmpty: string,
): void {
  if (json) return console.log(printableJson(rows));
  const cells = rows.map((row) =>
    Object.values(columns).map((cell) => printable(String(cell(row) ?? '-'))),
  );
  console.log(rows.length === 0 ? whenEmpty : textTable([Object.keys(columns), ...cells]));
}

function createClient(url: string, key: string | undefined): OemsClient {
  try {
    return new OemsClient({ url, key });
  } catch (error) {
    throw new UserError((error as Error).message);
  }
}

function explain({ message, status, outcome_unknown }: OemsError): string {
  const cause = printable(message);
  if (status === 401)
    return 'The daemon wants a key that it knows. Set OEMS_ADMIN_KEY, or OEMS_KEY for another.';
  if (cause.includes('ECONNREFUSED')) {
    return `${cause}\nNo daemon is listening there. Run "npm start" or "oems serve" in another terminal, or pass --url.`;
  }
  return outcome_unknown ? `${cause}\nIt may have been carried out all the same.` : cause;
}
