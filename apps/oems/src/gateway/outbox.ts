import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';

/** One message, or the parts of one message that is encoded only as fast as the peer reads. */
export type Frame = string | Buffer | Iterable<string>;
/** Messages that take time to produce. Whatever is sent meanwhile waits behind them. */
type Sequence = () => AsyncIterable<Frame> | Iterable<Frame>;
type Task = () => unknown;

/** How much may sit in the socket's own buffer before we stop writing to it. */
const SOCKET_HIGH_WATER_BYTES = 256 * 1024;
const TEXT = { binary: false };

interface OutboxOptions {
  readonly maxBufferedBytes: number;
  readonly onOverflow: () => void;
  readonly onError: (error: unknown) => void;
}

/** Writes to one bot in order. A bot that reads slowly costs bounded memory and delays nobody. */
export class Outbox {
  private queue: (string | Buffer | Task)[] = [];
  private queuedBytes = 0;
  private isPumping = false;
  private isClosed = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly stream: Duplex,
    private readonly options: OutboxOptions,
  ) {}

  send(frame: string | Buffer): void {
    if (this.isClosed) return;
    if (!this.isPumping && !this.isCongested) return this.write(frame);
    if (this.reserve(frame.length)) this.enqueue(frame);
  }

  /** Only `heldBytes` count against the limit, which is about updates: a large snapshot is no fault. */
  sendSequence(sequence: Sequence, heldBytes = 0): void {
    if (!this.reserve(heldBytes)) return;
    this.whenReached(() => {
      this.queuedBytes -= heldBytes;
      return this.writeSequence(sequence);
    });
  }

  /** Runs the task after everything before it has been written. What follows waits for it. */
  whenReached(task: Task): void {
    if (!this.isClosed) this.enqueue(task);
  }

  close(): void {
    this.isClosed = true;
    this.queue = [];
  }

  private get isCongested(): boolean {
    return this.stream.writableLength > SOCKET_HIGH_WATER_BYTES;
  }

  private reserve(bytes: number): boolean {
    this.queuedBytes += bytes;
    const isOver = this.queuedBytes > this.options.maxBufferedBytes;
    if (isOver) this.options.onOverflow();
    return !isOver;
  }

  private enqueue(item: string | Buffer | Task): void {
    this.queue.push(item);
    if (this.isPumping) return;
    this.isPumping = true;
    this.pump().catch(this.options.onError);
  }

  private async pump(): Promise<void> {
    while (this.queue.length > 0) {
      for (const item of this.queue.splice(0)) {
        if (this.isCongested) await this.drained();
        if (this.isClosed) break;
        if (typeof item === 'function') await item();
        else {
          this.queuedBytes -= item.length;
          this.write(item);
        }
      }
    }
    this.isPumping = false;
  }

  private async writeSequence(sequence: Sequence): Promise<void> {
    for await (const frame of sequence()) {
      if (this.isCongested) await this.drained();
      if (this.isClosed) return;
      if (typeof frame === 'string' || Buffer.isBuffer(frame)) this.write(frame);
      else await this.writeParts(frame);
    }
  }

  private async writeParts(parts: Iterable<string>): Promise<void> {
    let previous: string | undefined;
    for (const part of parts) {
      if (previous !== undefined) {
        this.socket.send(previous, { ...TEXT, fin: false });
        await (this.isCongested ? this.drained() : nextTurn());
        if (this.isClosed) return;
      }
      previous = part;
    }
    this.write(previous ?? '');
  }

  private write(frame: string | Buffer): void {
    // The updates of one commit leave in one system call, and after its orders have left for the venue.
    if (this.stream.writableCorked === 0) {
      this.stream.cork();
      setImmediate(() => this.stream.uncork());
    }
    this.socket.send(frame, TEXT);
  }

  private drained(): Promise<void> {
    return new Promise((resolve) => {
      if (this.stream.destroyed) return resolve();
      const done = (): void => {
        this.stream.off('drain', done).off('close', done);
        resolve();
      };
      this.stream.on('drain', done).on('close', done);
    });
  }
}
