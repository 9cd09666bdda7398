import { type Balance, type Decimal, max, type SourcedBalance, ZERO } from '#domain';
import type { Journal } from './journal.js';

interface Row {
  balance: SourcedBalance;
  /** The venue's latest figure holds everything up to here. */
  figureAtMs: number;
  /** A figure older than this would undo something that we have already shown. */
  changedAtMs: number;
  /** Orders whose lock we have added since that figure. */
  readonly estimatedLocks: Set<string>;
}

/** Balances as bots see them: the venue's latest figures, plus our estimate of what followed. */
export class BalanceBook {
  private readonly rows = new Map<string, Row>();
  /** When the whole list was last read. An asset that it left out was zero then. */
  private listedAtMs?: number;

  constructor(
    private readonly journal: Journal,
    stored: readonly SourcedBalance[],
  ) {
    for (const balance of stored) this.rowOf(balance.asset).balance = balance;
    if (stored.length > 0) this.listedAtMs = 0;
  }

  totalOf(asset: string): Decimal {
    return this.rows.get(asset)?.balance.total ?? ZERO;
  }

  applyFigures(figures: readonly Balance[], asOfMs: number): void {
    for (const figure of figures) {
      const isNew = !this.rows.has(figure.asset);
      const row = this.rowOf(figure.asset);
      if (asOfMs < row.changedAtMs) continue;
      row.figureAtMs = row.changedAtMs = asOfMs;
      row.estimatedLocks.clear();
      if (!isNew && row.balance.source !== 'BALANCE_MANAGER' && isSame(row.balance, figure)) {
        continue;
      }
      const isFirst = isNew && this.listedAtMs === undefined;
      const { asset, venueAsset, total, locked, rateUsd } = figure;
      const source = isFirst ? 'INITIALIZATION' : 'EXCHANGE';
      this.show(row, { asset, venueAsset, total, locked, rateUsd, source });
    }
  }

  applyWholeList(figures: readonly Balance[], asOfMs: number): void {
    const listed = new Set(figures.map((figure) => figure.asset));
    const emptied = [...this.rows.values()]
      .filter((row) => !listed.has(row.balance.asset))
      .map((row) => ({ ...row.balance, total: ZERO, locked: ZERO }));
    this.applyFigures([...figures, ...emptied], asOfMs);
    this.listedAtMs = asOfMs;
  }

  estimateTotal(asset: string, change: Decimal, venueTimeMs: number): void {
    if (this.listedAtMs === undefined || change.eq(ZERO)) return;
    if (venueTimeMs <= (this.rows.get(asset)?.figureAtMs ?? this.listedAtMs)) return;
    const row = this.rowOf(asset);
    row.changedAtMs = Math.max(row.changedAtMs, venueTimeMs);
    this.estimate(row, { total: row.balance.total.plus(change) });
  }

  /** Without `venueTimeMs` the change is our own doing: a new order, or one that never rested. */
  estimateLock(asset: string, lock: LockChange, venueTimeMs?: number): void {
    const row = this.rows.get(asset);
    if (row === undefined || lock.before.eq(lock.after)) return;
    const isNewLock = venueTimeMs === undefined && lock.before.eq(ZERO);
    const isAfterFigure = venueTimeMs !== undefined && venueTimeMs > row.figureAtMs;
    if (!isNewLock && !isAfterFigure && !row.estimatedLocks.has(lock.clientOrderId)) return;
    if (isNewLock) row.estimatedLocks.add(lock.clientOrderId);
    if (lock.after.eq(ZERO)) row.estimatedLocks.delete(lock.clientOrderId);
    const locked = row.balance.locked.plus(lock.after).minus(lock.before);
    this.estimate(row, { locked: max(locked, ZERO) });
  }

  private estimate(row: Row, change: Partial<Balance>): void {
    this.show(row, { ...row.balance, ...change, source: 'BALANCE_MANAGER' });
  }

  private show(row: Row, balance: SourcedBalance): void {
    row.balance = balance;
    this.journal.nextUnhurried.balances.set(balance.asset, balance);
  }

  private rowOf(asset: string): Row {
    const row = this.rows.get(asset) ?? {
      balance: { asset, venueAsset: asset, total: ZERO, locked: ZERO, source: 'BALANCE_MANAGER' },
      figureAtMs: this.listedAtMs ?? 0,
      changedAtMs: 0,
      estimatedLocks: new Set(),
    };
    this.rows.set(asset, row);
    return row;
  }
}

interface LockChange {
  readonly clientOrderId: string;
  readonly before: Decimal;
  readonly after: Decimal;
}

function isSame(a: Balance, b: Balance): boolean {
  return a.total.eq(b.total) && a.locked.eq(b.locked) && String(a.rateUsd) === String(b.rateUsd);
}
