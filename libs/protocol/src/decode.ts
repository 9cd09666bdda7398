import { z } from 'zod';
import {
  type AmendRequest,
  type CancelRequest,
  ORDER_TYPES,
  type PlaceRequest,
  Refusal,
  type TradingRequest,
  usesExpireTime,
} from '#domain';
import { describe, Problem, readChoice, readId, readRequestId } from './fields.js';
import { isObject, type JsonObject, parseObject, toText } from './json.js';
import type { VerbatimJson } from './json-writer.js';
import { timeInForceField } from './new-order.schema.js';
import { type QuoteRequest, REQUEST_SCHEMAS, type RequestType } from './requests.schema.js';

interface DecodeOptions {
  readonly maxNestingDepth: number;
  readonly maxClientOrderIdLength: number;
  /** Whether the sender has opted in to what OEML lacks. */
  readonly isExtended?: boolean;
  /** Set by a REST route, whose body then needs no `type` and may have no other. */
  readonly type?: RequestType;
}

/** What an answer needs to say which request it is for, as far as that could be read. */
export interface Envelope {
  readonly text: string;
  readonly exchangeId?: string;
  readonly clientOrderId?: string;
  readonly requestId?: VerbatimJson;
}

export interface Decoded<Request = TradingRequest | BatchRequest | QuoteRequest> {
  readonly envelope: Envelope;
  readonly request: Request | Refusal;
  /** Whether it was read as from a sender who has opted in. */
  readonly isExtended?: boolean;
}

export interface BatchRequest {
  readonly kind: 'batch';
  readonly items: readonly Decoded<PlaceRequest | AmendRequest | CancelRequest>[];
}

const REQUEST_TYPES = Object.keys(REQUEST_SCHEMAS) as RequestType[];
const OEML_TYPES: RequestType[] = [
  'ORDER_NEW_SINGLE_REQUEST',
  'ORDER_CANCEL_SINGLE_REQUEST',
  'ORDER_CANCEL_ALL_REQUEST',
];
const BATCH_ITEM_TYPES: RequestType[] = [
  'ORDER_NEW_SINGLE_REQUEST',
  'ORDER_AMEND_REQUEST',
  'ORDER_CANCEL_SINGLE_REQUEST',
];
const PROBLEMS_LISTED = 10;
const COMPILED_SCHEMAS = Object.fromEntries(
  REQUEST_TYPES.map((type) => [type, z.compile(REQUEST_SCHEMAS[type])]),
) as typeof REQUEST_SCHEMAS;

export function decodeRequest(text: string, options: DecodeOptions): Decoded {
  const message = parseObject(text, options.maxNestingDepth);
  if (message instanceof Refusal) return { envelope: { text }, request: message };
  const fields = { type: options.type, ...withoutBlanks(message) };
  const types = options.type ? [options.type] : REQUEST_TYPES;
  const { envelope, request } = decodeFields(text, fields, types, options);
  return { envelope, request, isExtended: options.isExtended };
}

function decodeFields(
  text: string,
  { type, ...fields }: Record<string, unknown>,
  types: RequestType[],
  options: DecodeOptions,
): Decoded {
  // A routed order is kept by the first of its accounts, unless it names another.
  const [firstRoute] = [fields.exchange_ids].flat();
  if (firstRoute !== undefined) fields.exchange_id ??= firstRoute;
  const envelope = {
    text,
    exchangeId: orNothing(readId(fields.exchange_id, 200))?.trim().toUpperCase(),
    clientOrderId: orNothing(readId(fields.client_order_id, 512)),
    requestId: orNothing(readRequestId(fields.request_id)),
  };
  const known = readChoice(type, types);
  if (!(known instanceof Problem))
    return { envelope, request: readRequest(known, fields, options) };
  const problem = type === undefined ? 'is missing' : known.message;
  return { envelope, request: new Refusal('UNKNOWN_MESSAGE_TYPE', `type ${problem}`) };
}

function readRequest(
  type: RequestType,
  fields: Record<string, unknown>,
  options: DecodeOptions,
): Decoded['request'] {
  const extension = options.isExtended ? undefined : extensionIn(type, fields);
  if (extension)
    return new Refusal('UNSUPPORTED_OPTION', `${extension} needs the query option extended=true`);
  if (type === 'ORDER_NEW_SINGLE_REQUEST') {
    const { maxClientOrderIdLength: limit } = options;
    const id = fields.client_order_id;
    if (typeof id === 'string' && id.length > limit && [...id].length > limit) {
      return new Refusal(
        'LIMIT_EXCEEDED',
        `client_order_id is longer than the limit of ${limit} characters`,
      );
    }
    if (fields.expire_time !== undefined && !isTimed(fields)) delete fields.expire_time;
  }
  const { data, error } = COMPILED_SCHEMAS[type].safeParse(fields);
  if (error)
    return new Refusal(
      'INVALID_FIELD',
      error.issues.flatMap(explain).slice(0, PROBLEMS_LISTED).join('; '),
    );
  if (data.kind !== 'batch') return data;
  return {
    kind: 'batch',
    items: data.items.map((item) => decodeItem(item, data.exchangeId, options)),
  };
}

function decodeItem(
  item: unknown,
  exchangeId: string | undefined,
  options: DecodeOptions,
): BatchRequest['items'][number] {
  const text = toText(item);
  if (!isObject(item))
    return { envelope: { text }, request: new Refusal('MALFORMED_JSON', 'not a JSON object') };
  const fields = { exchange_id: exchangeId, ...withoutBlanks(item) };
  return decodeFields(text, fields, BATCH_ITEM_TYPES, options) as BatchRequest['items'][number];
}

function extensionIn(type: RequestType, fields: JsonObject): string | undefined {
  if (!OEML_TYPES.includes(type)) return type;
  if (type === 'ORDER_CANCEL_ALL_REQUEST') {
    return ['symbol_id_coinapi', 'symbol_id_exchange', 'side'].find((name) => name in fields);
  }
  const orderType = orNothing(readChoice(fields.order_type, ORDER_TYPES)) ?? 'LIMIT';
  return orderType === 'LIMIT' ? undefined : `order_type ${orderType}`;
}

/** Clients fill an unused `expire_time` with anything, such as Go's zero time. */
function isTimed(fields: JsonObject): boolean {
  const { data } = timeInForceField.safeParse(fields.time_in_force);
  return data !== undefined && usesExpireTime(data);
}

function withoutBlanks(message: JsonObject): JsonObject {
  const isFilled = (value: unknown): boolean => value !== null && value !== '';
  if (Object.values(message).every(isFilled)) return message;
  return Object.fromEntries(Object.entries(message).filter(([, value]) => isFilled(value)));
}

function explain(issue: z.core.$ZodIssue): string[] {
  if (issue.code !== 'unrecognized_keys') return [[...issue.path, issue.message].join(' ')];
  return issue.keys.map((key) => `${describe(key)} is not a field of this request`);
}

function orNothing<Value>(value: Value | Problem): Value | undefined {
  return value instanceof Problem ? undefined : value;
}
