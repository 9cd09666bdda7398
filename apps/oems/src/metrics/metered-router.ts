import type { TradingRequest } from '#domain';
import { type Account, type Answer, type Requester, Router, type Store } from '#engine';
import type { AccountMeter } from './account-meter.js';
import { meteredVenue } from './metered-venue.js';
import type { Metrics } from './metrics.service.js';

type AccountOptions = ConstructorParameters<typeof Router>[0][number];

/** Measures the engine from outside, at its ports and its feeds. */
export class MeteredRouter extends Router {
  constructor(
    private readonly metrics: Metrics,
    accounts: readonly AccountOptions[],
  ) {
    super(accounts.map((options) => meteredAccount(options, metrics)));
    for (const { exchangeId, feed } of this.accounts) metrics.meterOf(exchangeId).follow(feed);
  }

  override submit(
    request: TradingRequest,
    requester: Requester,
    reachable: ReadonlySet<Account>,
  ): void {
    const { metrics } = this;
    const askedAtMs = performance.now();
    const answer = (given: Answer): void => {
      if (given.kind === 'refusal') metrics.countRefusal(given.refusal);
      // The answer to a repeat has no `seq`.
      else if (request.kind === 'place' && given.kind === 'report' && given.seq !== undefined) {
        const account = this.find(request.exchangeId);
        if (account) metrics.meterOf(account.exchangeId).onFirstReport(given.order, askedAtMs);
      }
      requester.answer(given);
    };
    super.submit(request, { ...requester, answer }, reachable);
  }
}

function meteredAccount(options: AccountOptions, metrics: Metrics): AccountOptions {
  const meter = metrics.meterOf(options.exchangeId);
  return {
    ...options,
    store: meteredStore(options.store, meter, metrics),
    createVenue: async (catalog, storage) =>
      (meter.venue = meteredVenue(await options.createVenue(catalog, storage), meter)),
  };
}

function meteredStore(store: Store, meter: AccountMeter, metrics: Metrics): Store {
  return {
    async open(exchangeId, venueKey) {
      const { books, store: opened } = await store.open(exchangeId, venueKey);
      const commit: typeof opened.commit = async (content) => {
        const stopTimer = metrics.commitSeconds.startTimer();
        try {
          await opened.commit(content);
        } catch (error) {
          metrics.commitFailures.inc();
          throw error;
        }
        stopTimer();
        meter.onCommit(content);
      };
      const { venueStorage } = opened;
      return {
        books,
        store: { venueStorage, commit, findOrders: (keys) => opened.findOrders(keys) },
      };
    },
  };
}
