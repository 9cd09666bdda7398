import type { Clock } from '#engine';
import { retryMisstamped } from './attempts.js';
import type { NotSent } from './delivery.js';
import type { Job, Lane, Pacer } from './pacer.js';
import type { VenueClock } from './venue-clock.js';

/** Paces requests that are signed with the venue's time, which must be known before they leave. */
export class ClockedPacer {
  constructor(
    private readonly pacer: Pacer,
    private readonly venueClock: VenueClock,
    private readonly clock: Clock,
  ) {}

  /** A refused timestamp has the clock measured anew. */
  run<Result extends { readonly kind: string }>(
    job: Job<Result>,
    isBadTimestamp: (result: Result | NotSent) => boolean,
  ): Promise<Result | NotSent> {
    const sinceMs = this.clock.nowMs();
    const attempt = async (): Promise<Result | NotSent> => {
      await this.venueClock.ready();
      return this.pacer.run({ sinceMs, ...job });
    };
    return retryMisstamped(job.lane.priority, attempt, isBadTimestamp, this.venueClock);
  }

  /** Resolves when a socket may be opened and a login signed. */
  async admitConnection(lane: Lane): Promise<void> {
    const send = (): Promise<{ kind: 'admitted' }> => Promise.resolve({ kind: 'admitted' });
    const result = await this.pacer.run({ lane, send });
    if (result.kind !== 'admitted') throw new Error(result.refusal.message);
    await this.venueClock.ready();
  }
}
