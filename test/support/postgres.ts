import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';
import {
  type EmbeddedPostgres,
  startEmbeddedPostgres,
} from '../../apps/oems/src/postgres/embedded-postgres.js';

/** Runs one statement on a connection of its own, and returns the rows. */
export async function query(url: string, sql: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

const pools = new Map<string, pg.Pool>();

/** For reads that are repeated: a new connection costs Postgres many times what the read does. */
export async function pooledQuery(url: string, sql: string, values?: unknown[]) {
  if (!pools.has(url)) {
    const pool = new pg.Pool({ connectionString: url, max: 2, allowExitOnIdle: true });
    // Tests stop Postgres, and the pool then drops its idle connections.
    pools.set(
      url,
      pool.on('error', () => undefined),
    );
  }
  return (await pools.get(url).query(sql, values)).rows;
}

/** Made once for a run of Jest, since a copy costs a tenth of an `initdb`. */
async function emptyCluster(runFolder: string): Promise<string> {
  const cluster = path.join(runFolder, 'postgres');
  if (fs.existsSync(cluster)) return cluster;
  const dataDir = fs.mkdtempSync(path.join(runFolder, 'partial-'));
  await (await startEmbeddedPostgres({ dataDir })).stop();
  try {
    fs.renameSync(path.join(dataDir, 'postgres'), cluster);
  } catch (error) {
    // Another worker may have been quicker.
    if (!fs.existsSync(cluster)) throw error;
  }
  return cluster;
}

/** A real Postgres in a temporary folder. Start one per spec file, and `dispose` of it. */
export class TestPostgres {
  private databaseCount = 0;

  private constructor(
    private readonly dataDir: string,
    private server: EmbeddedPostgres,
  ) {}

  static async start(): Promise<TestPostgres> {
    const dataDir = fs.mkdtempSync(path.join(os.tmpdir(), 'oems-postgres-'));
    const runFolder = process.env.TEST_RUN_FOLDER;
    if (runFolder) execFileSync('cp', ['-Rp', await emptyCluster(runFolder), dataDir]);
    return new TestPostgres(dataDir, await startEmbeddedPostgres({ dataDir }));
  }

  get url(): string {
    return this.server.url;
  }

  /** Returns the URL of a new, empty database. */
  async createDatabase(): Promise<string> {
    const url = new URL(this.url);
    const name = `test_${++this.databaseCount}`;
    await query(this.url, `CREATE DATABASE ${name}`);
    url.pathname = name;
    return url.href;
  }

  stop(): Promise<void> {
    return this.server.stop();
  }

  /** Drops every connection and writes no checkpoint, so the next start has to recover. */
  crash(): Promise<void> {
    return this.server.stop('immediate');
  }

  /** Starts it again on the same port and data, stopping it first if it runs. */
  async restart(): Promise<void> {
    await this.stop();
    this.server = await startEmbeddedPostgres({ dataDir: this.dataDir, port: this.server.port });
  }

  async dispose(): Promise<void> {
    await this.crash();
    fs.rmSync(this.dataDir, { recursive: true, force: true });
  }
}
