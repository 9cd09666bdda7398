import type {
  AccountState,
  Instrument,
  Order,
  Position,
  Quote,
  Refusal,
  SourcedBalance,
} from '#domain';
import type { Envelope } from './decode.js';
import { joinedJson, toJson, type VerbatimJson } from './json-writer.js';
import { rejectReasonOf } from './reject-reason.js';
import {
  balanceRowOf,
  positionRowOf,
  quoteRowOf,
  reportOf,
  type ReportOptions,
  symbolRowOf,
} from './rows.js';
import { formatTime } from './time.js';

export interface ServerIdentity {
  readonly instanceGuid: string;
  readonly version: string;
  readonly name: string;
  readonly dnsName: string;
  readonly startedAtMs: number;
}

interface AccountInfo {
  readonly exchangeId: string;
  readonly venue: string;
  readonly environment?: string;
  readonly state: AccountState;
  readonly stateReason?: string;
}

export interface Numbering extends ReportOptions {
  readonly seq?: number;
  readonly requestId?: VerbatimJson;
}

/** An order takes several turns of the event loop, and waits for one part in each. */
export const REPORTS_PER_PART = 40;

export function encodeServerInfo(
  server: ServerIdentity,
  account: AccountInfo,
  { nowMs, isRunning }: { readonly nowMs: number; readonly isRunning: boolean },
): string {
  return toJson({
    type: 'SERVER_INFO',
    exchange_id: account.exchangeId,
    time: formatTime(nowMs),
    instance_guid: server.instanceGuid,
    server_version: server.version,
    server_name: server.name,
    dns_name: server.dnsName,
    is_running: isRunning,
    time_server_start: formatTime(server.startedAtMs),
    venue: account.venue,
    environment: account.environment,
    account_state: account.state,
    account_state_reason: account.stateReason,
  });
}

export function encodeOrderUpdate(exchangeId: string, order: Order, numbering: Numbering): string {
  const { seq, requestId: request_id } = numbering;
  const report = reportOf(exchangeId, order, numbering);
  return joinedJson({ type: 'ORDER_EXEC_REPORT_UPDATE' }, report, { seq, request_id });
}

/** The parts join to one message. */
export function* encodeOrderSnapshot(
  exchangeId: string,
  orders: Iterable<Order>,
  { seq, requestId, isExtended }: Numbering,
): Generator<string> {
  const head = { type: 'ORDER_EXEC_REPORT_SNAPSHOT', exchange_id: exchangeId, seq };
  let part = `${toJson({ ...head, request_id: requestId }).slice(0, -1)},"data":[`;
  let index = 0;
  for (const order of orders) {
    if (index > 0 && index % REPORTS_PER_PART === 0) {
      yield part;
      part = '';
    }
    part += (index++ > 0 ? ',' : '') + toJson(reportOf(exchangeId, order, { isExtended }));
  }
  yield `${part}]}`;
}

export function encodeSymbols(exchangeId: string, instruments: readonly Instrument[]): string {
  // CoinAPI's Go client keeps the first symbol of each pair, and means the spot market.
  const rank = ({ type }: Instrument): number => ['SPOT', 'PERPETUAL', 'FUTURE'].indexOf(type);
  const sorted = instruments.toSorted(
    (a, b) => rank(a) - rank(b) || compare(a.symbolId, b.symbolId),
  );
  return encodeList('SYMBOLS_SNAPSHOT', exchangeId, sorted.map(symbolRowOf));
}

export function encodeBalances(exchangeId: string, balances: readonly SourcedBalance[]): string {
  const sorted = balances.toSorted((a, b) => compare(a.asset, b.asset));
  return encodeList('BALANCE_SNAPSHOT', exchangeId, sorted.map(balanceRowOf));
}

export function encodePositions(exchangeId: string, positions: readonly Position[]): string {
  const sorted = positions.toSorted((a, b) => compare(a.symbolId, b.symbolId));
  return encodeList('POSITION_SNAPSHOT', exchangeId, sorted.map(positionRowOf));
}

export function encodeBalanceUpdate(exchangeId: string, balance: SourcedBalance): string {
  return encodeRow('BALANCE_UPDATE', exchangeId, balanceRowOf(balance));
}

export function encodePositionUpdate(exchangeId: string, position: Position): string {
  return encodeRow('POSITION_UPDATE', exchangeId, positionRowOf(position));
}

export function encodeReject(refusal: Refusal, envelope: Envelope): string {
  return toJson({
    type: 'MESSAGE_REJECT',
    exchange_id: envelope.exchangeId,
    reject_reason: rejectReasonOf(refusal.code),
    reject_code: refusal.code,
    message: refusal.message,
    rejected_message: envelope.text,
    client_order_id: envelope.clientOrderId,
    request_id: envelope.requestId,
  });
}

/** Tells a bot that the updates after `seq` cannot be replayed. Its snapshots follow. */
export function encodeResumeGap(exchangeId: string, seq: number): string {
  return toJson({
    type: 'MESSAGE_REJECT',
    exchange_id: exchangeId,
    reject_reason: 'OTHER',
    reject_code: 'RESUME_PRUNED',
    message:
      `updates after seq ${seq} have been pruned, so the replay stops here and snapshots follow; ` +
      'GET /v1/orders/status/{client_order_id} still has every order',
    rejected_message: `resume=${exchangeId}:${seq}`,
  });
}

export function encodeQuote(
  exchangeId: string,
  instrument: Instrument,
  quote: Quote & { readonly timeMs: number },
  requestId?: VerbatimJson,
): string {
  return toJson({
    type: 'QUOTE_UPDATE',
    exchange_id: exchangeId,
    ...quoteRowOf(instrument, quote),
    request_id: requestId,
  });
}

export interface BatchOutcome {
  readonly envelope: Envelope;
  /** Absent if the item was taken. */
  readonly refusal?: Refusal;
  /** Only over REST, where no update follows. */
  readonly report?: object;
}

/** On a WebSocket it holds no reports: by the time that the last item is answered, the first may have moved on. */
export function encodeBatchResult(
  outcomes: readonly BatchOutcome[],
  requestId?: VerbatimJson,
): string {
  const results = outcomes.map(({ envelope, refusal, report }) => ({
    accepted: refusal === undefined,
    exchange_id: envelope.exchangeId,
    client_order_id: envelope.clientOrderId,
    request_id: envelope.requestId,
    reject_reason: refusal && rejectReasonOf(refusal.code),
    reject_code: refusal?.code,
    message: refusal?.message,
    report,
  }));
  return toJson({ type: 'ORDER_BATCH_RESULT', request_id: requestId, results });
}

function encodeList(type: string, exchangeId: string, data: readonly object[]): string {
  return toJson({ type, exchange_id: exchangeId, data });
}

/** Flat, as OEML's reference has it, and again under `data`, where its Go client looks. */
function encodeRow(type: string, exchangeId: string, row: object): string {
  return joinedJson({ type, exchange_id: exchangeId }, row, { data: [row] });
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
