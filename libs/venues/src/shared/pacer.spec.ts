import { ManualClock } from './manual-clock.fixture.js';
import { Pacer } from './pacer.js';
import { RateBudget } from './rate-budget.js';
import { RateHold } from './rate-hold.js';

/** One request a second, shared by orders and cancels. */
function setUp() {
  const clock = new ManualClock();
  const hold = new RateHold();
  const pacer = new Pacer(clock, [hold]);
  const budget = new RateBudget(1, 1000);
  const runner = (priority) => {
    const lane = { priority, patienceMs: 2500, budgets: () => [budget] };
    return (name, permit?, beforeWrite?) =>
      pacer.run({
        lane,
        permit,
        async send(lastCheck) {
          beforeWrite?.();
          return lastCheck() ?? (sent.push(name), { kind: 'sent' });
        },
      });
  };
  const sent = [];
  const holdFor = (waitMs) => hold.extend({ untilMs: clock.nowMs() + waitMs, reason: 'Too fast' });
  return { clock, pacer, sent, holdFor, order: runner('order'), cancel: runner('cancel') };
}

describe('Pacer', () => {
  it('lets a cancel pass the orders that wait', async () => {
    const { clock, sent, order, cancel } = setUp();
    void [order('a'), order('b'), cancel('c')];
    await clock.advance(2000);
    expect(sent).toEqual(['a', 'c', 'b']);
  });

  it('refuses an order that has waited too long', async () => {
    const { clock, sent, order } = setUp();
    const results = ['a', 'b', 'c', 'd'].map((name) => order(name));
    await clock.advance(2501);
    expect(await results[3]).toMatchObject({ kind: 'not-sent', refusal: { code: 'ORDER_STALE' } });
    expect(sent).toEqual(['a', 'b', 'c']);
  });

  it.each([
    ['withdrawn', { isWithdrawn: () => true, claim: () => true }],
    ['refused its claim', { isWithdrawn: () => false, claim: () => false }],
  ])('spends no budget on an order that is %s', async (_, permit) => {
    const { clock, sent, order } = setUp();
    void [order('a'), order('b', permit), order('c')];
    await clock.advance(1000);
    expect(sent).toEqual(['a', 'c']);
  });

  it('refuses orders during a hold, and sends a cancel once it is over', async () => {
    const { clock, sent, order, cancel, holdFor } = setUp();
    holdFor(2000);
    void cancel('c');
    expect((await order('a')).refusal).toMatchObject({
      code: 'VENUE_RATE_LIMIT',
      message: 'Nothing is sent for another 2 s. Too fast',
    });
    await clock.advance(1999);
    expect(sent).toEqual([]);
    await clock.advance(1);
    expect(sent).toEqual(['c']);
  });

  it('refuses a cancel at once if the hold would outlast its patience', async () => {
    const { cancel, holdFor } = setUp();
    holdFor(60_000);
    expect((await cancel('c')).refusal.code).toBe('VENUE_RATE_LIMIT');
  });

  it('sends a cancel, but no order, after a connection that was slow to open', async () => {
    const { clock, sent, order, cancel } = setUp();
    const openSlowly = () => (clock.timeMs += 3000);
    expect(await order('a', undefined, openSlowly)).toMatchObject({ kind: 'not-sent' });
    await cancel('b', undefined, openSlowly);
    expect(sent).toEqual(['b']);
  });

  it('stops a request if a hold begins while its connection opens', async () => {
    const { sent, cancel, holdFor } = setUp();
    expect((await cancel('c', undefined, () => holdFor(100))).kind).toBe('not-sent');
    expect(sent).toEqual([]);
  });

  it('refuses what waits when it closes, and leaves no timer', async () => {
    const { clock, pacer, order } = setUp();
    const [, waiting] = [order('a'), order('b')];
    pacer.close();
    expect((await waiting).refusal.code).toBe('SHUTTING_DOWN');
    expect(clock.timers.size).toBe(0);
  });
});
