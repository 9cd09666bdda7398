import { type Decimal, type Instrument, Refusal, type Side } from '#domain';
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
  describeFailure,
  failureOf,
  notSent,
  outcomeOf,
  unknown,
} from '../shared/delivery.js';
import { means } from '../shared/meanings.js';
import { memberOf } from '../shared/wire-json.js';
import type { BinanceClient } from './binance-client.js';
import type { BinanceHoldings } from './binance-holdings.js';
import { categoryOf } from './binance-markets.js';
import type { BinanceReads } from './binance-reads.js';
import { ENDPOINTS } from './endpoints.js';
import { idField } from './fields.schema.js';
import { addressOf, orderParamsOf, unsupported } from './order-params.js';
import { parseCancelled } from './order.parser.js';

export class BinanceCommands {
  constructor(
    private readonly client: BinanceClient,
    private readonly reads: BinanceReads,
    private readonly holdings: BinanceHoldings,
  ) {}

  async place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    const params = orderParamsOf(order);
    if (params instanceof Refusal) return { kind: 'not-sent', refusal: params };
    const { place } = ENDPOINTS[categoryOf(order.instrument)];
    const reply = await this.client.request(place, params, { permit });
    // The mode may have been switched. If this read fails, the next refusal repeats it.
    if (means(reply, 'AMBIGUOUS_POSITION_SIDE')) {
      await this.holdings.readPositionMode().catch(() => undefined);
    }
    if (reply.kind !== 'ok') return failureOf(reply);
    const { data: venueOrderId } = idField.safeParse(memberOf(reply.result, 'orderId'));
    return venueOrderId ? { ...ACCEPTED, venueOrderId } : unknown('Binance gave the order no id');
  }

  async amend(
    order: OrderLocator,
    terms: Amendment & { side: Side },
    permit?: SendPermit,
  ): Promise<Outcome> {
    const { book, params } = addressOf(order);
    if (book === 'algo') return lacks('amending a conditional order');
    if (book === 'spot') return this.shrink(order, terms, permit);
    const { side, price, amount } = terms;
    const changed = { side, price: price.toString(), quantity: amount.toString() };
    return outcomeOf(
      await this.client.request(ENDPOINTS.usdm.amend, { ...params, ...changed }, { permit }),
    );
  }

  async cancel(order: OrderLocator): Promise<Outcome> {
    const { book, params } = addressOf(order);
    const reply = await this.client.request(ENDPOINTS[book].cancel, params);
    if (reply.kind !== 'ok' || order.venueOrderId !== undefined) return outcomeOf(reply);
    // A spot cancel frees the client id, so this may be the last chance to learn the order's own.
    try {
      return { ...ACCEPTED, report: parseCancelled(reply.result, order.instrument) };
    } catch {
      return ACCEPTED;
    }
  }

  async cancelAll(instrument: Instrument): Promise<Outcome> {
    const params = { symbol: instrument.venueSymbol };
    // Conditional orders first, so that none can trigger behind the sweep.
    const books = instrument.type === 'SPOT' ? (['spot'] as const) : (['algo', 'usdm'] as const);
    const failures: Failure[] = [];
    for (const book of books) {
      const reply = await this.client.request(ENDPOINTS[book].cancelAll, params);
      // Spot says "unknown order" when there was none to cancel.
      if (reply.kind !== 'ok' && !means(reply, 'UNKNOWN_ORDER')) failures.push(failureOf(reply));
    }
    const [failure] = failures;
    if (failure === undefined) return ACCEPTED;
    const didNothing = failures.filter(({ kind }) => kind !== 'unknown').length === books.length;
    return didNothing ? failure : unknown(`Some orders may be left. ${describeFailure(failure)}`);
  }

  /** On spot another price takes another order, with its own id and fills. That is no amendment. */
  private async shrink(
    order: OrderLocator,
    { price, amount }: Amendment,
    permit?: SendPermit,
  ): Promise<Outcome> {
    const current = order.terms ?? (await this.termsOf(order));
    if ('kind' in current) return current;
    if (!price.eq(current.price) || amount.gte(current.amount)) {
      return lacks('amending a spot order, but for a smaller amount at the same price');
    }
    // Unless it is named again, the client id is replaced.
    const changed = { newQty: amount.toString(), newClientOrderId: order.venueClientId };
    const params = { ...addressOf(order).params, ...changed };
    return outcomeOf(await this.client.request(ENDPOINTS.spot.amend, params, { permit }));
  }

  private async termsOf(order: OrderLocator): Promise<Record<keyof Amendment, Decimal> | Failure> {
    try {
      const lookup = await this.reads.lookup(order);
      if (lookup.kind === 'found') return lookup.report;
      return notSent('UNKNOWN_ORDER', 'Binance does not show the order');
    } catch (error) {
      return notSent('VENUE_UNREACHABLE', describeError(error));
    }
  }
}

function lacks(option: string): Failure {
  return { kind: 'not-sent', refusal: unsupported(option) };
}
