import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '#engine';
import { decodeMessages, encodeMessage, type Message } from './messages.js';

const BLOCK_MS = 1_000;
const RETRY_MS = 200;
const COMMAND_TIMEOUT_MS = 5_000;
const ENTRIES_PER_READ = 100;
/** A reader further behind than this loses messages, and catches up from Postgres. */
const ENTRIES_KEPT = 2_000;
const ABANDONED_AFTER_SECONDS = 60;
const MAX_WRITES_IN_FLIGHT = 2_000;

interface MailboxOptions {
  readonly redisUrl: string;
  readonly installationId: string;
  readonly replicaId: string;
  readonly logger: Logger;
  readonly onMessage: (from: string, message: Message) => void;
}

/** One Redis stream per replica. Messages from one sender arrive in order, at most once. */
export class Mailbox {
  private readonly writer: Redis;
  private readonly reader: Redis;
  private readonly outgoing = new Map<string, string[]>();
  private writesInFlight = 0;
  private isClosed = false;

  constructor(private readonly options: MailboxOptions) {
    const connect = (): Redis =>
      new Redis(options.redisUrl, {
        // A request must never be sent late, or twice.
        enableOfflineQueue: false,
        autoResendUnfulfilledCommands: false,
        maxRetriesPerRequest: 0,
        socketTimeout: COMMAND_TIMEOUT_MS,
        retryStrategy: () => RETRY_MS,
      }).on('error', (error) => options.logger.debug({ cause: messageOf(error) }, 'Redis'));
    this.writer = connect();
    this.reader = connect();
    void this.read();
  }

  get isUp(): boolean {
    return this.writer.status === 'ready' && this.reader.status === 'ready';
  }

  /** What is sent in one turn of the event loop travels as one entry. */
  send(replicaIds: readonly string[], message: Message): void {
    if (replicaIds.length === 0) return;
    if (this.outgoing.size === 0) setImmediate(() => void this.flush());
    const text = encodeMessage(message);
    for (const id of replicaIds) {
      const texts = this.outgoing.get(id) ?? [];
      texts.push(text);
      this.outgoing.set(id, texts);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.race([this.flush(), sleep(BLOCK_MS, undefined, { ref: false })]);
    this.reader.disconnect();
    this.writer.disconnect();
  }

  private keyOf(replicaId: string): string {
    return `oems:${this.options.installationId}:inbox:${replicaId}`;
  }

  private async flush(): Promise<void> {
    const pipeline = this.writer.pipeline();
    for (const [id, texts] of this.outgoing) {
      const entry = [this.options.replicaId, `[${texts.join(',')}]`];
      pipeline.xadd(this.keyOf(id), 'MAXLEN', '~', ENTRIES_KEPT, '*', ...entry);
      pipeline.expire(this.keyOf(id), ABANDONED_AFTER_SECONDS);
    }
    this.outgoing.clear();
    // What is lost here is noticed as a gap or a timeout.
    if (this.writesInFlight >= MAX_WRITES_IN_FLIGHT) return;
    this.writesInFlight++;
    await pipeline.exec().catch(() => undefined);
    this.writesInFlight--;
  }

  private async read(): Promise<void> {
    const key = this.keyOf(this.options.replicaId);
    let lastId = '0';
    while (!this.isClosed) {
      const streams = await this.reader
        .xread('COUNT', ENTRIES_PER_READ, 'BLOCK', BLOCK_MS, 'STREAMS', key, lastId)
        .catch(() => sleep(RETRY_MS, null));
      for (const [id, [from = '', list = '[]']] of streams?.[0]?.[1] ?? []) {
        lastId = id;
        this.deliver(from, list);
      }
    }
  }

  private deliver(from: string, list: string): void {
    try {
      for (const message of decodeMessages(list)) this.options.onMessage(from, message);
    } catch (error) {
      this.options.logger.error({ err: error, from }, 'could not take a message from a replica');
    }
  }
}
