import { z } from 'zod';
import { decimal, isDecimal } from '#domain';

// The stored format: flat JSON objects under `meta` and `<kind>/<id>`, with decimals and counters
// as text. Every later release must read what this one wrote. A new field must be optional; any
// other change needs a new version, and a reader for the old one.
export const RECORD_VERSION = 1;

const exact = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/)
  .transform((text) => decimal(text));
const digits = z.string().regex(/^\d+$/);
const counter = digits.transform((text) => BigInt(text));
const positionSide = z.enum(['LONG', 'SHORT']).optional();

const tradeFields = {
  id: digits,
  clientId: z.string().optional(),
  symbol: z.string(),
  side: z.enum(['BUY', 'SELL']),
  positionSide,
  amount: exact,
  fee: exact,
  isLiquidation: z.boolean(),
};

const SCHEMAS = {
  meta: z.object({
    version: z.literal(RECORD_VERSION),
    starts: z.int(),
    nextId: counter,
    ordersForgottenThroughMs: z.number().optional(),
    fillsForgottenThroughMs: z.number().optional(),
  }),
  market: z.object({
    symbol: z.string(),
    type: z.enum(['SPOT', 'PERPETUAL']),
    base: z.string(),
    quote: z.string(),
    isInverse: z.boolean(),
    contractSize: exact,
    tick: exact,
    step: exact,
    leverage: exact,
    isHedged: z.boolean(),
    price: exact,
    /** What the config last said, so that a change to it can be told from the market's moves. */
    configuredPrice: exact.optional(),
  }),
  balance: z.object({ asset: z.string(), total: exact }),
  position: z.object({
    symbol: z.string(),
    positionSide,
    quantity: exact,
    entryPrice: exact,
    realizedPnl: exact,
  }),
  order: z.object({
    ...tradeFields,
    price: exact.optional(),
    quoteAmount: exact.optional(),
    timeInForce: z.enum(['GTC', 'IOC', 'FOK']),
    expireTimeMs: z.number().optional(),
    isPostOnly: z.boolean(),
    isReduceOnly: z.boolean(),
    selfTrade: z.enum(['CANCEL_TAKER', 'CANCEL_MAKER', 'CANCEL_BOTH']),
    status: z.enum(['OPEN', 'FILLED', 'CANCELED']),
    cancelReason: z
      .enum([
        'REQUESTED',
        'EXPIRED',
        'UNFILLED',
        'SELF_TRADE',
        'REDUCE_ONLY',
        'LIQUIDATION',
        'DELISTED',
      ])
      .optional(),
    filled: exact,
    filledValue: exact,
    averagePrice: exact.optional(),
    priority: counter,
    createdAtMs: z.number(),
    updatedAtMs: z.number(),
  }),
  fill: z.object({
    ...tradeFields,
    orderId: digits,
    price: exact,
    value: exact,
    feeAsset: z.string(),
    liquidity: z.enum(['MAKER', 'TAKER']),
    closedAmount: exact,
    realizedPnl: exact,
    timeMs: z.number(),
  }),
};

export type RecordKind = keyof typeof SCHEMAS;
export type RecordOf<Kind extends RecordKind> = z.output<(typeof SCHEMAS)[Kind]>;
export type Records = { readonly [Kind in RecordKind]: RecordOf<Kind>[] };

/** Keeps only the fields of the format, whatever else the value has. */
export function encodeRecord(kind: RecordKind, value: object): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (const name in SCHEMAS[kind].shape) {
    const field: unknown = Reflect.get(value, name);
    if (field === undefined) continue;
    record[name] = isDecimal(field) || typeof field === 'bigint' ? field.toString() : field;
  }
  return record;
}

export function decodeRecords(stored: ReadonlyMap<string, unknown>): Records {
  const { version = RECORD_VERSION } = (stored.get('meta') ?? {}) as { version?: unknown };
  if (version !== RECORD_VERSION) {
    const found = `the paper account is stored in format ${JSON.stringify(version)}`;
    throw new Error(`${found}, and this release reads format ${RECORD_VERSION}`);
  }
  const decode = <Kind extends RecordKind>(kind: Kind): RecordOf<Kind>[] => {
    const schema = z.compile(SCHEMAS[kind]);
    return [...stored]
      .filter(([key]) => key === kind || key.startsWith(`${kind}/`))
      .map(([key, value]) => {
        const result = schema.safeParse(value);
        if (result.success) return result.data as RecordOf<Kind>;
        throw new Error(`the paper record ${key} cannot be read: ${z.prettifyError(result.error)}`);
      });
  };
  return {
    meta: decode('meta'),
    market: decode('market'),
    balance: decode('balance'),
    position: decode('position'),
    order: decode('order'),
    fill: decode('fill'),
  };
}
