import { createHash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { type ExpiryScheduler, messageOf, type Router } from '#engine';
import { Database } from '#store';
import type { Config } from '../config/config.js';
import { CONFIG, DATABASE_URL, LOGGER } from '../tokens.js';
import { type JobCounts, type JobData, JobQueue } from './job-queue.js';
import { RetentionService } from './retention.service.js';

const CHECK_INTERVAL_MS = 1_000;
const INSTRUMENT_REFRESH_MS = 3_600_000;
/** A schedule this late means that the worker has stopped taking jobs. */
const OVERDUE_MS = 15_000;

interface JobSurvey {
  readonly backend: 'postgres' | 'redis';
  /** Absent while the queue is down. */
  readonly counts?: JobCounts;
  readonly schedules: readonly (JobData & { everyMs: number; nextMs?: number })[];
}

/**
 * Runs what is periodic or delayed. The queue is never the truth: when it turns out empty it is
 * filled again from the books, and while it is down its work is done from here.
 */
@Injectable()
export class JobsService implements ExpiryScheduler {
  private router?: Router;
  private queue?: JobQueue;
  private timer?: NodeJS.Timeout;
  private needsRebuild = true;
  private isDown = false;
  private coveredAtMs = Date.now();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(DATABASE_URL) private readonly databaseUrl: string,
    @Inject(Database) private readonly database: Database,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(RetentionService) private readonly retention: RetentionService,
  ) {}

  start(router: Router): void {
    this.router = router;
    this.queue = this.openQueue();
    void this.watch(this.queue);
  }

  async stop(): Promise<void> {
    const { queue } = this;
    this.queue = undefined;
    clearTimeout(this.timer);
    this.retention.stop();
    await queue?.close();
  }

  schedule(exchangeId: string, clientOrderId: string, atMs: number): void {
    const data = { kind: 'expire', exchangeId, clientOrderId } as const;
    this.queue?.runAt(expiryIdOf(exchangeId, clientOrderId), atMs, data).catch(() => {
      this.needsRebuild = true;
    });
  }

  unschedule(exchangeId: string, clientOrderId: string): void {
    // A job left behind finds its order finished, and does nothing.
    this.queue?.remove(expiryIdOf(exchangeId, clientOrderId)).catch(() => undefined);
  }

  async survey(): Promise<JobSurvey> {
    const queue = this.isDown ? undefined : this.queue;
    const [counts, next] = await Promise.all([queue?.counts(), queue?.schedules()]).catch(() => []);
    return {
      backend: this.config.redisUrl === undefined ? 'postgres' : 'redis',
      counts,
      schedules: [...this.wantedSchedules()].map(([id, { everyMs, data }]) => ({
        ...data,
        everyMs,
        nextMs: next?.get(id),
      })),
    };
  }

  private openQueue(): JobQueue {
    const { databaseUrl, logger, config } = this;
    const { installationId } = this.database;
    const run = (data: JobData): void => this.run(data);
    return new JobQueue({ databaseUrl, redisUrl: config.redisUrl, installationId, logger, run });
  }

  /** Whichever replica takes the job, the account's owner carries it out. */
  private run(data: JobData): void {
    if (data.kind === 'prune-events') return void this.retention.prune();
    const { exchangeId, ...command } = data;
    void this.router?.find(exchangeId)?.command(command);
  }

  private async watch(queue: JobQueue): Promise<void> {
    try {
      await this.verify(queue);
      if (this.isDown) this.logger.info('the job queue is back');
      this.isDown = false;
    } catch (error) {
      if (this.queue !== queue) return;
      if (!this.isDown) this.logger.warn({ cause: messageOf(error) }, 'the job queue is down');
      this.isDown = this.needsRebuild = true;
      this.cover();
      // BullMQ remembers a failed start for good, so a fresh queue is the sure way back.
      void queue.close();
      this.queue = this.openQueue();
    }
    const next = this.queue;
    if (next) this.timer = setTimeout(() => void this.watch(next), CHECK_INTERVAL_MS);
  }

  private async verify(queue: JobQueue): Promise<void> {
    const wanted = this.wantedSchedules();
    const present = await queue.schedules();
    if (this.needsRebuild || [...wanted.keys()].some((id) => !present.has(id))) {
      this.needsRebuild = false;
      for (const id of present.keys()) await queue.stopRepeating(id);
      for (const [id, { everyMs, data }] of wanted) await queue.repeat(id, everyMs, data);
      for (const account of this.router?.accounts ?? []) {
        void account.command({ kind: 'reschedule-expiries' });
      }
    } else if ([...present.values()].some((nextMs) => nextMs < Date.now() - OVERDUE_MS)) {
      throw new Error('its jobs are overdue');
    }
  }

  private wantedSchedules(): Map<string, { everyMs: number; data: JobData }> {
    const intervals = [
      ['reconcile', this.config.reconcileIntervalMs],
      ['refresh-instruments', INSTRUMENT_REFRESH_MS],
    ] as const;
    const schedules = new Map<string, { everyMs: number; data: JobData }>(
      this.config.accounts.flatMap(({ exchangeId }) =>
        intervals.map(([kind, everyMs]) => [
          `${kind}-${encodeURIComponent(exchangeId)}`,
          { everyMs, data: { kind, exchangeId } },
        ]),
      ),
    );
    const everyMs = this.config.retention?.intervalMs;
    if (everyMs) schedules.set('prune-events', { everyMs, data: { kind: 'prune-events' } });
    return schedules;
  }

  private cover(): void {
    const isReconcileDue = Date.now() - this.coveredAtMs >= this.config.reconcileIntervalMs;
    if (isReconcileDue) this.coveredAtMs = Date.now();
    this.router?.sweep();
    for (const account of this.router?.accounts ?? []) {
      if (isReconcileDue && account.isRunHere) void account.command({ kind: 'reconcile' });
    }
  }
}

/** A hash, because BullMQ gives meaning to colons and to ids that look like numbers. */
function expiryIdOf(exchangeId: string, clientOrderId: string): string {
  return `expire-${createHash('sha256').update(`${exchangeId}\n${clientOrderId}`).digest('hex')}`;
}
