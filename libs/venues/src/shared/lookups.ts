import type { VenueOrderReport } from '#domain';
import type { Lookup } from '#engine';
import { describeError } from './delivery.js';

export const ABSENT: Lookup = { kind: 'absent' };

export function found(report: VenueOrderReport): Lookup {
  return { kind: 'found', report };
}

export function ambiguous(message: string): Lookup {
  return { kind: 'ambiguous', message };
}

/** A row that cannot be read is no absence, and asking again would not mend it. */
export function ambiguousIfUnreadable(read: () => Lookup): Lookup {
  try {
    return read();
  } catch (error) {
    return ambiguous(`The order cannot be read: ${describeError(error)}`);
  }
}
