import { decimal, sum } from '#domain';
import type { OpenStage } from '../harness/stage.js';
import { AT_MARKET, PERPETUAL, SPOT } from '../harness/test-account.js';

/** Checks that it fills for exactly its amount, or is refused where the venue declares none. */
async function expectToFill(account, terms) {
  if (!account.venue.capabilities.canMarket) {
    const outcome = await account.send(account.draft({ ...AT_MARKET, ...terms }));
    return expect(outcome.refusal.code).toBe('UNSUPPORTED_OPTION');
  }
  const { amount, side } = terms;
  const order = await account.place({ ...AT_MARKET, ...terms });
  await account.streamed(order, { state: 'FILLED', side, amount, filled: amount, price: '0' });
  const fills = await account.list('listOrderFills', order);
  expect(sum(fills.map((fill) => decimal(fill.amount))).toString()).toBe(amount);
}

export function describeMarketOrders(open: OpenStage): void {
  describe('a market order', () => {
    it.each([
      [SPOT, 'BUY'],
      [SPOT, 'SELL'],
      [PERPETUAL, 'BUY'],
      [PERPETUAL, 'SELL'],
    ])('on %s to %s fills its amount at once', async (market, side) => {
      const { account } = await open();
      await expectToFill(account, { market, side, amount: '2' });
    });

    // A venue that read the 10 as a sum of the quote asset would buy 1.43.
    it('for 10 coins at 7 buys 10 coins', async () => {
      const { account, setPrice } = await open();
      await setPrice(SPOT, '7');
      await expectToFill(account, { market: SPOT, side: 'BUY', amount: '10' });
    });
  });
}
