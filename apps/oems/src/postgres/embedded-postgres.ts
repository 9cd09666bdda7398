import fs from 'node:fs';
import path from 'node:path';
import { errorCode, UserError } from '../user-error.js';
import { findBinaries } from './binaries.js';
import { prepareCluster, ROLE } from './cluster.js';
import { lockFile } from './file-lock.js';
import { failure, type Launcher } from './postgres-process.js';
import { HOST, interruptLeftover, startPostmaster } from './postmaster.js';
import { userForPostgres } from './system-user.js';

/** Long enough for a daemon that was just killed to be gone. */
const DAEMON_LOCK_WAIT_MS = 500;
const STOP_WAIT_MS = 60_000;
const FOLDER_ERRORS = ['EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'ENOTDIR', 'EEXIST', 'ENOENT'];

export interface EmbeddedPostgres {
  readonly url: string;
  readonly port: number;
  /** `immediate` skips the checkpoint, so the next start recovers as from a crash. */
  stop(mode?: 'fast' | 'immediate'): Promise<void>;
}

interface Options {
  readonly dataDir: string;
  /** Unset: a free one. */
  readonly port?: number;
  /** Called if Postgres ends without having been told to. */
  readonly onCrash?: (error: Error) => void;
}

export async function startEmbeddedPostgres(options: Options): Promise<EmbeddedPostgres> {
  if (process.platform === 'win32') {
    throw new UserError('Embedded Postgres needs Linux, macOS or WSL. Set DATABASE_URL instead.');
  }
  const { dataDir } = options;
  const clusterDir = path.join(dataDir, 'postgres');
  const locks: number[] = [];
  const unlock = (): void => locks.splice(0).forEach((descriptor) => fs.closeSync(descriptor));
  try {
    // First, so that a Postgres that cannot run leaves no folder behind, nor passes for a bad one.
    const user = userForPostgres(clusterDir);
    const binaries = findBinaries(dataDir, user);
    fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    locks.push(await lockOutOtherDaemons(dataDir));
    const lockDescriptor = await outwaitOldPostgres(dataDir);
    locks.push(lockDescriptor);
    const logFile = path.join(dataDir, 'postgres.log');
    const postgres = await run({ binaries, user, logFile, lockDescriptor }, clusterDir, options);
    return { ...postgres, stop: (mode) => postgres.stop(mode).finally(unlock) };
  } catch (error) {
    unlock();
    if (!FOLDER_ERRORS.includes(errorCode(error) ?? '')) throw error;
    throw new UserError(
      `Cannot keep data in ${dataDir}: ${(error as Error).message}. ` +
        'Set OEMS_DATA_DIR to a folder that this user can write to.',
    );
  }
}

async function lockOutOtherDaemons(dataDir: string): Promise<number> {
  const descriptor = await lockFile(path.join(dataDir, 'daemon.lock'), DAEMON_LOCK_WAIT_MS);
  if (descriptor !== undefined) return descriptor;
  throw new UserError(
    `Another oems is already using ${dataDir}. Stop it, or set OEMS_DATA_DIR to another folder.`,
  );
}

async function outwaitOldPostgres(dataDir: string): Promise<number> {
  const descriptor = await lockFile(path.join(dataDir, 'postgres.lock'), STOP_WAIT_MS, () =>
    interruptLeftover(path.join(dataDir, 'postgres/data')),
  );
  if (descriptor !== undefined) return descriptor;
  throw new UserError(
    `A Postgres from an earlier run is still using ${dataDir} and does not stop. End it first.`,
  );
}

async function run(
  launcher: Launcher,
  clusterDir: string,
  options: Options,
): Promise<EmbeddedPostgres> {
  const password = await prepareCluster(launcher, clusterDir);
  const pgData = path.join(clusterDir, 'data');
  const { postmaster, port } = await startPostmaster(launcher, pgData, options.port);
  let isStopping = false;
  void postmaster.ended.then((end) => {
    if (!isStopping) options.onCrash?.(failure(launcher, 'ended unexpectedly', end));
  });
  return {
    url: `postgres://${ROLE}:${encodeURIComponent(password)}@${HOST}:${port}/postgres?sslmode=disable`,
    port,
    async stop(mode = 'fast') {
      isStopping = true;
      postmaster.signal(mode === 'fast' ? 'SIGINT' : 'SIGQUIT');
      const impatience = setTimeout(() => postmaster.signal('SIGQUIT'), STOP_WAIT_MS);
      await postmaster.ended;
      clearTimeout(impatience);
    },
  };
}
