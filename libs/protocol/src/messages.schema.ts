import { z } from 'zod';
import {
  ACCOUNT_STATES,
  INSTRUCTIONS,
  INSTRUMENT_TYPES,
  ORDER_STATUSES,
  ORDER_TYPES,
  POSITION_SIDES,
  REFUSAL_CODES,
  SIDES,
  TIMES_IN_FORCE,
} from '#domain';
import { REJECT_REASONS } from './reject-reason.js';

// What the server sends. The encoders do not run these; tests hold real traffic against them.

const text = z.string();
/** A bare JSON number with all of its digits. */
const amount = z.number();
const time = z.iso.datetime();
const status = z.enum(ORDER_STATUSES);
const requestId = z.union([text, z.number()]).optional();
const symbolIds = { symbol_id_coinapi: text, symbol_id_exchange: text };

export const fillRowSchema = z.object({
  time,
  price: amount,
  amount,
  trade_id: text,
  fee: amount.optional().describe('Negative for a rebate.'),
  fee_asset: text.optional(),
  liquidity: z.enum(['MAKER', 'TAKER']).optional(),
});

const childRowSchema = z.object({
  exchange_id: text,
  client_order_id: text,
  symbol_id_coinapi: text,
  role: z.enum(['MAIN', 'TAKE_PROFIT', 'STOP_LOSS']),
  amount_order: amount,
  price: amount.optional(),
  status,
  amount_filled: amount,
  avg_px: amount.optional(),
  error_message: text.optional(),
});

const extendedFields = z
  .object({
    max_slippage: amount,
    stop_price: amount,
    trail_amount: amount,
    trail_fraction: amount,
    take_profit_price: amount,
    duration_ms: z.int(),
    slices: z.int(),
    display_amount: amount,
    base: text,
    quote: text,
    exchange_ids: z.array(text),
    triggered: z.boolean(),
    children: z.array(childRowSchema),
    parent_exchange_id: text,
    parent_client_order_id: text,
  })
  .partial();

export const reportSchema = z.object({
  exchange_id: text,
  client_order_id: text,
  ...symbolIds,
  amount_order: amount,
  price: amount.optional().describe('Left out only with extended=true, where there is no limit.'),
  side: z.enum(SIDES),
  order_type: z.enum(ORDER_TYPES).describe('Always LIMIT without extended=true.'),
  time_in_force: z.enum(TIMES_IN_FORCE),
  expire_time: time.optional(),
  exec_inst: z.array(z.enum(INSTRUCTIONS)),
  position_side: z.enum(POSITION_SIDES).optional(),
  client_order_id_format_exchange: text,
  exchange_order_id: text.optional(),
  previous_exchange_order_ids: z.array(text).optional(),
  pending_amend: z.object({ price: amount, amount_order: amount }).optional(),
  amount_open: amount,
  amount_filled: amount,
  avg_px: amount.optional(),
  status,
  status_history: z.array(z.tuple([status, time])),
  error_message: text.optional(),
  reject_code: z.enum(REFUSAL_CODES).optional(),
  outcome_unknown: z.boolean().optional(),
  origin: z.enum(['API', 'EXTERNAL', 'LIQUIDATION']),
  key_id: text.optional(),
  fills: z.array(fillRowSchema),
  fill_count: z.int(),
  ...extendedFields.shape,
});

export const symbolRowSchema = z.object({
  ...symbolIds,
  asset_id_base_exchange: text,
  asset_id_quote_exchange: text,
  asset_id_base_coinapi: text,
  asset_id_quote_coinapi: text,
  price_precision: amount.describe('The tick.'),
  size_precision: amount.describe('The step.'),
  symbol_type: z.enum(INSTRUMENT_TYPES),
  size_unit: z.enum(['BASE', 'CONTRACT']),
  contract_size: amount,
  contract_size_asset: text,
  is_inverse: z.boolean(),
  is_margin: z.boolean().optional(),
  price_digits: z.int().optional(),
  settle_asset: text.optional(),
  expire_time: time.optional(),
  min_amount: amount.optional(),
  min_notional: amount.optional(),
  is_trading: z.boolean(),
});

export const balanceRowSchema = z.object({
  asset_id_exchange: text,
  asset_id_coinapi: text,
  balance: amount,
  available: amount,
  locked: amount,
  last_updated_by: z.enum(['INITIALIZATION', 'BALANCE_MANAGER', 'EXCHANGE']),
  rate_usd: amount.optional(),
});

export const positionRowSchema = z.object({
  ...symbolIds,
  avg_entry_price: amount,
  quantity: amount,
  side: z.enum(SIDES),
  position_side: z.enum([...POSITION_SIDES, 'BOTH']),
  unrealized_pnl: amount.optional(),
  leverage: amount.optional(),
  cross_margin: z.boolean().optional(),
  liquidation_price: amount.optional(),
  raw_data: z.unknown().optional(),
});

export const quoteRowSchema = z.object({
  ...symbolIds,
  time,
  bid_px: amount.optional(),
  bid_sx: amount.optional(),
  ask_px: amount.optional(),
  ask_sx: amount.optional(),
});

const refusalFields = {
  reject_reason: z.enum(REJECT_REASONS),
  reject_code: z.enum([...REFUSAL_CODES, 'RESUME_PRUNED']),
  message: text,
};
const subjectFields = {
  exchange_id: text.optional(),
  client_order_id: text.optional(),
  request_id: requestId,
};

export const rejectSchema = z.object({
  type: z.literal('MESSAGE_REJECT'),
  ...refusalFields,
  ...subjectFields,
  rejected_message: text,
});

export const batchResultSchema = z.object({
  type: z.literal('ORDER_BATCH_RESULT'),
  request_id: requestId,
  results: z.array(
    z.object({
      accepted: z.boolean(),
      ...subjectFields,
      ...z.object(refusalFields).partial().shape,
    }),
  ),
});

function message<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type>; exchange_id: z.ZodString } & Shape> {
  return z.object({ type: z.literal(type), exchange_id: text, ...shape });
}

export const MESSAGE_SCHEMAS = {
  SERVER_INFO: message('SERVER_INFO', {
    time,
    instance_guid: text,
    server_version: text,
    server_name: text,
    dns_name: text,
    is_running: z.boolean(),
    time_server_start: time,
    venue: text,
    environment: text.optional(),
    account_state: z.enum(ACCOUNT_STATES),
    account_state_reason: text.optional(),
  }),
  SYMBOLS_SNAPSHOT: message('SYMBOLS_SNAPSHOT', { data: z.array(symbolRowSchema) }),
  ORDER_EXEC_REPORT_SNAPSHOT: message('ORDER_EXEC_REPORT_SNAPSHOT', {
    seq: z.int(),
    request_id: requestId,
    data: z.array(reportSchema),
  }),
  ORDER_EXEC_REPORT_UPDATE: message('ORDER_EXEC_REPORT_UPDATE', {
    ...reportSchema.shape,
    seq: z.int().optional(),
    request_id: requestId,
  }),
  BALANCE_SNAPSHOT: message('BALANCE_SNAPSHOT', { data: z.array(balanceRowSchema) }),
  BALANCE_UPDATE: message('BALANCE_UPDATE', {
    ...balanceRowSchema.shape,
    data: z.array(balanceRowSchema),
  }),
  POSITION_SNAPSHOT: message('POSITION_SNAPSHOT', { data: z.array(positionRowSchema) }),
  POSITION_UPDATE: message('POSITION_UPDATE', {
    ...positionRowSchema.shape,
    data: z.array(positionRowSchema),
  }),
  QUOTE_UPDATE: message('QUOTE_UPDATE', { ...quoteRowSchema.shape, request_id: requestId }),
  ORDER_BATCH_RESULT: batchResultSchema,
  MESSAGE_REJECT: rejectSchema,
};
