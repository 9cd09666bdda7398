import type { Call } from '../core/dispatcher.js';
import { parseJson } from '../core/json.js';
import type { HttpRequest } from '../core/loopback-server.js';
import { checkRequest, headerOf } from './authentication.js';
import type { OkxContext } from './desk.js';
import { ADDRESS_RULE, dispatchEntry, ordersOf } from './entry-calls.js';
import { ADDRESS_BLOCKED, error, refusalsFor, type Result, UNKNOWN_KEY } from './errors.js';
import {
  ACCOUNT_READS,
  type Entry,
  LIMIT_WINDOW_MS,
  PUBLIC_READS,
  REST_ENTRIES,
} from './routes.js';

const PREFIX = '/api/v5/';
const NOT_FOUND = error(404, 'Not Found', 404);

type Common = Pick<Call<Result>, 'transport' | 'account' | 'authenticate' | 'answer' | 'drop'>;

export function serveRest(context: OkxContext, request: HttpRequest): void {
  const path = request.path.startsWith(PREFIX) ? request.path.slice(PREFIX.length) : '';
  const common: Common = {
    transport: 'rest',
    account: context.keys.find(headerOf(request, 'key'))?.account,
    authenticate: () => checkRequest(context, request),
    answer: (result) => respond(request, result),
    drop: () => request.drop(),
  };
  const entry = request.method === 'POST' ? REST_ENTRIES.get(path) : undefined;
  if (entry !== undefined) enter(context, request, entry, common);
  else if (request.method === 'GET') read(context, request, path, common);
  else respond(request, NOT_FOUND);
}

function enter(context: OkxContext, request: HttpRequest, entry: Entry, common: Common): void {
  const { body: raw, headers } = request;
  if (headers['content-type']?.startsWith('application/json') !== true) {
    return respond(request, error(50006, 'Content-Type must be application/json', 400));
  }
  const body = parseJson(raw);
  const orders = ordersOf(entry.maxBatch === undefined ? [body] : body, entry);
  if (orders === undefined) {
    return respond(request, error(50002, 'The body is not JSON of the right shape', 400));
  }
  dispatchEntry(context, entry, { ...common, raw, orders, deadline: headers.exptime });
}

function read(context: OkxContext, request: HttpRequest, path: string, common: Common): void {
  const parameters = Object.fromEntries(new URLSearchParams(request.query));
  const [open, signed] = [PUBLIC_READS.get(path), ACCOUNT_READS.get(path)];
  const route = open ?? signed;
  if (route === undefined) return respond(request, NOT_FOUND);
  const { account } = common;
  const counted = open === undefined ? account : parameters.instType;
  const call: Call<Result> = {
    ...common,
    operation: route.operation,
    raw: request.query,
    ipRule: ADDRESS_RULE,
    endpointRule: { key: `${path} ${counted}`, limit: route.limit, windowMs: LIMIT_WINDOW_MS },
    authenticate: () => (open === undefined ? common.authenticate() : undefined),
    perform() {
      if (open !== undefined) return open.handle(context, parameters);
      if (account === undefined) return UNKNOWN_KEY;
      return route.handle({ ...context, account: context.floor.account(account) }, parameters);
    },
  };
  context.dispatcher.dispatch(call, refusalsFor(false));
}

function respond(request: HttpRequest, result: Result): void {
  const { code, message: msg, data, httpStatus = code === 51000 ? 400 : 200 } = result;
  request.respond(httpStatus, result === ADDRESS_BLOCKED ? msg : { code: String(code), msg, data });
}
