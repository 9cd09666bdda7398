import {
  createPostgresBackend,
  type Job,
  type JobsOptions,
  Queue,
  Worker,
  type WorkerOptions,
} from 'bullmq';
import type { Pool } from 'pg';
import type { Logger } from 'pino';
import { messageOf } from '#engine';
import { withinOrFail } from '../within.js';
import { openJobPool } from './job-pool.js';

export type JobData =
  | { readonly kind: 'expire'; readonly exchangeId: string; readonly clientOrderId: string }
  | { readonly kind: 'reconcile' | 'refresh-instruments'; readonly exchangeId: string }
  | { readonly kind: 'prune-events'; readonly exchangeId?: undefined };

export type JobCounts = Record<'waiting' | 'active' | 'delayed', number>;

interface JobQueueOptions {
  readonly databaseUrl: string;
  readonly redisUrl?: string;
  readonly installationId: string;
  readonly logger: Logger;
  readonly run: (data: JobData) => void;
}

const CONCURRENCY = 32;
const CALL_TIMEOUT_MS = 5_000;
const LEAVE_NOTHING: JobsOptions = { removeOnComplete: true, removeOnFail: true };

type AnyQueue = Pick<
  Queue<JobData>,
  | 'add'
  | 'remove'
  | 'upsertJobScheduler'
  | 'removeJobScheduler'
  | 'getJobSchedulers'
  | 'getJobCounts'
  | 'close'
>;

/** BullMQ, on Redis if there is one and else on Postgres. Every call ends in bounded time. */
export class JobQueue {
  private readonly queue: AnyQueue;
  private readonly worker: Pick<Worker, 'close'>;
  private readonly pools: Pool[] = [];
  private workerError?: Error;

  constructor({ databaseUrl, redisUrl, installationId, logger, run }: JobQueueOptions) {
    // Daemons with different databases may share a Redis, and must not take each other's jobs.
    const name = `oems-${installationId}`;
    const process = (job: Job<JobData>): Promise<void> => Promise.resolve(run(job.data));
    const onError = (error: Error): void => logger.debug({ cause: messageOf(error) }, 'job queue');
    const onWorkerError = (error: Error): void => this.stopWorker(error);
    const working = {
      concurrency: CONCURRENCY,
      runRetryDelay: 1_000,
    } satisfies Partial<WorkerOptions>;
    if (redisUrl === undefined) {
      // One each, so that a flood of new jobs cannot starve the worker.
      const [connection, own] = [
        openJobPool(databaseUrl, onError),
        openJobPool(databaseUrl, onError),
      ];
      this.pools.push(connection, own);
      const queue = new Queue(name, { connection }, createPostgresBackend);
      const worker = new Worker(
        name,
        process,
        { connection: own, ...working },
        createPostgresBackend,
      );
      this.queue = queue.on('error', onError);
      this.worker = worker.on('error', onWorkerError);
    } else {
      const connection = { url: redisUrl, retryStrategy: () => 500 };
      const failFast = { ...connection, enableOfflineQueue: false };
      this.queue = new Queue<JobData>(name, { connection: failFast }).on('error', onError);
      this.worker = new Worker(name, process, { connection, ...working }).on(
        'error',
        onWorkerError,
      );
    }
  }

  async runAt(jobId: string, atMs: number, data: JobData): Promise<void> {
    const delay = Math.max(atMs - Date.now(), 0);
    await bounded(this.queue.add(data.kind, data, { ...LEAVE_NOTHING, jobId, delay }));
  }

  async remove(jobId: string): Promise<void> {
    await bounded(this.queue.remove(jobId));
  }

  async repeat(scheduleId: string, everyMs: number, data: JobData): Promise<void> {
    const repeat = { every: everyMs, startDate: Date.now() + everyMs };
    const template = { name: data.kind, data, opts: LEAVE_NOTHING };
    await bounded(this.queue.upsertJobScheduler(scheduleId, repeat, template));
  }

  async stopRepeating(scheduleId: string): Promise<void> {
    await bounded(this.queue.removeJobScheduler(scheduleId));
  }

  /** When each schedule runs next. Rejects once this queue can no longer run them. */
  async schedules(): Promise<Map<string, number>> {
    if (this.workerError) throw this.workerError;
    const schedulers = await bounded(this.queue.getJobSchedulers());
    return new Map(schedulers.map(({ key, next }) => [key, next ?? 0]));
  }

  async counts(): Promise<JobCounts> {
    const counts = await bounded(this.queue.getJobCounts('waiting', 'active', 'delayed'));
    const { waiting = 0, active = 0, delayed = 0 } = counts;
    return { waiting, active, delayed };
  }

  async close(): Promise<void> {
    await Promise.allSettled([bounded(this.worker.close(true)), bounded(this.queue.close())]);
    await Promise.allSettled(this.pools.map((pool) => bounded(pool.end())));
  }

  /**
   * A worker retries most errors with no pause, and a failed start without even yielding to the
   * event loop, which would freeze the daemon. So its first error is its last.
   */
  private stopWorker(error: Error): void {
    if (this.workerError) return;
    this.workerError = error;
    this.worker.close(true).catch(() => undefined);
  }
}

function bounded<Value>(call: Promise<Value>): Promise<Value> {
  return withinOrFail(CALL_TIMEOUT_MS, call, 'the job queue did not answer');
}
