import type { Config } from '../config/config.js';
import { describeFailure, UserError } from '../user-error.js';
import { startEmbeddedPostgres } from './embedded-postgres.js';

const CONNECT_TIMEOUT_MS = 10_000;
const OLDEST_MAJOR_VERSION = 15;

export interface Database {
  readonly url: string;
  stop(): Promise<void>;
}

/** Checks the Postgres that `DATABASE_URL` names, or else starts the embedded one. */
export async function openDatabase(
  { databaseUrl, dataDir }: Config,
  onCrash: (error: Error) => void,
): Promise<Database> {
  if (databaseUrl === undefined) return startEmbeddedPostgres({ dataDir, onCrash });
  await checkServer(databaseUrl);
  return { url: databaseUrl, stop: () => Promise.resolve() };
}

async function checkServer(url: string): Promise<void> {
  const { Client } = await import('pg');
  let place = '';
  try {
    const client = new Client({
      connectionString: url,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: CONNECT_TIMEOUT_MS,
    });
    place = ` at ${client.host}:${client.port}`;
    // The call in progress fails too, and that is where it is reported.
    client.on('error', () => undefined);
    await client.connect();
    const { rows } = await client
      .query<{ server_version: string }>('SHOW server_version')
      .finally(() => client.end());
    const version = Number.parseInt(rows[0]?.server_version ?? '');
    if (version < OLDEST_MAJOR_VERSION) {
      throw new Error(`it is version ${version}, and oems needs ${OLDEST_MAJOR_VERSION} or later`);
    }
  } catch (error) {
    throw new UserError(
      `Cannot use the Postgres${place} (DATABASE_URL): ${describeFailure(error)}`,
    );
  }
}
