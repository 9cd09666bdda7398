import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../user-error.js';
import type { Binaries } from './binaries.js';
import { bareEnvironment, type SystemUser } from './system-user.js';

const LOG_TAIL_LINES = 8;

export interface Launcher {
  readonly binaries: Binaries;
  readonly user: SystemUser | undefined;
  readonly logFile: string;
  /** Inherited by every Postgres process, so the lock is free exactly when none is left. */
  readonly lockDescriptor: number;
}

export interface PostgresProcess {
  readonly pid: number | undefined;
  /** Says how it ended: `exit code 0`, a signal's name, or why it could not start. */
  readonly ended: Promise<string>;
  signal(name: NodeJS.Signals): void;
}

export const CLEAN_END = 'exit code 0';

/** Runs in its own process group, out of reach of Ctrl-C, so that it outlives the daemon's drain. */
export function launch(
  launcher: Launcher,
  command: { program: string; args: string[]; cwd: string; env?: NodeJS.ProcessEnv },
): PostgresProcess {
  const log = fs.openSync(launcher.logFile, 'w', 0o600);
  const child = spawn(path.join(launcher.binaries.binDir, command.program), command.args, {
    ...launcher.user,
    cwd: command.cwd,
    env: { ...bareEnvironment(), ...command.env },
    stdio: ['ignore', log, log, launcher.lockDescriptor],
    detached: true,
  });
  fs.closeSync(log);
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
  });
  if (child.pid !== undefined) interruptIfWeDie(child.pid, ended);
  return { pid: child.pid, ended, signal: (name) => void child.kill(name) };
}

/** A shell waits on a pipe from this process, which closes even on `kill -9`. */
function interruptIfWeDie(pid: number, ended: Promise<unknown>): void {
  const watcher = spawn('/bin/sh', ['-c', `read -r line || kill -INT ${pid}`], {
    env: bareEnvironment(),
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a watcher, the next start stops whatever was left running.
  watcher.on('error', () => undefined);
  void ended.then(() => watcher.kill());
}

export function failure(launcher: Launcher, what: string, end: string): UserError {
  const log = fs.existsSync(launcher.logFile) ? fs.readFileSync(launcher.logFile, 'utf8') : '';
  const tail = log.trimEnd().split('\n').slice(-LOG_TAIL_LINES).join('\n  ');
  return new UserError(`Embedded Postgres ${what} (${end}). From ${launcher.logFile}:\n  ${tail}`);
}
