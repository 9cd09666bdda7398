import { type Instrument, Refusal } from '#domain';
import type {
  Amendment,
  Failure,
  OrderLocator,
  Outcome,
  OutgoingOrder,
  PlaceOutcome,
  SendPermit,
} from '#engine';
import {
  ACCEPTED,
  describeError,
  failureOf,
  notSent,
  outcomeOf,
  unknown,
} from '../shared/delivery.js';
import { means } from '../shared/meanings.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { BitfinexClient } from './bitfinex-client.js';
import type { BitfinexReads } from './bitfinex-reads.js';
import type { BitfinexSettings } from './bitfinex-settings.schema.js';
import type { ClientIds } from './client-ids.js';
import { cellsOf, signed } from './fields.schema.js';
import { bare, checkTerms, flagsOf, isId, orderParamsOf } from './order-params.js';
import { readOrderRow } from './order.parser.js';

const IDS_PER_CANCEL = 500;
const DEFAULT_LEVERAGE = 10;
const NOT_OPEN: Failure = {
  kind: 'refused',
  refusal: new Refusal('UNKNOWN_ORDER', 'Bitfinex has no such open order'),
};

/** A notification shows the order before it met the book, so it is never passed on as a report. */
export class BitfinexCommands {
  constructor(
    private readonly client: BitfinexClient,
    private readonly reads: BitfinexReads,
    private readonly ids: ClientIds,
    private readonly settings: Pick<BitfinexSettings, 'leverage'>,
  ) {}

  async place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    if (!isId(order.venueClientId)) return notSent('INVALID_FIELD', 'A cid is a whole number');
    const params = orderParamsOf(order, this.settings.leverage);
    if (params instanceof Refusal) return { kind: 'not-sent', refusal: params };
    if (!this.ids.areReserved) await this.ids.reserve();
    if (!this.ids.areReserved) return notSent('STORE_UNAVAILABLE', 'Its cid cannot be reserved');
    const reply = await this.client.command('submit', params, permit);
    if (reply.kind !== 'ok') return failureOf(reply);
    // The socket answers with the order, and REST with a list of it.
    const [first] = cellsOf(reply.result);
    const venueOrderId = textOf(Array.isArray(first) ? first[0] : first);
    return isId(venueOrderId) ? { ...ACCEPTED, venueOrderId } : unknown('The order got no id');
  }

  async cancel(order: OrderLocator): Promise<Outcome> {
    for (const name of this.reads.namesOf(order)) {
      const reply = await this.client.command('cancel', name);
      if (!means(reply, 'UNKNOWN_ORDER')) return outcomeOf(reply);
    }
    return NOT_OPEN;
  }

  /** Bitfinex cancels everything or a list of ids, and has nothing for one market. */
  async cancelAll(instrument: Instrument): Promise<Outcome> {
    const open = await this.reads.openOrders(instrument).catch(describeError);
    if (typeof open === 'string') return notSent('VENUE_UNREACHABLE', open);
    const ids = open.items.map(({ venueOrderId }) => venueOrderId).filter(isId);
    for (let start = 0; start < ids.length; start += IDS_PER_CANCEL) {
      const id = ids.slice(start, start + IDS_PER_CANCEL).map(bare);
      const reply = await this.client.command('cancel/multi', { id });
      if (reply.kind === 'ok') continue;
      return start === 0 ? failureOf(reply) : unknown('Only some orders were cancelled');
    }
    return open.isComplete ? ACCEPTED : unknown('Not every open order could be read');
  }

  /**
   * An update's `amount` is what is to remain, which a fill on the way would make too much. A
   * `delta` is right whatever fills, so the order is read first for its present total.
   */
  async amend(
    order: OrderLocator,
    { price, amount }: Amendment,
    permit?: SendPermit,
  ): Promise<Outcome> {
    const refusal = checkTerms(order.instrument, amount, price);
    if (refusal !== undefined) return { kind: 'not-sent', refusal };
    const found = await this.reads.findOpen(order).catch(describeError);
    if (typeof found === 'string') return notSent('VENUE_UNREACHABLE', found);
    const { report, raw } = found ?? {};
    if (report === undefined || !isId(report.venueOrderId)) return NOT_OPEN;
    if (amount.lte(report.filled)) {
      return notSent(
        'INVALID_FIELD',
        `${report.filled.toString()} of the order has filled already`,
      );
    }
    const delta = signed(amount.minus(report.amount), report.side);
    const { flags, meta } = readOrderRow(raw);
    const leverage = Number(textOf(memberOf(meta, '$F33'))) || this.settings.leverage;
    const params = {
      id: bare(report.venueOrderId),
      price: price.toString(),
      delta: amount.eq(report.amount) ? undefined : delta.toString(),
      flags: flags | flagsOf(report.instructions),
      // Required in an update of a derivatives order.
      lev: order.instrument.type === 'SPOT' ? undefined : (leverage ?? DEFAULT_LEVERAGE),
    };
    return outcomeOf(await this.client.command('update', params, permit));
  }
}
