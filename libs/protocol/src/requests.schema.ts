import { z } from 'zod';
import { type AmendRequest, type CancelAllRequest, type CancelRequest, SIDES } from '#domain';
import { envelopeFields, symbolFields } from './common-fields.js';
import { choiceField, field, idField, mustBe, positiveField } from './fields.js';
import { newOrderSchema } from './new-order.schema.js';

export interface QuoteRequest {
  readonly kind: 'subscribe' | 'unsubscribe';
  readonly exchangeId: string;
  readonly symbolId?: string;
  readonly venueSymbol?: string;
}

const MAX_BATCH_SIZE = 500;

const targetFields = {
  ...envelopeFields,
  client_order_id: idField('The id that you gave the order.').optional(),
  exchange_order_id: idField("The venue's id for it.").optional(),
};
type Target = z.output<z.ZodObject<typeof targetFields>>;

const NO_TARGET = 'client_order_id or exchange_order_id is missing';

function hasTarget(fields: Target): boolean {
  return (fields.client_order_id ?? fields.exchange_order_id) !== undefined;
}

function targetOf(fields: Target): Omit<CancelRequest, 'kind'> {
  return {
    exchangeId: fields.exchange_id,
    clientOrderId: fields.client_order_id,
    venueOrderId: fields.exchange_order_id,
  };
}

const cancelOrder = z
  .strictObject(targetFields)
  .refine(hasTarget, NO_TARGET)
  .transform((fields): CancelRequest => ({ kind: 'cancel', ...targetOf(fields) }));

const amendOrder = z
  .strictObject({
    ...targetFields,
    price: positiveField('The new limit price.').optional(),
    amount_order: positiveField('The new total, including what has filled.').optional(),
  })
  .refine(hasTarget, NO_TARGET)
  .refine((fields) => fields.price ?? fields.amount_order, 'price or amount_order is missing')
  .transform((fields): AmendRequest => ({
    kind: 'amend',
    ...targetOf(fields),
    price: fields.price,
    amount: fields.amount_order,
  }));

const cancelAll = z
  .strictObject({ ...envelopeFields, ...symbolFields, side: choiceField(SIDES).optional() })
  .transform((fields): CancelAllRequest => ({
    kind: 'cancel-all',
    exchangeId: fields.exchange_id,
    symbolId: fields.symbol_id_coinapi,
    venueSymbol: fields.symbol_id_exchange,
    side: fields.side,
  }));

/** Its items are decoded one by one, so that a bad one spoils no other. */
const batch = z
  .strictObject({
    exchange_id: envelopeFields.exchange_id.optional(),
    request_id: envelopeFields.request_id,
    requests: field(
      {
        type: 'array',
        items: { type: 'object' },
        minItems: 1,
        maxItems: MAX_BATCH_SIZE,
        description: 'New orders, amendments and cancels, each with its `type`.',
      },
      (input) =>
        Array.isArray(input) && input.length >= 1 && input.length <= MAX_BATCH_SIZE
          ? (input as unknown[])
          : mustBe(`a list of 1 to ${MAX_BATCH_SIZE} requests`, input),
    ),
  })
  .transform((fields) => ({
    kind: 'batch' as const,
    exchangeId: fields.exchange_id,
    items: fields.requests,
  }));

function quoteRequest(kind: QuoteRequest['kind']): z.ZodType<QuoteRequest> {
  return z
    .strictObject({ ...envelopeFields, ...symbolFields })
    .refine(
      (fields) => fields.symbol_id_coinapi ?? fields.symbol_id_exchange,
      'symbol_id_coinapi or symbol_id_exchange is missing',
    )
    .transform((fields) => ({
      kind,
      exchangeId: fields.exchange_id,
      symbolId: fields.symbol_id_coinapi,
      venueSymbol: fields.symbol_id_exchange,
    }));
}

export const REQUEST_SCHEMAS = {
  ORDER_NEW_SINGLE_REQUEST: newOrderSchema,
  ORDER_CANCEL_SINGLE_REQUEST: cancelOrder,
  ORDER_CANCEL_ALL_REQUEST: cancelAll,
  ORDER_AMEND_REQUEST: amendOrder,
  ORDER_BATCH_REQUEST: batch,
  QUOTE_SUBSCRIBE_REQUEST: quoteRequest('subscribe'),
  QUOTE_UNSUBSCRIBE_REQUEST: quoteRequest('unsubscribe'),
};
export type RequestType = keyof typeof REQUEST_SCHEMAS;
