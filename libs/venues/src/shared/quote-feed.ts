import type { Instrument, Quote } from '#domain';
import type { Clock, Logger } from '#engine';
import { getOrCreate } from './get-or-create.js';
import { QuoteGroup, type QuoteSource } from './quote-group.js';

interface QuoteFeedOptions<Group extends string> {
  readonly clock: Clock;
  readonly logger: Logger;
  /** Markets that share a socket, and can be read in one request, are one group. */
  groupOf(instrument: Instrument): Group;
  sourceOf(group: Group): QuoteSource;
}

/** A venue's `watchQuotes`. A group has a stream and a timer only while it has markets. */
export class QuoteFeed<Group extends string = string> {
  private readonly groups = new Map<Group, QuoteGroup>();
  private readonly closing = new Set<Promise<void>>();
  private listener?: (quote: Quote) => void;
  private isClosed = false;

  constructor(private readonly options: QuoteFeedOptions<Group>) {}

  watch(instruments: readonly Instrument[], listener: (quote: Quote) => void): void {
    if (this.isClosed) return;
    this.listener = listener;
    const wanted = new Map<Group, Instrument[]>();
    for (const instrument of instruments) {
      getOrCreate(wanted, this.options.groupOf(instrument), () => []).push(instrument);
    }
    for (const name of this.groups.keys()) if (!wanted.has(name)) this.drop(name);
    for (const [name, members] of wanted) this.groupNamed(name).follow(members);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const name of this.groups.keys()) this.drop(name);
    await Promise.all(this.closing);
  }

  private groupNamed(name: Group): QuoteGroup {
    const emit = (quote: Quote): void => this.listener?.(quote);
    return getOrCreate(
      this.groups,
      name,
      () => new QuoteGroup(this.options.sourceOf(name), this.options, emit),
    );
  }

  private drop(name: Group): void {
    const closed = this.groups.get(name)?.close() ?? Promise.resolve();
    this.groups.delete(name);
    this.closing.add(closed);
    void closed.then(() => this.closing.delete(closed));
  }
}
