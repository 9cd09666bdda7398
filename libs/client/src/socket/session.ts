import { parseJson } from '../json.js';
import type { Settings } from '../settings.js';
import type { Message } from '../types/message.types.js';
import type { Socket } from './open-socket.js';

/** Silence is counted in ticks, so that a stall of our own event loop does not pass for it. */
const TICKS_OF_SILENCE = 5;
/** Heartbeats queue behind the snapshots, which can be large. */
const GREETING_PATIENCE = 6;

interface SessionListener {
  onMessage(message: Message): void;
  /** Every account has sent what snapshots it has. */
  onGreeted(): void;
  onEnd(cause: string): void;
}

/** One socket, from its handshake to its end. */
export class Session {
  private isGreeted = false;
  private readonly heard = new Set<string>();
  private readonly synced = new Set<string>();
  private readonly watchdog: ReturnType<typeof setInterval>;
  private silentTicks = 0;
  private hasEnded = false;

  constructor(
    private readonly socket: Socket,
    private readonly settings: Settings,
    private readonly listener: SessionListener,
  ) {
    socket.onmessage = ({ data }) => this.receive(String(data));
    socket.onerror = ({ message }) => this.end(message || 'the connection failed');
    socket.onclose = ({ code, reason }) => this.end(reason || `the connection closed with ${code}`);
    this.watchdog = setInterval(() => this.tick(), settings.maxSilenceMs / TICKS_OF_SILENCE);
  }

  send(frame: string): void {
    this.socket.send(frame);
  }

  end(cause: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearInterval(this.watchdog);
    if (this.socket.terminate) this.socket.terminate();
    else this.socket.close();
    this.listener.onEnd(cause);
  }

  private tick(): void {
    const patience = this.heard.size > 0 && !this.isGreeted ? GREETING_PATIENCE : 1;
    if (++this.silentTicks <= TICKS_OF_SILENCE * patience) return;
    this.end(`the daemon was silent for ${this.settings.maxSilenceMs * patience} ms`);
  }

  private receive(frame: string): void {
    if (this.hasEnded) return;
    this.silentTicks = 0;
    const message = readMessage(frame);
    if (message === undefined) return this.end('the server does not speak OEML');
    this.listener.onMessage(message);
    if (this.hasEnded || this.isGreeted || !this.endsGreeting(message)) return;
    this.isGreeted = true;
    this.listener.onGreeted();
  }

  /** No message marks the end, but an account's second SERVER_INFO comes after every greeting. */
  private endsGreeting(message: Message): boolean {
    if (message.type === 'SERVER_INFO') {
      const isRepeat = this.heard.has(message.exchange_id);
      this.heard.add(message.exchange_id);
      return isRepeat;
    }
    if (message.type !== 'POSITION_SNAPSHOT') return false;
    return this.synced.add(message.exchange_id).size === new Set(this.settings.exchangeIds).size;
  }
}

function readMessage(frame: string): Message | undefined {
  try {
    const message = parseJson(frame) as Message;
    return typeof message.type === 'string' ? message : undefined;
  } catch {
    return undefined;
  }
}
