import { type Instrument, Refusal } from '#domain';
import type {
  Amendment,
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
import { memberOf, textOf } from '../shared/wire-json.js';
import { algoIdOf } from './algo.parser.js';
import type { CommandRequest, OkxClient } from './okx-client.js';
import { MAX_BATCH } from './okx-limits.js';
import type { OkxMarkets } from './okx-markets.js';
import type { OkxReads, OpenIds } from './okx-reads.js';
import { idParamsOf, orderParamsOf } from './order-params.js';

export class OkxCommands {
  constructor(
    private readonly client: OkxClient,
    private readonly markets: OkxMarkets,
    private readonly reads: OkxReads,
  ) {}

  async place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    const params = orderParamsOf(order, this.markets.tradeModeOf(order.instrument));
    if (params instanceof Refusal) return { kind: 'not-sent', refusal: params };
    const instId = order.instrument.venueSymbol;
    const reply = await this.client.command({ command: 'order', instId, params, permit });
    if (means(reply, 'ACCOUNT_MODE') || means(reply, 'AMBIGUOUS_POSITION_SIDE')) {
      this.reads.refreshConfig();
    }
    if (reply.kind !== 'ok') return failureOf(reply);
    const venueOrderId = textOf(memberOf(reply.rows[0], 'ordId'));
    return venueOrderId ? { ...ACCEPTED, venueOrderId } : unknown('OKX gave the order no id');
  }

  async amend(
    order: OrderLocator,
    { price, amount }: Amendment,
    permit?: SendPermit,
  ): Promise<Outcome> {
    if (algoIdOf(order.venueOrderId) !== undefined) {
      return notSent('UNSUPPORTED_OPTION', 'An algo order on OKX cannot be amended from here');
    }
    const params = { ...idParamsOf(order), newPx: price.toString(), newSz: amount.toString() };
    const instId = order.instrument.venueSymbol;
    return outcomeOf(await this.client.command({ command: 'amend-order', instId, params, permit }));
  }

  async cancel(order: OrderLocator): Promise<Outcome> {
    const instId = order.instrument.venueSymbol;
    const algoId = algoIdOf(order.venueOrderId);
    const request: CommandRequest =
      algoId === undefined
        ? { command: 'cancel-order', instId, params: idParamsOf(order) }
        : algoCancelOf(instId, algoId);
    return outcomeOf(await this.client.command(request));
  }

  /** OKX has no such call: it cancels what a fresh list shows. */
  async cancelAll({ venueSymbol: instId }: Instrument): Promise<Outcome> {
    let open: OpenIds;
    try {
      open = await this.reads.openIds(instId);
    } catch (error) {
      return notSent('VENUE_UNREACHABLE', `The open orders are not known. ${describeError(error)}`);
    }
    const requests = [
      ...batchesOf(instId, open.ordIds),
      ...open.algoIds.map((algoId) => algoCancelOf(instId, algoId)),
    ];
    const replies = await Promise.all(requests.map((each) => this.client.command(each)));
    const [cause] = replies.flatMap((reply) =>
      reply.kind === 'ok' || means(reply, 'UNKNOWN_ORDER') ? [] : describeFailure(reply),
    );
    if (cause === undefined && open.isComplete) return ACCEPTED;
    return unknown(`OKX may not have cancelled every order. ${cause ?? 'Not all were listed'}`);
  }
}

function batchesOf(instId: string, ordIds: readonly string[]): CommandRequest[] {
  const requests: CommandRequest[] = [];
  for (let start = 0; start < ordIds.length; start += MAX_BATCH) {
    const params = ordIds.slice(start, start + MAX_BATCH).map((ordId) => ({ ordId }));
    // A batch of one counts against the limit on single cancels.
    requests.push(
      params.length === 1
        ? { command: 'cancel-order', instId, params: { ordId: ordIds[start] } }
        : { command: 'cancel-batch-orders', instId, params },
    );
  }
  return requests;
}

function algoCancelOf(instId: string, algoId: string): CommandRequest {
  return { command: 'cancel-algos', instId, params: [{ algoId }] };
}
