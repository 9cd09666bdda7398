import { awaitsAcknowledgement, isParent, markOutcomeUnknown, Refusal } from '#domain';
import type { Command, Input, SettleCommand } from './command.js';
import { assemble, type EngineOptions, type EngineParts } from './engine-parts.js';
import type { StoredBooks } from './ports/store.port.js';
import { settleByHand } from './reconciler/settlement.js';
import { refuse, type Requester } from './requester.js';
import type { Runtime } from './runtime.js';
import { STORE_DOWN } from './trading/desk.js';

export const SHUTTING_DOWN = new Refusal(
  'SHUTTING_DOWN',
  'not sent: the daemon is stopping, or handing the account over',
);

/** The one writer of an account, from one load of its books until it stops or breaks. */
export class AccountEngine {
  private readonly runtime: Runtime;
  private readonly parts: EngineParts;
  private isDraining = false;

  /** It keeps no hold on `stored`, so that those orders leave memory as they finish. */
  constructor(
    private readonly options: EngineOptions,
    stored: StoredBooks,
  ) {
    this.runtime = options.runtime;
    this.parts = assemble(options, stored, () => this.whyClosed());
  }

  /** Nothing waits for the store or for the venue's answer. */
  get isIdle(): boolean {
    const { sender, canceller, books } = this.parts;
    return sender.isIdle && canceller.isIdle && books.journal.isIdle && books.inbox.isIdle;
  }

  start(stored: StoredBooks): void {
    const { books, inquiry, canceller, amender, parents, lifetimes, link } = this.parts;
    this.runtime.step(() => {
      for (const order of stored.orders) {
        if (isParent(order)) parents.resume(order);
        else if (awaitsAcknowledgement(order)) {
          // It was committed, so it may have been sent. It is never sent again.
          books.update(markOutcomeUnknown(order, this.runtime.nowMs()));
        } else {
          inquiry.track(order);
          canceller.pursue(order);
          amender.resume(order);
        }
      }
      lifetimes.sweep();
      link.loadInstruments();
    });
  }

  submit(input: Input, requester: Requester): void {
    this.runtime.step(() => {
      if ('exchangeId' in input) this.parts.desk.submit(input, requester);
      else if (input.kind === 'settle') this.settle(input, requester);
      else if (input.kind === 'reconcile') this.reconcile(requester);
      else {
        this.carryOut(input);
        requester.answer({ kind: 'done' });
      }
    });
  }

  /** A halt also stops the orders that are still queued. */
  onControlsChanged(): void {
    const { sender, risk } = this.parts;
    this.runtime.step(() => sender.rejectUnsent((order) => risk.checkHalt(order)));
  }

  /** Cancels orders that are past their time or whose connection has ended. */
  sweep(): void {
    const { lifetimes, books } = this.parts;
    this.runtime.step(() => {
      const sweep = (): void => lifetimes.sweep();
      sweep();
      if (!books.inbox.isIdle) books.inbox.post({ apply: sweep, fail: sweep });
    });
  }

  /** Takes no more orders and lets none leave, so that `isIdle` will come true. */
  drain(): void {
    this.isDraining = true;
    this.runtime.step(() => this.parts.sender.rejectUnsent(() => SHUTTING_DOWN));
  }

  stop(): Promise<void> {
    this.runtime.stop();
    this.parts.parents.close();
    return this.options.venue.close();
  }

  private carryOut(command: Exclude<Command, { kind: 'settle' | 'reconcile' }>): void {
    const { link, lifetimes, quotes, books } = this.parts;
    switch (command.kind) {
      case 'reconnect':
        return this.options.venue.reconnect();
      case 'refresh-instruments':
        return link.loadInstruments();
      case 'refresh-controls':
        return this.onControlsChanged();
      case 'reschedule-expiries':
        return lifetimes.rescheduleAll();
      case 'expire':
        return lifetimes.expire(command.clientOrderId);
      case 'watch-quotes':
        return command.symbolIds
          .flatMap((id) => books.catalog.get(id) ?? [])
          .forEach((each) => quotes.want(each));
    }
  }

  private reconcile(requester: Requester): void {
    const { lifetimes, quotes, link, reconciler } = this.parts;
    lifetimes.sweep();
    quotes.prune();
    const onEnd = (failure: string | undefined): void =>
      failure === undefined
        ? requester.answer({ kind: 'done' })
        : refuse(requester, new Refusal('VENUE_UNREACHABLE', failure));
    if (link.isConnected) reconciler.request(onEnd);
    else onEnd(this.options.feed.stateReason ?? 'the account is still connecting');
  }

  private settle(command: SettleCommand, requester: Requester): void {
    const { books, news } = this.parts;
    const apply = (): void => {
      const settled = settleByHand(command, { books, news, nowMs: this.runtime.nowMs() });
      if (settled instanceof Refusal) refuse(requester, settled);
      else books.journal.report(settled, requester);
    };
    const fail = (): void => refuse(requester, STORE_DOWN);
    books.inbox.post({ venueOrderId: command.venueOrderId, apply, fail });
  }

  private whyClosed(): Refusal | undefined {
    if (this.isDraining) return SHUTTING_DOWN;
    const { linkState, stateReason } = this.options.feed;
    if (linkState === 'live') return undefined;
    const reason = stateReason === undefined ? '' : `: ${stateReason}`;
    return new Refusal('ACCOUNT_NOT_LIVE', `the account is ${linkState}${reason}`);
  }
}
