import fc from 'fast-check';
import { decimal, venueKeyOf, ZERO } from '#domain';
import { compareHolding, isAbsenceProven, isUnlisted } from './comparison.js';

const seeded = { seed: 1, numRuns: 300 };
const holding = (quantity) => ({ quantity: decimal(String(quantity)), entryPrice: ZERO });

test('a break takes the same difference twice, a read lag apart, with no fill between', () => {
  const readings = fc.array(
    fc.record({ theirs: fc.nat(2), isOvertaken: fc.boolean(), afterMs: fc.nat(1_500) }),
  );
  let breaks = 0;
  fc.assert(
    fc.property(readings, (all) => {
      let [readAtMs, earlier, run] = [0, undefined, []];
      for (const { theirs, isOvertaken, afterMs } of all) {
        readAtMs += afterMs;
        const differs = theirs !== 0 && !isOvertaken;
        run = differs ? [...run.filter(() => run[0].theirs === theirs), { theirs, readAtMs }] : [];
        const figures = { ours: holding(0), theirs: holding(theirs), tolerance: ZERO };
        const verdict = compareHolding({
          ...figures,
          isOvertaken,
          earlier,
          readAtMs,
          readLagMs: 1_000,
        });
        expect(verdict.kind === 'break').toBe(
          run.length > 1 && readAtMs - run[0].readAtMs >= 1_000,
        );
        if (verdict.kind === 'break') breaks++;
        earlier = verdict.suspicion;
      }
    }),
    seeded,
  );
  expect(breaks).toBeGreaterThan(0);
});

test('absence needs both time and repeated lookups, unless the venue never lags', () => {
  expect(isAbsenceProven(50, 59_999, 60_000)).toBe(false);
  expect(isAbsenceProven(2, 600_000, 60_000)).toBe(false);
  expect(isAbsenceProven(3, 60_000, 60_000)).toBe(true);
  expect(isAbsenceProven(1, 0, 0)).toBe(true);
});

test('an order is not taken for listed because another market has its number', () => {
  const ours = ['A', 'B'].map((symbolId) => ({ symbolId, venueOrderId: '1', status: 'NEW' }));
  const listed = new Set([venueKeyOf({ symbolId: 'A', venueOrderId: '1' })]);
  expect(ours.filter((order) => isUnlisted(order, listed))).toEqual([ours[1]]);
});
