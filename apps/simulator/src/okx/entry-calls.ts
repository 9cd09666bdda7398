import type { Call } from '../core/dispatcher.js';
import { asObject, type JsonObject, textOf } from '../core/json.js';
import type { RateRule } from '../core/rate-counter.js';
import { checkDeadline } from './authentication.js';
import type { OkxContext } from './desk.js';
import { ok, refusalsFor, type Result, UNKNOWN_KEY } from './errors.js';
import { type Entry, LIMIT_WINDOW_MS } from './routes.js';

/** OKX sets no limit on an address as a whole. This one is there for injected faults to shut. */
export const ADDRESS_RULE: RateRule = { key: 'address', limit: 100_000, windowMs: 1000 };
const BATCH_LIMIT_FACTOR = 5;

/** A request to place, amend or cancel, whichever way it came. */
interface EntryRequest extends Pick<
  Call<Result>,
  'transport' | 'raw' | 'account' | 'authenticate' | 'answer' | 'drop'
> {
  readonly orders: readonly JsonObject[];
  readonly deadline: unknown;
}

/** Undefined unless it is a list of as many objects as the entry takes. */
export function ordersOf(list: unknown, { maxBatch = 1 }: Entry): JsonObject[] | undefined {
  if (!Array.isArray(list) || list.length === 0 || list.length > maxBatch) return undefined;
  const orders = list.map(asObject);
  return orders.every((order) => order !== undefined) ? orders : undefined;
}

/** Each order meets the limits and faults by itself, and the answer waits for them all. */
export function dispatchEntry(context: OkxContext, { route }: Entry, request: EntryRequest): void {
  const { orders, account, deadline } = request;
  const isBatch = orders.length > 1;
  const isCancel = route.operation === 'cancel';
  // Algo orders have one limit, whether they come singly or not.
  const hasBatchLimit = isBatch && orders[0]?.algoId === undefined;
  const results = new Map<JsonObject, Result>();
  for (const order of orders) {
    const call: Call<Result> = {
      ...request,
      operation: isCancel && isBatch ? 'cancel-all' : route.operation,
      clientId: textOf(order.clOrdId),
      ipRule: ADDRESS_RULE,
      endpointRule: {
        key: [account, route.operation, route.limit, hasBatchLimit, textOf(order.instId)].join(),
        limit: route.limit * (hasBatchLimit ? BATCH_LIMIT_FACTOR : 1),
        windowMs: LIMIT_WINDOW_MS,
      },
      authenticate: () =>
        request.authenticate() ?? (isCancel ? undefined : checkDeadline(context, deadline)),
      perform: () =>
        account === undefined
          ? UNKNOWN_KEY
          : route.handle({ ...context, account: context.floor.account(account) }, order),
      answer(result, quota) {
        if (results.set(order, result).size < orders.length) return;
        request.answer(combine(orders.map((each) => [each, results.get(each) ?? result])), quota);
      },
    };
    context.dispatcher.dispatch(call, refusalsFor(isBatch));
  }
}

/** The code of the whole is 0 if every order succeeded, 1 if none did, and 2 if some did. */
function combine(outcomes: readonly (readonly [JsonObject, Result])[]): Result {
  const results = outcomes.map(([, result]) => result);
  const whole = results.find(({ httpStatus }) => httpStatus !== undefined);
  if (whole !== undefined) return whole;
  const data = outcomes.map(([{ ordId = '', clOrdId = '', algoId }, result]) => ({
    ordId,
    clOrdId,
    algoId,
    ...result.data[0],
    sCode: String(result.code),
    sMsg: result.message,
  }));
  const failures = results.filter(({ code }) => code !== 0).length;
  if (failures === 0) return ok(data);
  return { code: failures === results.length ? 1 : 2, message: '', data };
}
