import { inspect } from 'node:util';
import { CredentialsError } from '#engine';
import { until } from '../../support/until.js';
import { watchSockets } from '../harness/stage.js';
import type { OpenWireStage, WireVenue } from '../harness/wire-stage.js';

export function describeConnections(open: OpenWireStage, wire: WireVenue): void {
  const [usualRoute] = Object.keys(wire.routes);

  describe('a gap in the stream', () => {
    it('is marked at both ends, trading goes on through it, and the lists fill it', async () => {
      const { account, control, fill, awaitRoute } = await open({ route: usualRoute });
      const [filled, cancelled] = [await account.place({ price: '41000' }), await account.place()];
      account.clock.setPaused(true);
      control.cutSockets();
      await until(() => account.streamState() === 'stream-down');
      await awaitRoute(account, 'rest');
      fill(filled, '1');
      expect((await account.venue.cancel(cancelled)).kind).toBe('accepted');
      const { venueOrderId } = await account.place();

      account.clock.setPaused(false);
      await until(() => account.streamState() === 'stream-up');
      await awaitRoute(account, usualRoute);
      expect(await account.list('listOpenOrders')).toMatchObject([{ venueOrderId }]);
      const states = (await account.list('listRecentOrders')).map(({ state }) => state);
      expect(states.sort()).toEqual(['CANCELED', 'FILLED']);
      expect(await account.list('listFills')).toMatchObject([
        { venueOrderId: filled.venueOrderId },
      ]);
      await account.placeUntil('OPEN');
    });

    it('ends by itself after an outage, even if the clock jumped meanwhile', async () => {
      const { account, control } = await open();
      control.goDown();
      await until(() => account.eventsOf('stream-down').length >= 2);
      control.skewClock({ offsetMs: 3_600_000 });
      control.restore();
      await until(() => account.streamState() === 'stream-up');
      await account.placeUntil('OPEN');
      expect(account.logs.filter(({ level }) => level === 'error')).toEqual([]);
    });

    it('that is silent hides no fill from the lists, and ends on a reconnect', async () => {
      const { account, control, fill } = await open();
      const order = await account.placeUntil('OPEN', { amount: '2' });
      control.muteStreams({ scope: 'present' });
      fill(order, '0.5');
      expect(await account.list('listFills')).toMatchObject([{ amount: '0.5' }]);
      account.venue.reconnect();
      await until(() => account.eventsOf('stream-up').length === 2);
      fill(order, '1.5');
      expect(await account.streamedFills(order)).toMatchObject([{ amount: '1.5' }]);
    });
  });

  describe('credentials', () => {
    it.each(['api_key', 'api_secret'])(
      'with a wrong %s give one clear error and a long wait',
      async (name) => {
        const { account, control, simulator } = await open({
          settings: { [name]: 'not-the-right-one' },
        });
        expect(account.events).toEqual([
          { kind: 'stream-down', reason: expect.stringMatching(/credentials/) },
        ]);
        const error = await account.venue.listOpenOrders().catch((thrown) => thrown);
        expect(error).toBeInstanceOf(CredentialsError);
        const outcome = await account.send(account.draft());
        expect(outcome.kind).toBe('refused');

        account.clock.skip(60_000);
        await expect(account.venue.listBalances()).rejects.toThrow(CredentialsError);
        expect(control.stats().socketsOpened).toBe(1);
        account.clock.skip(3_600_000);
        await until(() => account.events.length === 2);
        // The engine logs the reason, so an adapter must not.
        expect(account.logs.filter(({ level }) => level === 'error')).toEqual([]);

        const said = inspect([error, outcome, account.events, account.logs], { depth: null });
        for (const secret of ['not-the-right-one', ...Object.values(simulator.credentials)]) {
          expect(said).not.toContain(secret);
        }
      },
    );

    it('stay out of errors, outcomes and logs when the venue quotes them', async () => {
      const { account, control, simulator } = await open();
      const secrets = Object.values(simulator.credentials);
      const message = `cannot use ${secrets.join(' with ')}`;
      for (const operation of ['place', 'balances', 'open-orders']) {
        control.injectFault({ operation, kind: 'refuse', message });
      }
      const results = await Promise.allSettled([
        account.send(account.draft()),
        account.venue.listBalances(),
        account.venue.listOpenOrders(),
      ]);
      const said = inspect([results, account.logs, account.venue], { depth: null });
      expect(said).toContain('cannot use');
      for (const secret of secrets) expect(said).not.toContain(secret);
    });
  });

  describe('closing', () => {
    it('settles what is under way, and leaves no socket or timer', async () => {
      const sockets = watchSockets();
      const { account, control } = await open({ route: usualRoute });
      for (const operation of ['place', 'balances'])
        control.injectFault({ operation, kind: 'no-answer' });
      const underWay = Promise.allSettled([
        account.send(account.draft()),
        account.venue.listBalances(),
      ]);
      await until(() => control.stats().pendingFaults === 0);
      expect(sockets.filter(({ destroyed }) => !destroyed).length).toBeGreaterThan(1);
      await account.venue.close();
      expect(await underWay).toMatchObject([
        { value: { kind: 'unknown' } },
        { status: 'rejected' },
      ]);
      expect(account.clock.timerCount).toBe(0);
      expect(sockets.filter(({ destroyed }) => !destroyed)).toHaveLength(0);
    });
  });
}
