import { batch, signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Account, AccountStatus, Caller, OemsClient, Role, SymbolInfo } from '#client';
import { OrderList } from './order-list.js';
import { Polled } from './polled.js';
import { Screen } from './screen.js';

const ROLES: readonly Role[] = ['read', 'trade', 'admin'];
const POLL_MS = 2_000;
const JOBS_POLL_MS = 30_000;
const OVERDUE_ROUNDS = 3;
const LEAST_OVERDUE_MS = 60_000;
const RECONNECT_MS = 2_000;
const HISTORY_ROWS = 500;
const BREAK_ROWS = 100;

interface Outage {
  readonly sinceMs: number;
  readonly cause?: string;
}

/** What one signed-in person sees of the daemon. */
export class Desk {
  readonly screen = new Screen();
  readonly orders = new OrderList();
  /** A new array whenever an account changes state or sends snapshots. */
  readonly accounts = signal<readonly Account[]>([]);
  /** Counts frames in which the client's maps or `orders` changed. Read it to follow them. */
  readonly frame = signal(0);
  readonly link = signal<'connecting' | 'connected' | Outage>('connecting');
  readonly statuses = new Polled(() => this.client.rest.listAccounts(), POLL_MS);
  readonly breaks = new Polled(
    () => this.client.rest.listBreaks({ acknowledged: false, limit: BREAK_ROWS }),
    POLL_MS,
  );
  private readonly jobs = new Polled(() => this.client.rest.getJobs(), JOBS_POLL_MS);
  readonly history = new Polled(() => this.readHistory(), POLL_MS);
  private readonly polls = [this.statuses, this.breaks, this.jobs, this.history];
  private pendingFrame?: number;
  private retry?: ReturnType<typeof setTimeout>;
  private isClosed = false;

  constructor(
    readonly client: OemsClient,
    readonly caller: Caller,
  ) {}

  open(): void {
    const { client, orders } = this;
    client.on('order', (order) => orders.put(order));
    client.on('snapshot', (account) => orders.replaceOpen(account.exchangeId, account.orders));
    for (const name of ['order', 'balance', 'position', 'quote'] as const) {
      client.on(name, () => this.drawSoon());
    }
    client.on('account', () => this.listAccounts());
    client.on('snapshot', () => this.listAccounts());
    client.on('connection', (state, cause) => {
      if (state === 'connected') this.onConnected();
      else if (state !== 'connecting') this.onLost(cause?.message);
      // The client gives up on a first attempt that fails, but a console must keep trying.
      if (state === 'closed' && !this.isClosed) {
        this.retry = setTimeout(() => this.connect(), RECONNECT_MS);
      }
    });
    for (const polled of this.polls) polled.start();
    this.connect();
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.retry);
    for (const polled of this.polls) polled.stop();
    this.client.close();
  }

  refresh(): void {
    this.statuses.refresh();
    this.breaks.refresh();
  }

  may(role: Role): boolean {
    return ROLES.indexOf(this.caller.role) >= ROLES.indexOf(role);
  }

  /** The accounts in scope, for a view that follows their books. */
  books(): Account[] {
    void this.frame.value;
    return this.accounts.value.filter((account) => this.screen.covers(account.exchangeId));
  }

  /** One account, or all that the key reaches. Also known without a socket. */
  idsIn(scope: string | undefined): string[] {
    if (scope !== undefined) return [scope];
    const listed = this.statuses.latest.value?.map((status) => status.exchange_id);
    return listed ?? this.accounts.value.map((account) => account.exchangeId);
  }

  statusOf(exchangeId: string): AccountStatus | undefined {
    return this.statuses.latest.value?.find((status) => status.exchange_id === exchangeId);
  }

  symbolOf(exchangeId: string, symbolId: string): SymbolInfo | undefined {
    return this.client.accounts.get(exchangeId)?.symbols.get(symbolId);
  }

  /** `live`, `testnet`, `demo` or `paper`. */
  environmentOf(exchangeId: string): string | undefined {
    const about = this.client.accounts.get(exchangeId)?.info ?? this.statusOf(exchangeId);
    return about?.environment ?? about?.venue;
  }

  isLive(exchangeId: string): boolean {
    return this.environmentOf(exchangeId) === 'live';
  }

  /** Whether its figures are the venue's present ones. */
  isCurrent(exchangeId: string): boolean {
    const account = this.client.accounts.get(exchangeId);
    return account?.isSynced === true && ['live', 'halted'].includes(account.info.account_state);
  }

  /** Its stream may be up, but nothing has checked its books for a while. By the daemon's clock. */
  isOverdue({ exchangeId, info }: Account): boolean {
    const lastTime = this.statusOf(exchangeId)?.reconciled_at;
    const schedule = this.jobs.latest.value?.schedules.find(
      (each) => each.kind === 'reconcile' && each.exchange_id === exchangeId,
    );
    if (lastTime === undefined || schedule === undefined) return false;
    const allowedMs = Math.max(OVERDUE_ROUNDS * schedule.every_ms, LEAST_OVERDUE_MS);
    return Date.parse(info.time) - Date.parse(lastTime) > allowedMs;
  }

  private connect(): void {
    // The connection event tells of a failure.
    this.client.connect().catch(() => undefined);
  }

  private onConnected(): void {
    this.link.value = 'connected';
    this.listAccounts();
    this.refresh();
  }

  private onLost(cause: string | undefined): void {
    const before = this.link.peek();
    this.link.value = { sinceMs: typeof before === 'object' ? before.sinceMs : Date.now(), cause };
    this.listAccounts();
  }

  private listAccounts(): void {
    batch(() => {
      this.accounts.value = [...this.client.accounts.values()];
      this.frame.value++;
    });
  }

  /** Until it has worked once: from then on, the stream tells of each order that finishes. */
  private async readHistory(): Promise<void> {
    const { rows } = await this.client.rest.searchOrders({ limit: HISTORY_ROWS });
    this.orders.putHistory(rows);
    this.history.stop();
    this.history.problem.value = undefined;
    this.drawSoon();
  }

  /** However many updates come within a frame, the page is drawn once. */
  private drawSoon(): void {
    this.pendingFrame ??= requestAnimationFrame(() => {
      this.pendingFrame = undefined;
      this.frame.value++;
    });
  }
}

export const DeskContext = createContext<Desk | undefined>(undefined);

export function useDesk(): Desk {
  const desk = useContext(DeskContext);
  if (desk === undefined) throw new Error('this view needs a session');
  return desk;
}
