import type { Lane } from './pacer.js';

/** Two, as a measurement of the venue's clock can predate a jump. */
const RETRIES = 2;

/**
 * Repeats a read or a cancel whose timestamp or nonce the venue refused. An order gets one attempt,
 * whatever the answer.
 */
export async function retryMisstamped<Reply>(
  priority: Lane['priority'],
  attempt: () => Promise<Reply>,
  isMisstamped: (reply: Reply) => boolean,
  clock?: { correct(): Promise<void> },
): Promise<Reply> {
  for (let retries = priority === 'order' ? 0 : RETRIES; ; retries -= 1) {
    const reply = await attempt();
    if (!isMisstamped(reply)) return reply;
    void clock?.correct();
    if (retries === 0) return reply;
  }
}
