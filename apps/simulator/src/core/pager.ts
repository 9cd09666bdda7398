import type { Placed } from './record-log.js';

interface PageQuery<Row> {
  readonly size: number;
  /** The `next` of the page before. */
  readonly cursor?: number;
  readonly where?: (row: Row) => boolean;
}

interface Page<Row> {
  readonly rows: Row[];
  /** Absent on the last page. */
  readonly next?: number;
}

export class Pager {
  constructor(private readonly maxPageSize = Infinity) {}

  /** How long a page is when the client asks for `size`. */
  sizeFor(size: number): number {
    return Math.min(size, this.maxPageSize);
  }

  /** Places must fall from row to row, so that a row added or removed shifts no other. */
  page<Row>(source: Iterable<Placed<Row>>, query: PageQuery<Row>): Page<Row> {
    const { cursor = Infinity, where = () => true } = query;
    const size = this.sizeFor(query.size);
    const rows: Row[] = [];
    let next = cursor;
    for (const [place, row] of source) {
      if (place >= cursor || !where(row)) continue;
      if (rows.length === size) return { rows, next };
      rows.push(row);
      next = place;
    }
    return { rows };
  }
}

/** For a list whose rows keep their positions. */
export function inOrder<Row>(rows: readonly Row[]): Placed<Row>[] {
  return rows.map((row, index) => [rows.length - index, row]);
}
