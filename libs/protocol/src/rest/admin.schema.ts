import { z } from 'zod';
import { ACCOUNT_STATES } from '#domain';
import { ROLES } from './route.js';

const time = z.iso.datetime();
const exchangeIds = z.array(z.string()).optional().describe('Absent if it reaches every account.');

export const callerSchema = z
  .object({
    authentication: z.boolean().describe('While it is off, every caller is admin.'),
    role: z.enum(ROLES),
    key_id: z.string().optional(),
    key_name: z.string().optional(),
    exchange_ids: exchangeIds,
  })
  .meta({ id: 'Caller' });

export const keySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    role: z.enum(ROLES),
    exchange_ids: exchangeIds,
    created_at: time.optional().describe('Absent for OEMS_ADMIN_KEY, whose id is "admin".'),
    revoked_at: time.optional(),
  })
  .meta({ id: 'Key' });

const haltSchema = z.object({
  scope: z.enum(['account', 'all']).describe('The resume that lifts it names the same.'),
  reduce_only: z.boolean(),
  reason: z.string().optional(),
  since: time,
});

export const accountSchema = z
  .object({
    exchange_id: z.string(),
    venue: z.string(),
    environment: z.string().optional(),
    state: z.enum(ACCOUNT_STATES),
    state_reason: z.string().optional(),
    reconciled_at: time.optional(),
    halt: haltSchema.optional().describe('The strictest in force.'),
    open_orders: z.int().optional().describe('Absent until the books are loaded.'),
    unknown_orders: z.int().optional(),
    open_breaks: z.int().optional().describe('Unacknowledged. Absent while Postgres is down.'),
  })
  .meta({ id: 'Account' });

export const haltResultSchema = z
  .object({
    stored: z.boolean().describe('False while Postgres is down: it holds on this replica only.'),
    accounts: z.array(
      z.object({
        exchange_id: z.string(),
        halted: z.boolean(),
        cancel_requested: z.int().optional().describe('How many orders are being cancelled.'),
        error: z.string().optional().describe('Why the account has not confirmed it.'),
      }),
    ),
  })
  .meta({ id: 'HaltResult' });

export const breakSchema = z
  .object({
    id: z.string(),
    exchange_id: z.string(),
    kind: z.string(),
    subject: z.string().describe('An asset, a position or a client order id.'),
    ours: z.string(),
    theirs: z.string(),
    found_at: time,
    acknowledged_at: time.optional(),
    acknowledged_by: z.string().optional().describe("The key's name."),
    note: z.string().optional(),
  })
  .meta({ id: 'Break' });

export const botSchema = z
  .object({
    connection_id: z.string(),
    key_id: z.string().optional(),
    key_name: z.string().optional(),
    address: z.string(),
    connected_at: time,
    exchange_ids: z.array(z.string()),
    extended: z.boolean(),
    cancel_on_disconnect: z.boolean(),
  })
  .meta({ id: 'Bot' });

export const jobsSchema = z
  .object({
    backend: z.enum(['postgres', 'redis']),
    is_up: z.boolean(),
    counts: z
      .object({ waiting: z.int(), active: z.int(), delayed: z.int() })
      .optional()
      .describe('Absent while the queue is down, and for a key that is limited to some accounts.'),
    schedules: z.array(
      z.object({
        kind: z.string(),
        exchange_id: z.string().optional(),
        every_ms: z.int(),
        next_at: time.optional(),
      }),
    ),
  })
  .meta({ id: 'Jobs' });

const latencySchema = z
  .object({ count: z.int(), p50_ms: z.number(), p90_ms: z.number(), p99_ms: z.number() })
  .meta({ id: 'Latency' });

export const statsSchema = z
  .object({
    seconds: z
      .array(
        z.object({
          time,
          orders: z.int(),
          fills: z.int(),
          latency: z
            .object({
              accept: latencySchema,
              queue: latencySchema,
              venue: latencySchema,
              total: latencySchema,
            })
            .partial()
            .describe('A stage that no order ended in this second is absent.'),
        }),
      )
      .describe('The last 300 whole seconds, oldest first.'),
  })
  .meta({ id: 'Stats' });

export const auditEntrySchema = z
  .object({
    id: z.string(),
    time,
    key_id: z.string().optional().describe('Absent while authentication is off.'),
    key_name: z.string().optional(),
    address: z.string(),
    action: z.string().describe("The route's name, such as halt or createKey."),
    exchange_ids: z.array(z.string()).optional().describe('Absent if it concerns every account.'),
    details: z.record(z.string(), z.unknown()).describe('What was asked for.'),
    error: z.string().optional().describe('Why it failed.'),
  })
  .meta({ id: 'AuditEntry' });
