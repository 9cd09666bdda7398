import type { CancelTimer, Clock, SendPermit } from '#engine';
import { CLOSED, type LastCheck, type NotSent, notSent } from './delivery.js';
import { Fifo } from './fifo.js';
import type { Budget } from './rate-budget.js';
import type { RateHold, Wait } from './rate-hold.js';

const MAX_QUEUED_PER_LANE = 20_000;
/** Reads come before orders: the books are only as true as they are, and they are few. */
const PRIORITIES = ['cancel', 'read', 'order'] as const;
const WITHDRAWN = notSent('NEVER_REACHED_VENUE', 'The order was withdrawn before it left');

/** Requests of one kind, which leave in the order in which they came. */
export interface Lane {
  readonly priority: (typeof PRIORITIES)[number];
  /** How long a request may wait for its turn. */
  readonly patienceMs: number;
  /** Asked as each request leaves, since they depend on the way that it takes. */
  budgets(): readonly Budget[];
}

export interface Job<Result> {
  readonly lane: Lane;
  /** When it was asked for, if that was before now. */
  readonly sinceMs?: number;
  readonly permit?: SendPermit;
  /** Called in the tick in which the budgets were asked. Never rejects. */
  send(lastCheck: LastCheck): Promise<Result>;
}

interface Waiter {
  readonly lane: Lane;
  readonly deadlineMs: number;
  readonly permit?: SendPermit;
  leave(): void;
  refuse(result: NotSent): void;
}

/** Lets one account's requests leave within the venue's rate limits, cancels first. */
export class Pacer {
  private queues: (readonly [Lane, Fifo<Waiter>])[] = [];
  private cancelTimer?: CancelTimer;
  private isClosed = false;

  constructor(
    private readonly clock: Clock,
    private readonly holds: readonly RateHold[],
  ) {}

  run<Result extends { readonly kind: string }>(job: Job<Result>): Promise<Result | NotSent> {
    const { lane, permit, sinceMs = this.clock.nowMs() } = job;
    const queue = this.queueOf(lane);
    if (queue.size >= MAX_QUEUED_PER_LANE) {
      return Promise.resolve(notSent('VENUE_RATE_LIMIT', `${queue.size} requests wait already`));
    }
    return new Promise((resolve) => {
      const waiter: Waiter = {
        lane,
        permit,
        deadlineMs: sinceMs + lane.patienceMs,
        leave: () => resolve(this.dispatch(job, waiter)),
        refuse: resolve,
      };
      queue.push(waiter);
      this.pump();
    });
  }

  /** From 0 to 1, over the lanes used so far. A hold counts as full. */
  usedBudget(): number {
    const nowMs = this.clock.nowMs();
    if (this.longestHold(nowMs) !== undefined) return 1;
    const budgets = this.queues.flatMap(([lane]) => lane.budgets());
    return Math.min(1, Math.max(0, ...budgets.map((budget) => budget.usedRatio?.(nowMs) ?? 0)));
  }

  close(): void {
    this.isClosed = true;
    this.pump();
  }

  private queueOf(lane: Lane): Fifo<Waiter> {
    const known = this.queues.find(([each]) => each === lane);
    if (known !== undefined) return known[1];
    const queue = new Fifo<Waiter>();
    const rank = ({ priority }: Lane): number => PRIORITIES.indexOf(priority);
    this.queues = [...this.queues, [lane, queue] as const].sort(([a], [b]) => rank(a) - rank(b));
    return queue;
  }

  private pump(): void {
    let waitMs = Infinity;
    for (const [, queue] of this.queues) waitMs = Math.min(waitMs, this.drain(queue));
    this.cancelTimer?.();
    this.cancelTimer = waitMs < Infinity ? this.clock.after(waitMs, () => this.pump()) : undefined;
  }

  /** Returns how long until the queue needs another look. */
  private drain(queue: Fifo<Waiter>): number {
    for (let waiter = queue.first; waiter !== undefined; waiter = queue.first) {
      const nowMs = this.clock.nowMs();
      const refusal = this.refusalOf(waiter, nowMs);
      const waitMs = refusal === undefined ? this.waitMsOf(waiter.lane, nowMs) : 0;
      if (waitMs > 0) return Math.min(waitMs, waiter.deadlineMs + 1 - nowMs);
      queue.dropFirst();
      if (refusal === undefined) waiter.leave();
      else waiter.refuse(refusal);
    }
    return Infinity;
  }

  private waitMsOf(lane: Lane, nowMs: number): number {
    const held = this.longestHold(nowMs);
    if (held !== undefined) return held.untilMs - nowMs;
    const isUrgent = lane.priority === 'cancel';
    return Math.max(0, ...lane.budgets().map((budget) => budget.waitMs(nowMs, isUrgent)));
  }

  private refusalOf({ lane, deadlineMs, permit }: Waiter, nowMs: number): NotSent | undefined {
    if (this.isClosed) return CLOSED;
    if (permit?.isWithdrawn() === true) return WITHDRAWN;
    const isOrder = lane.priority === 'order';
    const held = this.longestHold(nowMs);
    // An order does not sit out a hold: its bot would rather know now.
    if (held !== undefined && (isOrder || held.untilMs > deadlineMs)) return heldBack(held, nowMs);
    if (nowMs <= deadlineMs) return undefined;
    const message = `Not sent: it waited more than ${lane.patienceMs} ms for its turn`;
    return notSent(isOrder ? 'ORDER_STALE' : 'VENUE_RATE_LIMIT', message);
  }

  private async dispatch<Result extends { readonly kind: string }>(
    job: Job<Result>,
    waiter: Waiter,
  ): Promise<Result> {
    const spendings = job.lane.budgets().map((budget) => budget.spend(this.clock.nowMs()));
    const result = await job.send(() => this.lastCheck(waiter));
    if (result.kind === 'not-sent') {
      for (const spending of spendings) spending.refund();
      this.pump();
    } else {
      for (const spending of spendings) spending.settle(this.clock.nowMs());
    }
    return result;
  }

  /** Much can change while a connection is being opened. */
  private lastCheck(waiter: Waiter): NotSent | undefined {
    const nowMs = this.clock.nowMs();
    const held = this.longestHold(nowMs);
    if (held !== undefined) return heldBack(held, nowMs);
    // Only an order goes stale. For the rest, the wait for a slow handshake is already over.
    const deadlineMs = waiter.lane.priority === 'order' ? waiter.deadlineMs : Infinity;
    const refusal = this.refusalOf({ ...waiter, deadlineMs }, nowMs);
    return refusal ?? (waiter.permit?.claim() === false ? WITHDRAWN : undefined);
  }

  private longestHold(nowMs: number): Wait | undefined {
    let longest: Wait | undefined;
    for (const hold of this.holds) {
      const wait = hold.current(nowMs);
      if (wait && wait.untilMs > (longest?.untilMs ?? -Infinity)) longest = wait;
    }
    return longest;
  }
}

function heldBack({ untilMs, reason }: Wait, nowMs: number): NotSent {
  const seconds = Math.ceil((untilMs - nowMs) / 1000);
  return notSent('VENUE_RATE_LIMIT', `Nothing is sent for another ${seconds} s. ${reason}`);
}
