import { decimal, type Exposure, FLAT, isResting, type Order, venueKeyOf } from '#domain';
import type { VenueCapabilities } from '../ports/venue.port.js';

// The reconciler's decisions, as pure functions.

/** Venues round each fill's profit and fee in their own way. */
export const BALANCE_TOLERANCE = decimal('0.000001');
const ABSENCES_NEEDED = 3;

/**
 * Whether a complete list of open orders left out this resting one. That proves nothing: it only
 * says which orders to ask about.
 */
export function isUnlisted(
  { status, symbolId, venueOrderId }: Order,
  listedKeys: ReadonlySet<string>,
): boolean {
  if (!isResting(status) || venueOrderId === undefined) return false;
  return !listedKeys.has(venueKeyOf({ symbolId, venueOrderId }));
}

/** How long an order must stay invisible before that means anything. */
export function patienceMsOf(
  venue: Pick<VenueCapabilities, 'readLagMs' | 'lateBookingMs'>,
): number {
  return venue.lateBookingMs + venue.readLagMs;
}

/** Whether lookups that found nothing now add up to "the venue does not have it". */
export function isAbsenceProven(
  absences: number,
  doubtedForMs: number,
  patienceMs: number,
): boolean {
  return doubtedForMs >= patienceMs && absences >= (patienceMs === 0 ? 1 : ABSENCES_NEEDED);
}

/** A difference seen once. Fills that the venue has not listed yet may still explain it. */
export interface Suspicion {
  readonly ours: Exposure;
  readonly theirs: Exposure;
  /** On the venue's clock. */
  readonly seenAtMs: number;
}

interface HoldingComparison {
  /** Undefined if no figure has been agreed yet. */
  readonly ours: Exposure | undefined;
  /** Undefined if the venue's complete list left it out. */
  readonly theirs: Exposure | undefined;
  readonly tolerance: Exposure['quantity'];
  /** A fill was booked too recently to tell whether the venue's figure holds it. */
  readonly isOvertaken: boolean;
  readonly earlier: Suspicion | undefined;
  readonly readAtMs: number;
  readonly readLagMs: number;
}

type HoldingVerdict =
  | { readonly kind: 'discard' }
  | { readonly kind: 'first' | 'agree'; readonly theirs: Exposure }
  | { readonly kind: 'suspect' | 'break'; readonly suspicion: Suspicion };

export function compareHolding(comparison: HoldingComparison): HoldingVerdict {
  const { ours, theirs = FLAT, earlier, readAtMs } = comparison;
  if (comparison.isOvertaken) return { kind: 'discard' };
  if (ours === undefined) return { kind: 'first', theirs };
  const gap = theirs.quantity.minus(ours.quantity);
  if (gap.abs().lte(comparison.tolerance)) return { kind: 'agree', theirs };

  const isSameAsEarlier =
    earlier?.ours.quantity.eq(ours.quantity) && earlier.theirs.quantity.eq(theirs.quantity);
  const suspicion = earlier && isSameAsEarlier ? earlier : { ours, theirs, seenAtMs: readAtMs };
  const hasLasted = readAtMs - suspicion.seenAtMs >= comparison.readLagMs;
  return { kind: isSameAsEarlier && hasLasted ? 'break' : 'suspect', suspicion };
}
