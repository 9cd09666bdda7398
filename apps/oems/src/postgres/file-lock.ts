import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, UserError } from '../user-error.js';

const MACOS_O_EXLOCK = 0x20;
const OPEN_FLAGS = fs.constants.O_RDONLY | fs.constants.O_CREAT;
const RETRY_MS = 25;

/**
 * Takes a kernel lock on `file` and returns the descriptor that holds it, or nothing if it stays
 * taken for `waitMs`. The lock lasts until every process that inherited the descriptor has closed
 * it or died, so it can never be stale.
 */
export async function lockFile(
  file: string,
  waitMs: number,
  whileTaken?: () => void,
): Promise<number | undefined> {
  const deadlineMs = performance.now() + waitMs;
  for (;;) {
    const descriptor = process.platform === 'darwin' ? lockByOpening(file) : lockByFlock(file);
    if (descriptor !== undefined || performance.now() > deadlineMs) return descriptor;
    whileTaken?.();
    await sleep(RETRY_MS);
  }
}

/** Node has no flock(2). The command locks our descriptor, and the lock outlives the command. */
function lockByFlock(file: string): number | undefined {
  const descriptor = fs.openSync(file, OPEN_FLAGS, 0o644);
  const result = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    encoding: 'utf8',
  });
  if (result.status === 0) return descriptor;
  fs.closeSync(descriptor);
  if (result.error === undefined && result.stderr === '') return undefined;
  const cause = result.error?.message ?? result.stderr.trim();
  throw new UserError(`Cannot lock ${file} with flock (from util-linux): ${cause}`);
}

function lockByOpening(file: string): number | undefined {
  try {
    return fs.openSync(file, OPEN_FLAGS | MACOS_O_EXLOCK | fs.constants.O_NONBLOCK, 0o644);
  } catch (error) {
    if (errorCode(error) === 'EAGAIN') return undefined;
    throw error;
  }
}
