import { InstrumentCatalog } from '#domain';
import { type Logger, messageOf, systemClock, type Venue } from '#engine';
import { memoryStorage } from '#venues';
import type { AccountConfig } from '../config/config.js';
import { within, withinOrFail } from '../within.js';

/** The usual window in which an exchange accepts a signed request. */
const MAX_CLOCK_OFFSET_MS = 5000;
const CLOSE_TIMEOUT_MS = 2000;

const ignore = (): void => undefined;
/** Whatever matters comes back as a failed step. */
const SILENT: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };

interface Finding {
  readonly status: 'ok' | 'failed' | 'skipped';
  readonly message: string;
}

export interface Findings {
  readonly connect: Finding;
  readonly authentication: Finding;
  readonly stream: Finding;
  /** The offset is how far the venue's clock is ahead of ours. */
  readonly clock: Finding & { readonly offset_ms?: number };
}

/** Tries one account with the adapter that the daemon would use. It only reads. */
export class AccountCheck {
  private readonly catalog = new InstrumentCatalog();
  private readonly deadlineMs: number;
  private venue?: Venue;
  private offsetMs?: number;

  constructor(
    private readonly account: AccountConfig,
    private readonly timeoutMs: number,
  ) {
    this.deadlineMs = performance.now() + timeoutMs;
  }

  async run(): Promise<Findings> {
    const connect = await this.attempt(() => this.loadInstruments());
    const authentication = await this.attemptAfter(connect, readBalances);
    const stream = await this.attemptAfter(authentication, openStream);
    if (this.venue !== undefined) await within(CLOSE_TIMEOUT_MS, this.venue.close()).catch(ignore);
    return { connect, authentication, stream, clock: judgeClock(this.offsetMs) };
  }

  private async loadInstruments(): Promise<string> {
    const { exchangeId, venue: definition, settings } = this.account;
    this.venue = await definition.create(settings, {
      exchangeId,
      catalog: this.catalog,
      clock: { ...systemClock, onVenueOffset: (offsetMs) => (this.offsetMs = offsetMs) },
      logger: SILENT,
      storage: memoryStorage(),
    });
    const instruments = await this.venue.loadInstruments();
    this.catalog.replace(instruments);
    return `instruments listed: ${instruments.length}`;
  }

  private async attemptAfter(
    earlier: Finding,
    step: (venue: Venue) => Promise<string>,
  ): Promise<Finding> {
    const { venue } = this;
    if (earlier.status === 'ok' && venue !== undefined) return this.attempt(() => step(venue));
    return { status: 'skipped', message: 'an earlier step failed' };
  }

  private async attempt(step: () => Promise<string>): Promise<Finding> {
    try {
      const leftMs = Math.max(0, this.deadlineMs - performance.now());
      const late = `no answer within the time limit of ${this.timeoutMs / 1000} s`;
      return { status: 'ok', message: await withinOrFail(leftMs, step(), late) };
    } catch (error) {
      return { status: 'failed', message: messageOf(error) };
    }
  }
}

async function readBalances(venue: Venue): Promise<string> {
  const { items, isComplete } = await venue.listBalances();
  if (!isComplete) throw new Error("only some balances can be read: check the key's permissions");
  return `balances read: ${items.length}`;
}

function openStream(venue: Venue): Promise<string> {
  return new Promise((resolve, reject) => {
    venue.connect((event) => {
      if (event.kind === 'stream-down') reject(new Error(event.reason));
      if (event.kind === 'stream-up') resolve(venue.capabilities.canStream ? 'up' : 'polled');
    });
  });
}

function judgeClock(offsetMs: number | undefined): Findings['clock'] {
  if (offsetMs === undefined)
    return { status: 'skipped', message: 'the venue did not tell its time' };
  const distanceMs = Math.abs(offsetMs);
  const message = `the venue is ${distanceMs} ms ${offsetMs < 0 ? 'behind' : 'ahead of'} this machine`;
  return distanceMs <= MAX_CLOCK_OFFSET_MS
    ? { status: 'ok', message, offset_ms: offsetMs }
    : { status: 'failed', message: `${message}; set this machine's clock`, offset_ms: offsetMs };
}
