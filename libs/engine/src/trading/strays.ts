import {
  type VenueFillReport,
  venueKeyOf,
  type VenueOrderIds,
  type VenueOrderReport,
} from '#domain';

/** News of one venue order that none of our orders claims yet. */
export interface Stray {
  readonly ids: VenueOrderIds;
  readonly reports: VenueOrderReport[];
  readonly fills: Map<string, VenueFillReport>;
  /** Its earliest news, on the venue's clock. */
  timeMs: number;
}

const MAX_STRAYS = 10_000;
const REPORTS_KEPT = 8;

/** Holds news until it is clear whose it is: an acknowledgement may still claim it. */
export class Strays {
  private readonly strays = new Map<string, Stray>();

  get size(): number {
    return this.strays.size;
  }

  all(): Stray[] {
    return [...this.strays.values()];
  }

  get(ids: VenueOrderIds): Stray | undefined {
    return this.strays.get(venueKeyOf(ids));
  }

  /** Undefined if there is no room. */
  keep(news: VenueOrderReport | VenueFillReport): Stray | undefined {
    const known = this.get(news);
    if (known === undefined && this.strays.size >= MAX_STRAYS) return undefined;
    const { symbolId, venueOrderId, venueClientId, timeMs } = news;
    const ids = { symbolId, venueOrderId, venueClientId };
    const stray: Stray = known ?? { ids, reports: [], fills: new Map(), timeMs };
    stray.timeMs = Math.min(stray.timeMs, timeMs);
    if ('tradeId' in news) stray.fills.set(news.tradeId, news);
    else if (stray.reports.push(news) > REPORTS_KEPT) stray.reports.shift();
    this.strays.set(venueKeyOf(news), stray);
    return stray;
  }

  take(ids: VenueOrderIds): Stray | undefined {
    const stray = this.get(ids);
    this.strays.delete(venueKeyOf(ids));
    return stray;
  }
}
