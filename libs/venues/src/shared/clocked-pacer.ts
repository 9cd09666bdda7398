import type { Clock } from '#engine';
import type { NotSent } from './delivery.js';
import type { Job, Lane, Pacer } from './pacer.js';
import type { VenueClock } from './venue-clock.js';

/** For reads and cancels whose timestamp was refused. Two, as a measurement can predate a jump. */
const TIMESTAMP_RETRIES = 2;

/** Paces requests that are signed with the venue's time, which must be known before they leave. */
export class ClockedPacer {
  constructor(
    private readonly pacer: Pacer,
    private readonly venueClock: VenueClock,
    private readonly clock: Clock,
  ) {}

  /** A refused timestamp has the clock measured anew. An order is not tried again even then. */
  async run<Result extends { readonly kind: string }>(
    job: Job<Result>,
    isBadTimestamp: (result: Result | NotSent) => boolean,
  ): Promise<Result | NotSent> {
    const sinceMs = this.clock.nowMs();
    for (let retries = job.lane.priority === 'order' ? 0 : TIMESTAMP_RETRIES; ; retries -= 1) {
      await this.venueClock.ready();
      const result = await this.pacer.run({ sinceMs, ...job });
      if (!isBadTimestamp(result)) return result;
      void this.venueClock.correct();
      if (retries === 0) return result;
    }
  }

  /** Resolves when a socket may be opened and a login signed. */
  async admitConnection(lane: Lane): Promise<void> {
    const send = (): Promise<{ kind: 'admitted' }> => Promise.resolve({ kind: 'admitted' });
    const result = await this.pacer.run({ lane, send });
    if (result.kind !== 'admitted') throw new Error(result.refusal.message);
    await this.venueClock.ready();
  }
}
