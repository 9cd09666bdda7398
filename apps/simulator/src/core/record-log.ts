/** A row and its place in a list, which a cursor can name however the list changes. */
export type Placed<Row> = readonly [place: number, row: Row];

const DEFAULT_CAPACITY = 1_000_000;

/** Rows in order of arrival. When full it forgets the oldest tenth. */
export class RecordLog<Row> {
  private readonly rows: Row[] = [];
  /** The latest time up to each row: it never falls, even when the venue's clock does. */
  private readonly latestMs: number[] = [];
  private forgotten = 0;

  constructor(
    private readonly onForget?: (row: Row) => void,
    private readonly capacity = DEFAULT_CAPACITY,
  ) {}

  get isTruncated(): boolean {
    return this.forgotten > 0;
  }

  append(row: Row, timeMs: number): void {
    if (this.rows.length >= this.capacity) this.forget(Math.ceil(this.capacity / 10));
    this.latestMs.push(Math.max(timeMs, this.latestMs.at(-1) ?? timeMs));
    this.rows.push(row);
  }

  all(): readonly Row[] {
    return this.rows;
  }

  /** Rows placed below `before`, down to where none can be as recent as `sinceMs`. */
  *newestFirst(before = Infinity, sinceMs = -Infinity): Generator<Placed<Row>> {
    const end = Math.min(before - this.forgotten, this.rows.length);
    for (let index = end - 1; index >= 0; index -= 1) {
      if ((this.latestMs[index] ?? sinceMs) < sinceMs) return;
      yield [this.forgotten + index, this.rows[index] as Row];
    }
  }

  /** Newest first. Some may be older than `sinceMs`, but no later one is left out. */
  recent(sinceMs?: number): Row[] {
    return Array.from(this.newestFirst(Infinity, sinceMs), ([, row]) => row);
  }

  private forget(count: number): void {
    this.forgotten += count;
    this.latestMs.splice(0, count);
    for (const row of this.rows.splice(0, count)) this.onForget?.(row);
  }
}
