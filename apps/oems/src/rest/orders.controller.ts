import { Controller, Inject } from '@nestjs/common';
import { type CancelAllRequest, isParent, type Order, Refusal } from '#domain';
import { type Account, interrupted, type Requester, Router } from '#engine';
import {
  type BatchOutcome,
  type BatchRequest,
  decodeRequest,
  encodeBatchResult,
  type Envelope,
  type RequestType,
  VerbatimJson,
} from '#protocol';
import type { Config } from '../config/config.js';
import type { Call } from '../http/call.js';
import { RequestRefusal } from '../http/http-refusal.js';
import { Input, Route } from '../http/route.decorator.js';
import type { Caller } from '../keys/caller.js';
import { Metrics } from '../metrics/metrics.service.js';
import { CONFIG } from '../tokens.js';
import { lastAnswer } from '../trading/last-answer.js';
import { OrderFollower, type OrderRequest } from './order-follower.js';
import { reportFor } from './report.js';

const CANCEL_ALL_WAIT_MS = 15_000;

/** Takes trading requests through the same decoder and router as the WebSocket's. */
@Controller()
export class OrdersController {
  private readonly followers = new Map<Account, OrderFollower>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(Router) private readonly router: Router,
    @Inject(Metrics) private readonly metrics: Metrics,
  ) {}

  @Route('placeOrder')
  place(@Input() call: Call): Promise<object> {
    return this.single(call, 'ORDER_NEW_SINGLE_REQUEST');
  }

  @Route('cancelOrder')
  cancel(@Input() call: Call): Promise<object> {
    return this.single(call, 'ORDER_CANCEL_SINGLE_REQUEST');
  }

  @Route('amendOrder')
  amend(@Input() call: Call): Promise<object> {
    return this.single(call, 'ORDER_AMEND_REQUEST');
  }

  @Route('cancelAllOrders')
  async cancelAll(@Input() call: Call): Promise<object> {
    const { request, envelope } = this.decode<CancelAllRequest>(call, 'ORDER_CANCEL_ALL_REQUEST');
    const open = this.router.find(request.exchangeId)?.feed.snapshot()?.orders ?? [];
    const parents = call.isExtended ? [] : open.filter(isParent);
    const hidden = new Set(parents.map((order) => order.clientOrderId));
    const answer = await lastAnswer(CANCEL_ALL_WAIT_MS, (onAnswer) =>
      this.router.submit(request, requesterOf(call.caller, onAnswer), call.caller.accounts),
    );
    if (answer?.kind !== 'done') {
      throw new RequestRefusal(answer?.refusal ?? interrupted('time ran out'), envelope);
    }
    const ids = answer.clientOrderIds?.filter((id) => !hidden.has(id)) ?? [];
    return {
      type: 'MESSAGE_REJECT',
      exchange_id: envelope.exchangeId,
      reject_reason: 'OTHER',
      message: `cancelling ${ids.length} open ${ids.length === 1 ? 'order' : 'orders'}`,
      rejected_message: envelope.text,
      request_id: envelope.requestId,
      client_order_ids: ids,
    };
  }

  @Route('submitBatch')
  async batch(@Input() call: Call): Promise<VerbatimJson> {
    const batch = this.decode<BatchRequest>(call, 'ORDER_BATCH_REQUEST');
    const outcomes = batch.request.items.map(async (item, index): Promise<BatchOutcome> => {
      const { envelope } = item;
      // Each item counts toward the rate limit, and the guard has counted the first.
      const request = (index > 0 ? call.caller.rateLimit.take() : undefined) ?? item.request;
      if (request instanceof Refusal) this.metrics.countRefusal(request);
      const order = request instanceof Refusal ? request : await this.carryOut(call, request);
      if (order instanceof Refusal) return { envelope, refusal: order };
      const { refusalCode, errorMessage = '' } = order;
      const report = reportFor(call, envelope.exchangeId ?? '', order);
      return { envelope, report, refusal: refusalCode && new Refusal(refusalCode, errorMessage) };
    });
    const { requestId } = batch.envelope;
    return new VerbatimJson(encodeBatchResult(await Promise.all(outcomes), requestId));
  }

  private async single(call: Call, type: RequestType): Promise<object> {
    const { request, envelope } = this.decode<OrderRequest>(call, type);
    const outcome = await this.carryOut(call, request);
    if (outcome instanceof Refusal) throw new RequestRefusal(outcome, envelope);
    const report = reportFor(call, envelope.exchangeId ?? '', outcome);
    return { ...report, request_id: envelope.requestId };
  }

  /** `type` is what makes it a `Request`. */
  private decode<Request>(call: Call, type: RequestType): { request: Request; envelope: Envelope } {
    const options = { ...this.config.limits, isExtended: call.isExtended, type };
    const { request, envelope } = decodeRequest(call.text, options);
    if (!(request instanceof Refusal)) return { request: request as Request, envelope };
    this.metrics.countRefusal(request);
    throw new RequestRefusal(request, envelope);
  }

  private async carryOut(call: Call, request: OrderRequest): Promise<Order | Refusal> {
    const { caller, isExtended } = call;
    const account = this.router.reach(request.exchangeId, caller.accounts);
    if (account instanceof Refusal) return account;
    if (request.kind === 'place' && request.instructions.includes('CANCEL_ON_DISCONNECT')) {
      return new Refusal('UNSUPPORTED_OPTION', 'exec_inst CANCEL_ON_DISCONNECT needs a WebSocket');
    }
    const named = request.kind === 'cancel' && account.feed.openOrder(request.clientOrderId ?? '');
    if (named && isParent(named) && !isExtended) {
      return new Refusal('UNKNOWN_ORDER', 'a parent order needs the query option extended=true');
    }
    const follower = this.followers.get(account) ?? new OrderFollower(account);
    this.followers.set(account, follower);
    return follower.follow(request, (answer) =>
      this.router.submit(request, requesterOf(caller, answer), caller.accounts),
    );
  }
}

function requesterOf({ key }: Caller, answer: Requester['answer']): Requester {
  return { connectionId: '', keyId: key?.id, cancelsOnDisconnect: false, answer };
}
