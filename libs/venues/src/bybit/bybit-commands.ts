import type { AmendOrderParamsV5 } from 'bybit-api';
import { type Instrument, Refusal } from '#domain';
import type {
  Amendment,
  OrderLocator,
  Outcome,
  OutgoingOrder,
  PlaceOutcome,
  SendPermit,
} from '#engine';
import { ACCEPTED, describeError, failureOf, outcomeOf, unknown } from '../shared/delivery.js';
import { means } from '../shared/meanings.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { BybitClient } from './bybit-client.js';
import type { BybitReads } from './bybit-reads.js';
import {
  locatorParamsOf,
  type MarketParams,
  marketParamsOf,
  orderParamsOf,
} from './order-params.js';

/** For contracts, one cancel-all reaches no more than this. */
const CANCEL_ALL_REACH = 500;
const MAX_CANCEL_ALL_ROUNDS = 10;

export class BybitCommands {
  constructor(
    private readonly client: BybitClient,
    private readonly reads: BybitReads,
  ) {}

  async place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    const params = orderParamsOf(order);
    if (params instanceof Refusal) return { kind: 'not-sent', refusal: params };
    const reply = await this.client.command('create', params, permit);
    if (reply.kind !== 'ok') return failureOf(reply);
    const venueOrderId = textOf(memberOf(reply.result, 'orderId'));
    return venueOrderId
      ? { kind: 'accepted', venueOrderId }
      : unknown('Bybit gave the order no id');
  }

  async amend(
    order: OrderLocator,
    { price, amount }: Amendment,
    permit?: SendPermit,
  ): Promise<Outcome> {
    const terms = { price: price.toString(), qty: amount.toString() };
    const params = { ...locatorParamsOf(order), ...terms } satisfies AmendOrderParamsV5;
    return outcomeOf(await this.client.command('amend', params, permit));
  }

  async cancel(order: OrderLocator): Promise<Outcome> {
    const params = locatorParamsOf(order);
    const reply = await this.client.command('cancel', params);
    const isUnknown = means(reply, 'UNKNOWN_ORDER');
    if (!isUnknown || params.category !== 'spot') return outcomeOf(reply);
    try {
      const [filtered] = await this.conditionalParamsOf(params);
      return outcomeOf(filtered ? await this.client.command('cancel', filtered) : reply);
    } catch (error) {
      const message = `It is no plain open order, and may be a conditional one. ${describeError(error)}`;
      return { kind: 'refused', refusal: new Refusal('VENUE_REFUSED', message) };
    }
  }

  async cancelAll(instrument: Instrument): Promise<Outcome> {
    const params = marketParamsOf(instrument);
    const outcome = await this.sweep(params);
    if (outcome.kind !== 'accepted' || params.category !== 'spot') return outcome;
    try {
      const filters = await this.conditionalParamsOf(params);
      const outcomes = await Promise.all(filters.map((each) => this.sweep(each)));
      return outcomes.every(({ kind }) => kind === 'accepted')
        ? ACCEPTED
        : unknown('Plain orders were cancelled, but not every conditional one');
    } catch (error) {
      return unknown(
        `Plain orders were cancelled, but no conditional one. ${describeError(error)}`,
      );
    }
  }

  /** On spot, a cancel sees only plain orders unless it names another kind. */
  private async conditionalParamsOf(params: MarketParams): Promise<MarketParams[]> {
    const types = await this.reads.stopOrderTypes(params);
    return types.map((type) => ({ ...params, orderFilter: type === 'Stop' ? 'StopOrder' : type }));
  }

  private async sweep(params: MarketParams): Promise<Outcome> {
    for (let round = 0; round < MAX_CANCEL_ALL_ROUNDS; round += 1) {
      const reply = await this.client.command('cancel-all', params);
      if (reply.kind !== 'ok' && round === 0) return failureOf(reply);
      if (reply.kind !== 'ok' || textOf(memberOf(reply.result, 'success')) === '0') break;
      const cancelled = memberOf(reply.result, 'list');
      if (!Array.isArray(cancelled) || cancelled.length < CANCEL_ALL_REACH) return ACCEPTED;
    }
    return unknown('Bybit may not have cancelled every order');
  }
}
