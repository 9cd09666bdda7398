import { isParent, Refusal, type TradingRequest } from '#domain';
import type { Account, Answer, Requester, Router } from '#engine';
import {
  type BatchOutcome,
  type BatchRequest,
  type Decoded,
  encodeBatchResult,
  encodeReject,
  type Envelope,
  type QuoteRequest,
} from '#protocol';
import type { RateLimit } from '../http/rate-limit.js';
import type { Outbox } from './outbox.js';
import { QuoteStream } from './quote-stream.js';
import type { Subscription } from './subscription.js';

const READ_ONLY = new Refusal('UNSUPPORTED_OPTION', 'this needs the role trade; the key has read');
const HIDDEN_PARENT = new Refusal(
  'UNKNOWN_ORDER',
  'a parent order needs the query option extended=true',
);
const NOTHING_OPEN: Answer = { kind: 'done', clientOrderIds: [] };

interface HandlerParts {
  readonly router: Router;
  readonly rateLimit: RateLimit;
  readonly outbox: Outbox;
  readonly accounts: ReadonlySet<Account>;
  readonly subscriptions: ReadonlyMap<Account, Subscription>;
  readonly sender: Omit<Requester, 'answer'>;
  readonly mayTrade: boolean;
  /** For those that never reach the router. */
  readonly countRefusal: (refusal: Refusal) => void;
}

/** Takes one bot's requests to the router, and their answers back. */
export class RequestHandler {
  private readonly quoteStreams = new Map<Account, QuoteStream>();

  constructor(private readonly parts: HandlerParts) {}

  handle({ envelope, request, isExtended }: Decoded): void {
    if (!(request instanceof Refusal) && request.kind === 'batch')
      return this.handleBatch(request, envelope);
    const admitted = this.admit(request);
    if (admitted instanceof Refusal) return this.reject(admitted, envelope);
    if (isQuoteRequest(admitted)) return this.handleQuotes(admitted, envelope);
    if (!isExtended && this.cancelsParent(admitted)) return this.reject(HIDDEN_PARENT, envelope);
    this.submit(admitted, (answer) => {
      // A cancel-all that found only parents has found nothing that this bot can be shown.
      const isHidden = !isExtended && answer.kind === 'report' && isParent(answer.order);
      this.onAnswer(isHidden ? NOTHING_OPEN : answer, envelope);
    });
  }

  close(): void {
    for (const stream of this.quoteStreams.values()) stream.close();
  }

  private admit<Request>(request: Request | Refusal): Request | Refusal {
    const admitted = this.parts.rateLimit.take() ?? request;
    if (admitted instanceof Refusal) this.parts.countRefusal(admitted);
    return admitted;
  }

  private cancelsParent(request: TradingRequest): boolean {
    if (request.kind !== 'cancel') return false;
    const account = this.parts.router.reach(request.exchangeId, this.parts.accounts);
    const order =
      account instanceof Refusal ? undefined : account.feed.openOrder(request.clientOrderId ?? '');
    return order !== undefined && isParent(order);
  }

  private submit(request: TradingRequest, answer: Requester['answer']): void {
    const { router, sender, accounts, mayTrade } = this.parts;
    if (mayTrade) router.submit(request, { answer, ...sender }, accounts);
    else answer({ kind: 'refusal', refusal: READ_ONLY });
  }

  /** Each item counts toward the rate limit. Its first answer is its result. */
  private handleBatch({ items }: BatchRequest, { requestId }: Envelope): void {
    const outcomes: BatchOutcome[] = [];
    let waiting = items.length;
    items.forEach(({ envelope, request }, index) => {
      const onAnswer = (answer: Answer): void => {
        if (answer.kind !== 'refusal' || outcomes[index]) this.onAnswer(answer, envelope);
        if (outcomes[index]) return;
        outcomes[index] = { envelope, refusal: refusalIn(answer) };
        if (--waiting === 0) this.parts.outbox.send(encodeBatchResult(outcomes, requestId));
      };
      const admitted = this.admit(request);
      if (admitted instanceof Refusal) onAnswer({ kind: 'refusal', refusal: admitted });
      else this.submit(admitted, onAnswer);
    });
  }

  private handleQuotes(request: QuoteRequest, envelope: Envelope): void {
    const account = this.parts.router.reach(request.exchangeId, this.parts.accounts);
    if (account instanceof Refusal) return this.reject(account, envelope);
    const stream = this.quoteStreams.get(account) ?? new QuoteStream(account, this.parts.outbox);
    this.quoteStreams.set(account, stream);
    const refusal = stream.change(request, envelope.requestId);
    if (refusal) this.reject(refusal, envelope);
  }

  private onAnswer(answer: Answer, envelope: Envelope): void {
    if (answer.kind === 'refusal') {
      const clientOrderId = answer.clientOrderId ?? envelope.clientOrderId;
      return this.reject(answer.refusal, { ...envelope, clientOrderId });
    }
    const account = this.parts.router.find(envelope.exchangeId ?? '');
    const subscription = account && this.parts.subscriptions.get(account);
    if (answer.kind === 'report') subscription?.answer(answer, envelope.requestId);
    else if (answer.clientOrderIds?.length === 0)
      subscription?.answerNothingOpen(envelope.requestId);
  }

  private reject(refusal: Refusal, envelope: Envelope): void {
    this.parts.outbox.send(encodeReject(refusal, envelope));
  }
}

function isQuoteRequest(request: TradingRequest | QuoteRequest): request is QuoteRequest {
  return request.kind === 'subscribe' || request.kind === 'unsubscribe';
}

/** An order that fails a risk check is first answered with its report. */
function refusalIn(answer: Answer): Refusal | undefined {
  if (answer.kind !== 'report') return answer.kind === 'refusal' ? answer.refusal : undefined;
  const { refusalCode, errorMessage = '' } = answer.order;
  return refusalCode && new Refusal(refusalCode, errorMessage);
}
