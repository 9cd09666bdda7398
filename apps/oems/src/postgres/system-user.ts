import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../user-error.js';

export interface SystemUser {
  readonly uid: number;
  readonly gid: number;
}

/** Postgres refuses to run as root, so root needs another user. Anyone else runs it themselves. */
export function userForPostgres(clusterDir: string): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = fs.statSync(clusterDir, { throwIfNoEntry: false });
  if (owner !== undefined && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const user = findUser('postgres') ?? findUser('nobody');
  if (user !== undefined) return user;
  throw new UserError(
    'Postgres does not run as root, and there is no user "postgres" or "nobody" to run it. ' +
      'Start oems as another user, or set DATABASE_URL.',
  );
}

function findUser(name: string): SystemUser | undefined {
  const { stdout } = spawnSync('id', [name], { encoding: 'utf8', env: bareEnvironment() });
  const ids = /^uid=(\d+)\S* gid=(\d+)/.exec(stdout ?? '');
  return ids === null ? undefined : { uid: Number(ids[1]), gid: Number(ids[2]) };
}

/** For child processes, which must see neither the daemon's secrets nor the user's PG* settings. */
export function bareEnvironment(): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' };
}

export function withContents(folder: string): string[] {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return [folder, ...names.map((name) => path.join(folder, name))];
}

export function handOver(folder: string, user: SystemUser): void {
  // The folder goes last: its owner is the sign that all of it was handed over.
  for (const file of withContents(folder).reverse()) fs.lchownSync(file, user.uid, user.gid);
}

export function isReachableByAll(file: string): boolean {
  if ((fs.statSync(file).mode & fs.constants.S_IXOTH) === 0) return false;
  return path.dirname(file) === file || isReachableByAll(path.dirname(file));
}

/**
 * How a child started in `folder` can name it. A child enters its working folder before it gives
 * up root, and Linux's link to that folder passes by any closed one above it, such as /root.
 */
export function workingFolderPath(folder: string, user: SystemUser | undefined): string {
  return user !== undefined && process.platform === 'linux' ? '/proc/self/cwd' : folder;
}
