import { z } from 'zod';
import type { Instrument } from '#domain';
import type { OrderLocator, VenueEvent } from '#engine';
import { describeError } from '../shared/delivery.js';
import { whole } from '../shared/listings.js';
import { readRows } from '../shared/rows.js';
import { readWire, wireText, wireTimeMs } from '../shared/wire-fields.js';
import { accountRow, parseBalance, parsePosition } from './account.parser.js';
import { parseAlgo } from './algo.parser.js';
import { hasNamelessFill, parsePushedFill } from './fill.parser.js';
import { NetPositions } from './net-positions.js';
import type { OkxMarkets } from './okx-markets.js';
import { parseOrder } from './order.parser.js';

const pushSchema = z.object({
  arg: z.object({
    channel: z.enum(['orders', 'positions', 'account', 'orders-algo', 'algo-advance']),
  }),
  data: z.array(z.unknown()),
});
type Channel = z.output<typeof pushSchema>['arg']['channel'];

const timedRow = z.object({ uTime: wireTimeMs });
const orderIdRow = z.object({ ordId: wireText });

export type TradedOrder = Pick<OrderLocator, 'instrument'> & { readonly venueOrderId: string };

/** Reads the pushes of one connection. */
export class PushParser {
  private readonly positions = new NetPositions();

  /** `onNamelessFill` hears of an order with a fill that only the list of fills can name. */
  constructor(
    private readonly markets: OkxMarkets,
    private readonly onNamelessFill: (order: TradedOrder) => void,
  ) {}

  /** Never throws. */
  eventsOf(message: unknown): VenueEvent[] {
    if (message === undefined) return [unreadable('it is not JSON')];
    const faults: VenueEvent[] = [];
    const onFault = (reason: string): void => void faults.push(unreadable(reason));
    try {
      const { arg, data: items } = readWire(pushSchema, message);
      const read = (row: unknown): VenueEvent[] =>
        arg.channel === 'account' ? balanceEvents(row, onFault) : this.inMarket(arg.channel, row);
      return [...readRows(whole(items), read, onFault).items.flat(), ...faults];
    } catch (error) {
      return [unreadable(describeError(error))];
    }
  }

  private inMarket(channel: Exclude<Channel, 'account'>, row: unknown): VenueEvent[] {
    const instrument = this.markets.ofRow(row, (instId) => {
      // Likely a new listing, which the engine should hear of.
      throw new Error(`${instId} is not in the catalog`);
    });
    if (instrument === undefined) return [];
    if (channel === 'orders') return this.orderEvents(row, instrument);
    if (channel === 'positions') {
      const position = this.positions.add(parsePosition(row, instrument), instrument);
      return [{ kind: 'positions', positions: [position], asOfMs: readWire(timedRow, row).uTime }];
    }
    const report = parseAlgo(row, instrument);
    return report === undefined ? [] : [{ kind: 'order', report }];
  }

  private orderEvents(row: unknown, instrument: Instrument): VenueEvent[] {
    const [fill, order] = [parsePushedFill(row, instrument), parseOrder(row, instrument)];
    if (hasNamelessFill(row)) {
      this.onNamelessFill({ instrument, venueOrderId: readWire(orderIdRow, row).ordId });
    }
    // The fill first, so that no report shows an amount without the trade behind it.
    return [
      ...(fill === undefined ? [] : [{ kind: 'fill', report: fill } as const]),
      ...(order === undefined ? [] : [{ kind: 'order', report: order } as const]),
    ];
  }
}

function balanceEvents(row: unknown, onFault: (reason: string) => void): VenueEvent[] {
  const { details: items, uTime: asOfMs } = readWire(accountRow, row);
  const balances = readRows(whole(items), parseBalance, onFault).items;
  return balances.length === 0 ? [] : [{ kind: 'balances', balances, asOfMs }];
}

function unreadable(cause: string): VenueEvent {
  return { kind: 'unreadable', reason: `A message from OKX cannot be read: ${cause}` };
}
