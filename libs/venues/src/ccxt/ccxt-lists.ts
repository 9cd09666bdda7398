import type { Instrument } from '#domain';
import type { Listing } from '#engine';
import { getOrCreate } from '../shared/get-or-create.js';
import { uniqueBy } from '../shared/listings.js';
import { joinListings, type OnGap, type TimeWindow, windowsSince } from '../shared/paging.js';
import { readRows } from '../shared/rows.js';
import {
  type Api,
  type Category,
  featureOf,
  type ListMethod,
  type Market,
  type Params,
  type Row,
} from './ccxt-api.js';
import { type CcxtClient, ReadError } from './ccxt-client.js';
import type { CcxtMarkets } from './ccxt-markets.js';
import { readByRule, readByTime } from './ccxt-pages.js';
import type { ListKind } from './exchange-rules.js';
import { categoryOfMarket } from './instrument.parser.js';

const DAY_MS = 86_400_000;
/** Where ccxt names no page size, a page of history that is this long may be full. */
const USUAL_PAGE_SIZE = 50;

interface ListQuery<Item> {
  readonly kind: ListKind;
  readonly method: ListMethod | 'fetchPositions';
  /** The whole account if absent. */
  readonly instruments?: readonly Instrument[];
  readonly sinceMs?: number;
  read(row: Row, instrument: Instrument): Item | undefined;
  readonly keyOf: (item: Item) => string;
}

type ListName = Pick<ListQuery<unknown>, 'kind' | 'method'>;

/** What one request can cover: a market, or all that share `params`. */
interface Scope {
  readonly category: Category;
  readonly symbol?: string;
  readonly params?: Params;
}

/** Reads a list through every scope, window of time and page, and says if any is missing. */
export class CcxtLists {
  /** Methods that turned out to need a market, with the category in which they do. */
  private readonly byMarket = new Set<string>();

  constructor(
    private readonly client: CcxtClient,
    private readonly markets: CcxtMarkets,
    private readonly options: { readonly hasChosenSymbols: boolean; readonly onGap: OnGap },
  ) {}

  async list<Item>(query: ListQuery<Item>): Promise<Listing<Item>> {
    const { rules } = this.client.exchange;
    const asked = query.instruments?.flatMap((each) => this.markets.use(each) ?? []);
    const groups = new Map<string, { scope: Scope; markets: Market[] }>();
    for (const market of asked ?? this.markets.all()) {
      const category = categoryOfMarket(market) ?? 'spot';
      if (query.kind === 'positions' && category === 'spot') continue;
      const scope = { category, params: rules.scopeOf ? rules.scopeOf(market, query.kind) : {} };
      const key = JSON.stringify(scope.params ?? category);
      getOrCreate(groups, key, () => ({ scope, markets: [] })).markets.push(market);
    }
    const parts = [...groups.values()].map((each) => this.readGroup(query, each));
    const { items, isComplete } = await joinListings(parts, this.options.onGap);
    // Scopes and pages may overlap.
    return { items: uniqueBy(items, query.keyOf), isComplete };
  }

  private async readGroup<Item>(
    query: ListQuery<Item>,
    { scope, markets }: { scope: Scope; markets: Market[] },
  ): Promise<Listing<Item>> {
    const isAsked = query.instruments !== undefined;
    if (!(isAsked && markets.length === 1) && !this.needsMarket(query, scope)) {
      try {
        return await this.readScope(query, scope);
      } catch (error) {
        if (!(error instanceof ReadError && error.meaning === 'NEEDS_MARKET')) throw error;
        this.byMarket.add(`${query.method} ${scope.category}`);
      }
    }
    const inUse = new Set(isAsked ? markets : this.markets.inUse());
    const parts = markets
      .filter((market) => inUse.has(market))
      .map(({ symbol }) => this.readScope(query, { category: scope.category, symbol }));
    return joinListings(parts, this.options.onGap);
  }

  private needsMarket({ method }: ListName, { category, params }: Scope): boolean {
    const { api, rules } = this.client.exchange;
    if (params === undefined || this.byMarket.has(`${method} ${category}`)) return true;
    if (rules.scopeOf !== undefined) return false;
    const mayMissSome = this.options.hasChosenSymbols && category !== 'spot';
    return mayMissSome || featureOf(api, category, method, 'symbolRequired') === true;
  }

  private async readScope<Item>(query: ListQuery<Item>, scope: Scope): Promise<Listing<Item>> {
    const { api, rules } = this.client.exchange;
    const { onGap } = this.options;
    const spanMs = Number(this.featureOf(query, scope, 'untilDays') ?? Infinity) * DAY_MS;
    const nowMs = this.client.venueClock.nowMs();
    const windows =
      query.sinceMs === undefined ? [undefined] : windowsSince(query.sinceMs, nowMs, spanMs);
    const { archive } = rules;
    const isOld = nowMs - (query.sinceMs ?? nowMs) > (archive?.afterMs[query.kind] ?? Infinity);
    // The recent rows first, so that none can move to the archive unseen.
    const parts = windows.map((window) => this.readWindow(query, scope, window));
    if (isOld) {
      const archived = { ...scope, params: { ...scope.params, ...archive?.params } };
      await Promise.allSettled(parts);
      parts.push(...windows.map((window) => this.readWindow(query, archived, window)));
    }
    const read = (unread: unknown): Item | undefined => {
      const row = unread as Row;
      const listedIn = rules.scopeOf && scope.category;
      const instrument = this.markets.instrumentOf(row.symbol ?? scope.symbol, listedIn);
      if (instrument === undefined) return undefined;
      // Some exchanges answer for every market, whichever was named.
      const id = scope.symbol && api.markets?.[scope.symbol]?.id;
      return id && id !== instrument.venueSymbol ? undefined : query.read(row, instrument);
    };
    return readRows(await joinListings(parts, onGap), read, onGap);
  }

  private async readWindow(
    query: ListName,
    scope: Scope,
    whole?: TimeWindow,
  ): Promise<Listing<Row>> {
    const { rules } = this.client.exchange;
    const { onGap } = this.options;
    const { kind, method } = query;
    const limit =
      rules.pageSizes?.[scope.category]?.[kind] ??
      (Number(this.featureOf(query, scope, 'limit')) || undefined);
    const read = (window: TimeWindow | undefined, page?: Params): Promise<Row[]> => {
      const endMs = window?.endMs;
      const own = window && rules.endParamsOf?.(kind, endMs, this.client.venueClock.nowMs());
      const until = own ?? (endMs === undefined ? {} : { until: endMs });
      const params = { ...scope.params, ...rules.listParams?.[kind], ...until, ...page };
      return this.client.read((api) =>
        method === 'fetchPositions'
          ? api.fetchPositions(scope.symbol ? [scope.symbol] : undefined, params)
          : unfiltered(api)[method](scope.symbol, window?.startMs, limit, params),
      );
    };
    const nextPage = rules.nextPage?.[kind];
    if (nextPage)
      return readByRule(
        (page) => read(whole, page),
        { nextPage, limit, sinceMs: whole?.startMs },
        onGap,
      );
    if (whole) return readByTime(read, { whole, pageSize: limit ?? USUAL_PAGE_SIZE }, onGap);
    const items = await read(undefined);
    // More than a page is from an exchange that does not page.
    const isFull = items.length === limit;
    if (isFull) onGap(`${method} gave a full page of ${limit}, and there is no way to the next`);
    return { items, isComplete: !isFull };
  }

  private featureOf({ method }: ListName, { category }: Scope, name: string): unknown {
    const { api } = this.client.exchange;
    // ccxt describes the lists of cancelled orders with that of closed ones.
    const described = method.startsWith('fetchCanceled') ? 'fetchClosedOrders' : method;
    return featureOf(api, category, described, name);
  }
}

/** ccxt drops rows by market, time and count, after which a full page would not look full. */
function unfiltered(api: Api): Api {
  return new Proxy(api, {
    get: (target, key): unknown =>
      key === 'filterBySymbolSinceLimit' ? (rows: unknown) => rows : Reflect.get(target, key),
  });
}
