import { type Decimal, type Exposure, ZERO } from '#domain';
import type { Expectation } from '../ports/store.port.js';
import type { Journal } from './journal.js';

type HoldingKind = 'BALANCE' | 'POSITION';

/** Stands for every holding without a row: zero since the books were opened. */
const ALL_OTHERS = '*';

/**
 * What each balance and position would be if nothing but our booked fills had moved it. Unlike the
 * figures that bots see, it never yields to the stream, so that a difference cannot go unnoticed.
 */
export class Expectations {
  private readonly rows = new Map<string, Expectation>();
  /** When a fill last touched each subject, on our clock. */
  private readonly touchedAtMs = new Map<string, number>();

  /** How far the venue's rounding could have moved each subject since it was last compared. */
  private readonly slack = new Map<string, Decimal>();

  constructor(
    readonly kind: HoldingKind,
    private readonly journal: Journal,
    stored: readonly Expectation[],
  ) {
    const prefix = `${kind}:`;
    for (const row of stored) {
      if (row.key.startsWith(prefix)) this.rows.set(row.key.slice(prefix.length), row);
    }
  }

  get isOpened(): boolean {
    return this.rows.has(ALL_OTHERS);
  }

  subjects(): string[] {
    const subjects = new Set([...this.rows.keys(), ...this.touchedAtMs.keys()]);
    subjects.delete(ALL_OTHERS);
    return [...subjects];
  }

  get(subject: string): Exposure | undefined {
    const row = this.rowOf(subject);
    return row?.amount && { quantity: row.amount, entryPrice: row.entryPrice ?? ZERO };
  }

  wasTouchedSince(subject: string, timeMs: number): boolean {
    return (this.touchedAtMs.get(subject) ?? -Infinity) >= timeMs;
  }

  allowRounding(subject: string, amount: Decimal): void {
    this.slack.set(subject, this.slackOf(subject).plus(amount));
  }

  slackOf(subject: string): Decimal {
    return this.slack.get(subject) ?? ZERO;
  }

  clearSlack(subject: string): void {
    this.slack.delete(subject);
  }

  /** Moves a subject by a fill, unless the agreed figure already holds that fill. */
  move(subject: string, at: FillTimes, change: (before: Exposure) => Exposure): void {
    this.touchedAtMs.set(subject, at.bookedAtMs);
    const sinceMs = this.rowOf(subject)?.sinceMs ?? Infinity;
    const before = this.get(subject);
    if (before && at.venueTimeMs >= sinceMs) this.agree(subject, change(before), sinceMs);
  }

  add(subject: string, at: FillTimes, amount: Decimal): void {
    this.move(subject, at, (before) => ({ ...before, quantity: before.quantity.plus(amount) }));
  }

  /** Without a figure, it marks the subject as not yet agreed. Without a time, the old one stays. */
  agree(subject: string, figure: Exposure | undefined, sinceMs?: number): void {
    const row = {
      key: `${this.kind}:${subject}`,
      amount: figure?.quantity,
      entryPrice: figure?.entryPrice,
      sinceMs: sinceMs ?? this.rowOf(subject)?.sinceMs ?? 0,
    };
    this.rows.set(subject, row);
    this.journal.next.expectations.set(row.key, row);
  }

  open(sinceMs: number): void {
    this.agree(ALL_OTHERS, { quantity: ZERO, entryPrice: ZERO }, sinceMs);
  }

  private rowOf(subject: string): Expectation | undefined {
    return this.rows.get(subject) ?? this.rows.get(ALL_OTHERS);
  }
}

export interface FillTimes {
  readonly venueTimeMs: number;
  readonly bookedAtMs: number;
}
