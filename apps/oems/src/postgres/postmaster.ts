import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../user-error.js';
import { failure, launch, type Launcher, type PostgresProcess } from './postgres-process.js';
import { workingFolderPath } from './system-user.js';

export const HOST = '127.0.0.1';
const PORT_ATTEMPTS = 5;
const READY_POLL_MS = 10;

const SETTINGS = {
  listen_addresses: HOST,
  unix_socket_directories: '',
  fsync: 'on',
  synchronous_commit: 'on',
  shared_buffers: '64MB',
  // Routine lines would grow the log without bound, and a query's error reaches its client.
  log_checkpoints: 'off',
  log_min_messages: 'log',
  log_min_error_statement: 'panic',
};

/** Resolves once Postgres accepts connections, which after a crash is when it has recovered. */
export async function startPostmaster(
  launcher: Launcher,
  pgData: string,
  fixedPort: number | undefined,
): Promise<{ postmaster: PostgresProcess; port: number }> {
  for (let attempt = 1; ; attempt++) {
    const port = fixedPort ?? (await freePort());
    const postmaster = launchPostmaster(launcher, pgData, port);
    const end = await endBeforeReady(postmaster, pgData);
    if (end === undefined) return { postmaster, port };
    const error = failure(launcher, 'did not start', end);
    if (attempt === PORT_ATTEMPTS || !error.message.includes('already in use')) throw error;
  }
}

function launchPostmaster(launcher: Launcher, pgData: string, port: number): PostgresProcess {
  const settings = Object.entries({ ...SETTINGS, port, cluster_name: clusterName(pgData) });
  const args = ['-D', workingFolderPath(pgData, launcher.user)];
  args.push(...settings.flatMap(([name, value]) => ['-c', `${name}=${value}`]));
  // We hold the lock, so a pid on file is stale even if some process now bears it. Naming it as
  // an ancestor makes Postgres pass over it, yet still check that its old memory is unused.
  const stalePid = readPidFile(pgData).pid;
  if (stalePid === undefined) fs.rmSync(path.join(pgData, 'postmaster.pid'), { force: true });
  const env = { PG_GRANDPARENT_PID: stalePid?.toString() };
  return launch(launcher, { program: 'postgres', args, cwd: pgData, env });
}

async function endBeforeReady(
  postmaster: PostgresProcess,
  pgData: string,
): Promise<string | undefined> {
  for (;;) {
    const end = await Promise.race([postmaster.ended, sleep(READY_POLL_MS, undefined)]);
    if (end !== undefined) return end;
    const { pid, status } = readPidFile(pgData);
    if (pid === postmaster.pid && status === 'ready') return undefined;
  }
}

/** Asks a Postgres that a dead daemon left on this data to stop. Signals no other process. */
export function interruptLeftover(pgData: string): void {
  const { pid } = readPidFile(pgData);
  if (pid === undefined) return;
  try {
    if (commandLine(pid).includes(`cluster_name=${clusterName(pgData)}`)) {
      process.kill(pid, 'SIGINT');
    }
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' && errorCode(error) !== 'ESRCH') throw error;
  }
}

function clusterName(pgData: string): string {
  const { dev, ino } = fs.statSync(pgData, { bigint: true });
  return `oems-${dev}-${ino}`;
}

function commandLine(pid: number): string[] {
  if (process.platform === 'linux')
    return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
  const args = ['-ww', '-o', 'command=', '-p', String(pid)];
  return spawnSync('ps', args, { encoding: 'utf8' }).stdout.split(/\s/);
}

function readPidFile(pgData: string): { pid?: number; status?: string } {
  try {
    const lines = fs.readFileSync(path.join(pgData, 'postmaster.pid'), 'utf8').split('\n');
    const pid = Number(lines[0]);
    return Number.isInteger(pid) && pid > 0 ? { pid, status: lines[7]?.trim() } : {};
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return {};
    throw error;
  }
}

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}
