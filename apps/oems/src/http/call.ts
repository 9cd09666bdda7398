import { isUtf8 } from 'node:buffer';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { Refusal } from '#domain';
import type { Account, Router } from '#engine';
import {
  type BodyOf,
  checkInput,
  DEFAULT_PAGE_SIZE,
  NEXT_CURSOR_HEADER,
  parseBody,
  type QueryOf,
  type RouteDefinition,
  type RouteName,
  ROUTES,
} from '#protocol';
import type { Page, PageRequest } from '#store';
import type { Limits } from '../config/config.js';
import { nearestKey } from '../config/nearest-key.js';
import type { Caller } from '../keys/caller.js';
import { HttpRefusal, RequestRefusal } from './http-refusal.js';

interface CallParts {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly options: URLSearchParams;
  readonly router: Router;
  readonly limits: Limits;
}

/** One admitted REST request, read by its route's schemas. What is wrong with it is thrown. */
export class Call<Name extends RouteName = RouteName> {
  readonly route: RouteDefinition;
  readonly reply: FastifyReply;
  readonly query: QueryOf<Name>;
  /** What the audit log should know besides the input. */
  audit?: { readonly exchangeIds?: readonly string[]; readonly details?: object };
  private checkedBody?: BodyOf<Name>;

  constructor(
    readonly name: Name,
    readonly caller: Caller,
    private readonly parts: CallParts,
  ) {
    this.route = ROUTES[name];
    this.reply = parts.reply;
    this.query = checked(this.route.query, optionsOf(parts.options)) as QueryOf<Name>;
  }

  get isExtended(): boolean {
    return this.query.extended === true;
  }

  get text(): string {
    const bytes = (this.parts.request.body as Buffer | undefined) ?? Buffer.alloc(0);
    if (isUtf8(bytes)) return bytes.toString();
    throw new RequestRefusal(new Refusal('MALFORMED_JSON', 'the body is not UTF-8'));
  }

  /** Not for trading requests, which the WebSocket's decoder reads from `text`. */
  get body(): BodyOf<Name> {
    const schema = this.route.body;
    if (schema && this.checkedBody === undefined) {
      const fields = parseBody(this.text, this.parts.limits.maxNestingDepth);
      if (fields instanceof Refusal) throw new RequestRefusal(fields);
      this.checkedBody = checked(schema, fields) as BodyOf<Name>;
    }
    return this.checkedBody as BodyOf<Name>;
  }

  /** Its path's parameters, its query and as much of its body as proved sound. */
  get input(): Record<string, unknown> {
    const parts = [this.parts.request.params, this.query, this.checkedBody];
    return Object.assign({}, ...parts) as Record<string, unknown>;
  }

  get page(): PageRequest {
    const { limit = DEFAULT_PAGE_SIZE, cursor } = this.query as Partial<PageRequest>;
    return { limit, cursor };
  }

  parameter(name: string): string {
    const value = (this.parts.request.params as Record<string, string>)[name] ?? '';
    if (value.includes('\0')) throw new HttpRefusal(400, `${name} must not contain NUL`);
    return value;
  }

  /** An account beyond the caller's key is refused just as one that does not exist. */
  account(exchangeId: string, status = 404): Account {
    const account = this.parts.router.reach(exchangeId.trim(), this.caller.accounts);
    if (!(account instanceof Refusal)) return account;
    throw this.route.path.startsWith('/admin')
      ? new HttpRefusal(status, account.message)
      : new RequestRefusal(account, { exchangeId });
  }

  /** Those that the query names, or else all that the caller reaches. */
  accounts(): Account[] {
    const named = (this.query as { exchange_id?: string }).exchange_id?.split(',');
    return [...new Set(named?.map((id) => this.account(id)) ?? this.caller.accounts)];
  }

  exchangeIds(): string[] {
    return this.accounts().map((account) => account.exchangeId);
  }

  rowsOf<Row>({ rows, cursor }: Page<Row>): readonly Row[] {
    if (cursor !== undefined) this.reply.header(NEXT_CURSOR_HEADER, cursor);
    return rows;
  }
}

function checked(schema: z.ZodType, input: unknown): unknown {
  const value = checkInput(schema, input, nearestKey);
  if (value instanceof Refusal) throw new RequestRefusal(value);
  return value;
}

/** A blank option is absent, and a repeated one is a list. */
function optionsOf(options: URLSearchParams): Record<string, string> {
  const names = [...new Set(options.keys())].filter((name) => name !== 'apikey');
  const entries = names.map((name) => [name, options.getAll(name).filter(Boolean).join()] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== ''));
}
