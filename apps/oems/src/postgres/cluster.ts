import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../user-error.js';
import { CLEAN_END, failure, launch, type Launcher } from './postgres-process.js';
import { handOver, workingFolderPath } from './system-user.js';

export const ROLE = 'oems';

/** Creates the cluster's folder (`data/` and `password`) or checks it. Returns the password. */
export async function prepareCluster(launcher: Launcher, clusterDir: string): Promise<string> {
  if (!fs.existsSync(clusterDir)) await createCluster(launcher, clusterDir);

  const stored = readPart(clusterDir, 'data/PG_VERSION');
  const ours = launcher.binaries.majorVersion;
  if (stored !== ours) {
    throw new UserError(
      `${clusterDir} holds data of Postgres ${stored}, and this oems embeds Postgres ${ours}. ` +
        `Convert it with pg_upgrade, or serve it with Postgres ${stored} and set DATABASE_URL. ` +
        'Nothing was changed.',
    );
  }
  // A folder restored from a backup may have lost the owner and mode that Postgres insists on.
  if (launcher.user !== undefined && fs.statSync(clusterDir).uid !== launcher.user.uid) {
    handOver(clusterDir, launcher.user);
  }
  fs.chmodSync(path.join(clusterDir, 'data'), 0o700);
  return readPart(clusterDir, 'password');
}

/** Built aside and renamed into place, so that an interrupted start leaves no half cluster. */
async function createCluster(launcher: Launcher, clusterDir: string): Promise<void> {
  const partial = `${clusterDir}.partial`;
  fs.rmSync(partial, { recursive: true, force: true });
  const pgData = path.join(partial, 'data');
  fs.mkdirSync(pgData, { recursive: true, mode: 0o700 });
  const password = randomBytes(24).toString('hex');
  fs.writeFileSync(path.join(partial, 'password'), `${password}\n`, { mode: 0o600, flush: true });
  if (launcher.user !== undefined) handOver(partial, launcher.user);

  const args = [
    `--pgdata=${workingFolderPath(pgData, launcher.user)}`,
    `--username=${ROLE}`,
    '--pwfile=../password',
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
  ];
  const end = await launch(launcher, { program: 'initdb', args, cwd: pgData }).ended;
  if (end !== CLEAN_END) throw failure(launcher, 'could not create its data', end);
  syncFolder(partial);
  fs.renameSync(partial, clusterDir);
  // A rename lost to a power cut would have the next start discard committed orders.
  syncFolder(path.dirname(clusterDir));
}

function syncFolder(folder: string): void {
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function readPart(clusterDir: string, name: string): string {
  const file = path.join(clusterDir, name);
  if (fs.statSync(file, { throwIfNoEntry: false })) return fs.readFileSync(file, 'utf8').trim();
  throw new UserError(
    `${file} is missing. Restore it from a backup, or set OEMS_DATA_DIR to a new folder.`,
  );
}
