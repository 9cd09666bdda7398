import { InstrumentCatalog, Refusal } from '#domain';
import { AccountEngine, SHUTTING_DOWN } from './account-engine.js';
import type { AccountFeed } from './account-feed.js';
import type { Input } from './command.js';
import type { EngineOptions } from './engine-parts.js';
import type { CancelTimer, Clock, Logger } from './ports/runtime.port.js';
import { OwnershipError, type Store } from './ports/store.port.js';
import type { Venue } from './ports/venue.port.js';
import type { VenueStorage } from './ports/venue-storage.port.js';
import { interrupted, refuse, type Requester } from './requester.js';
import { backoffMs, messageOf, Runtime } from './runtime.js';

export interface HostOptions extends Omit<
  EngineOptions,
  'runtime' | 'store' | 'catalog' | 'venue'
> {
  /** Names the venue and environment, which stored books must not change under. */
  readonly venueKey: string;
  readonly createVenue: (catalog: InstrumentCatalog, storage: VenueStorage) => Promise<Venue>;
  /** Resolves once the stored halts and limits have been read and set. */
  readonly refreshControls?: () => Promise<void>;
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
}

const FIRST_RELOAD_MS = 250;
const LONGEST_RELOAD_MS = 30_000;
/** An engine that lasted this long did not break for the same reason as the one before it. */
const HEALTHY_AFTER_MS = 60_000;
const MAX_UNANSWERED = 100_000;
const DRAIN_POLL_MS = 10;

/** Keeps an engine running: when one breaks, it is replaced by another, loaded from the store. */
export class EngineHost {
  /** Undefined while the books are being loaded. */
  engine?: AccountEngine;

  private readonly feed: AccountFeed;
  private readonly unanswered = new Set<Requester>();
  /** Cancels that came while the books were being loaded. Absent at other times. */
  private earlyCancels?: (() => void)[];
  private cancelReload?: CancelTimer;
  private failures = 0;
  private loadedAtMs = 0;
  private isStopped = false;

  constructor(private readonly options: HostOptions) {
    this.feed = options.feed;
  }

  start(): void {
    this.loadedAtMs = this.options.clock.nowMs();
    this.earlyCancels = [];
    void this.load()
      .catch((error: unknown) => this.onBroken(error))
      .finally(() => {
        const { earlyCancels = [] } = this;
        this.earlyCancels = undefined;
        for (const pass of earlyCancels) pass();
      });
  }

  submit(input: Input, requester: Requester): void {
    const { refreshControls } = this.options;
    if (input.kind !== 'refresh-controls' || !refreshControls) return this.pass(input, requester);
    refreshControls().then(
      () => requester.answer({ kind: 'done' }),
      (error: unknown) => refuse(requester, new Refusal('STORE_UNAVAILABLE', messageOf(error))),
    );
  }

  /** Waits up to `drainMs` for calls in flight, whose outcome the next owner would have to find. */
  async stop(drainMs: number): Promise<void> {
    const { clock } = this.options;
    this.isStopped = true;
    this.cancelReload?.();
    this.engine?.drain();
    const deadlineMs = clock.nowMs() + drainMs;
    while (this.engine?.isIdle === false && clock.nowMs() < deadlineMs) {
      await new Promise<void>((resolve) => clock.after(DRAIN_POLL_MS, resolve));
    }
    await this.retire('the account was stopped or handed over');
  }

  private pass(input: Input, requester: Requester): void {
    if (this.engine === undefined) {
      const { earlyCancels } = this;
      if (input.kind.startsWith('cancel') && earlyCancels && earlyCancels.length < MAX_UNANSWERED) {
        return void earlyCancels.push(() => this.pass(input, requester));
      }
      const reason = this.feed.stateReason ?? 'its books are being loaded';
      return refuse(
        requester,
        new Refusal('ACCOUNT_NOT_LIVE', `the account is not ready: ${reason}`),
      );
    }
    // Here and not in the engine, whose inbox a busy bot would never let run empty.
    if (this.isStopped && input.kind === 'place') return refuse(requester, SHUTTING_DOWN);
    // Cancels get more room, so that a flood of orders cannot shut them out.
    if (this.unanswered.size >= MAX_UNANSWERED * (input.kind === 'place' ? 1 : 4)) {
      const message = `${this.unanswered.size} requests are already waiting on this account`;
      return refuse(requester, new Refusal('LIMIT_EXCEEDED', message));
    }
    this.unanswered.add(requester);
    this.engine.submit(input, {
      connectionId: requester.connectionId,
      keyId: requester.keyId,
      cancelsOnDisconnect: requester.cancelsOnDisconnect,
      answer: (answer) => {
        this.unanswered.delete(requester);
        requester.answer(answer);
      },
    });
  }

  private async load(): Promise<void> {
    const { options, feed } = this;
    const { books: stored, store } = await options.store.open(options.exchangeId, options.venueKey);
    await options.refreshControls?.();
    const catalog = new InstrumentCatalog(stored.instruments);
    const venue = await options.createVenue(catalog, store.venueStorage);
    if (this.isStopped) return venue.close();
    const runtime = new Runtime(options.clock, options.logger, (error) => this.onBroken(error));
    this.engine = new AccountEngine({ ...options, runtime, store, catalog, venue }, stored);
    feed.setState('connecting');
    feed.load(stored);
    this.engine.start(stored);
  }

  private onBroken(error: unknown): void {
    const { clock, logger } = this.options;
    const isBug = this.engine !== undefined && !(error instanceof OwnershipError);
    if (isBug) logger.error({ err: error }, 'the account broke and will reload');
    void this.retire('the account was reloaded');
    if (this.isStopped) return;
    this.feed.setState('down', messageOf(error));

    if (clock.nowMs() - this.loadedAtMs > HEALTHY_AFTER_MS) this.failures = 0;
    const delayMs = backoffMs(this.failures++, FIRST_RELOAD_MS, LONGEST_RELOAD_MS);
    this.cancelReload = clock.after(delayMs, () => this.start());
  }

  private async retire(cause: string): Promise<void> {
    const { engine } = this;
    this.engine = undefined;
    for (const requester of this.unanswered) refuse(requester, interrupted(cause));
    this.unanswered.clear();
    await engine?.stop().catch((error: unknown) => {
      this.options.logger.warn({ cause: messageOf(error) }, 'the venue did not close cleanly');
    });
  }
}
