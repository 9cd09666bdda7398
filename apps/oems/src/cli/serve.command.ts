import { setTimeout as sleep } from 'node:timers/promises';
import v8 from 'node:v8';
import type { Logger } from 'pino';
import type { Config } from '../config/config.js';
import { loadConfig } from '../config/load-config.js';
import type { Daemon } from '../daemon.js';
import { createLogger, standardOutput } from '../logging/logger.js';
import { Redactor } from '../logging/secrets.js';
import { openDatabase } from '../postgres/database.js';
import { describeFailure, errorCode, UserError } from '../user-error.js';
import { announce } from './announcement.js';
import { StopRequest } from './stop-request.js';

const DRAIN_TIMEOUT_MS = 30_000;

/** Resolves after a clean stop. */
export async function serve(): Promise<void> {
  const stop = new StopRequest();
  const config = loadConfig(process.env);
  const redactor = new Redactor();
  redactor.addConfig(config);
  const logger = createLogger(config.logLevel, redactor, await standardOutput());
  process.on('uncaughtException', stop.fail);
  // Left alone on a large machine, V8 lets the heap grow to four times what is in use.
  v8.setFlagsFromString('--heap-growing-percent=75');

  try {
    const opening = openDatabase(config, stop.fail);
    // Embedded Postgres starts while the modules load. An outside one is asked first, because
    // loading holds the event loop, and on a busy machine its answer would seem to time out.
    if (config.databaseUrl !== undefined) await opening;
    const [database, daemonModule] = await Promise.all([opening, import('../daemon.js')]);
    redactor.addUrl(database.url);
    const options = { config, databaseUrl: database.url, logger, onFatal: stop.fail };
    try {
      await runUntilStopped(daemonModule.startDaemon(options), stop, config, logger);
    } finally {
      await database.stop();
    }
  } catch (error) {
    stop.fail(error as Error);
  }
  if (stop.failure !== undefined) {
    logger.debug({ err: stop.failure }, 'Stopped by a failure');
    throw new UserError(redactor.redact(explain(stop.failure, config)));
  }
  logger.info('Stopped');
}

async function runUntilStopped(
  starting: Promise<Daemon>,
  stop: StopRequest,
  config: Config,
  logger: Logger,
): Promise<void> {
  // A daemon that is still starting has nothing to drain, and is safe to abandon, as in a crash.
  const daemon = await Promise.race([stop.made, starting]);
  if (daemon === undefined) {
    logger.level = 'silent';
    stop.ignoreFailures();
    return;
  }
  announce(config, daemon.port, logger);

  await stop.made;
  if (stop.failure === undefined) logger.info('Stopping');
  else logger.fatal({ err: stop.failure }, 'Stopping after a failure');
  const isLate = await Promise.race([daemon.stop(), sleep(DRAIN_TIMEOUT_MS, true, { ref: false })]);
  if (isLate) {
    throw new UserError(
      `Gave up draining after ${DRAIN_TIMEOUT_MS / 1000} s. The next start settles what was in flight.`,
    );
  }
}

function explain(error: Error, { host, port }: Config): string {
  const { syscall, hostname } = error as { syscall?: string; hostname?: string };
  if (syscall !== 'listen' && hostname !== host) return describeFailure(error);
  switch (errorCode(error)) {
    case 'EADDRINUSE':
      return `Port ${port} on ${host} is already in use. Stop what listens there, or set OEMS_PORT.`;
    case 'EACCES':
      return `This user may not listen on port ${port}. Set OEMS_PORT to 1024 or above.`;
    default:
      return `Cannot listen on ${host} (${errorCode(error)}). Set OEMS_HOST to an address of this machine.`;
  }
}
