import { type Decimal, type Instrument, Refusal } from '#domain';
import type {
  OrderLocator,
  Outcome,
  OutgoingOrder,
  PlaceOutcome,
  SendPermit,
  VenueCapabilities,
} from '#engine';
import { ACCEPTED, describeError, type NotSent, notSent, unknown } from '../shared/delivery.js';
import type { Market } from './ccxt-api.js';
import type { CcxtClient } from './ccxt-client.js';
import type { CcxtLookup } from './ccxt-lookup.js';
import type { CcxtMarkets } from './ccxt-markets.js';
import type { CcxtReads } from './ccxt-reads.js';
import type { ClientIds } from './client-ids.js';
import { OrderOptions } from './order-options.js';
import { decimalIn, textIn } from './row-fields.js';

const MAX_CANCEL_ALL_ROUNDS = 20;
const DELISTED = notSent('SYMBOL_NOT_TRADING', 'The exchange no longer lists this market');

interface CommandParts {
  readonly capabilities: VenueCapabilities;
  readonly clientIds: ClientIds;
  readonly markets: CcxtMarkets;
  readonly reads: CcxtReads;
  readonly lookup: CcxtLookup;
  /** The order, or some order in the market if it has no id, may just have changed. */
  onChange(order: OrderLocator): void;
}

export class CcxtCommands {
  private readonly options: OrderOptions;

  constructor(
    private readonly client: CcxtClient,
    private readonly parts: CommandParts,
  ) {
    this.options = new OrderOptions(client.exchange);
  }

  async place(order: OutgoingOrder, permit: SendPermit): Promise<PlaceOutcome> {
    const { instrument, venueClientId } = order;
    const market = this.parts.markets.use(instrument);
    if (market === undefined) return DELISTED;
    const refusal = this.checkOptions(order) ?? this.checkGrid(order, market);
    if (refusal !== undefined) return refusal;
    const locator = {
      instrument,
      venueClientId,
      createdAtMs: this.client.clock.nowMs(),
      terms: order,
    };
    const { unsettled } = this.parts.lookup;
    unsettled.add(locator);
    const outcome = await this.create(order, market, permit);
    if (outcome.kind !== 'unknown') unsettled.settle(venueClientId);
    if (outcome.kind === 'unknown') this.parts.onChange(locator);
    if (outcome.kind === 'accepted') {
      this.parts.onChange({ ...locator, venueOrderId: outcome.venueOrderId });
    }
    return outcome;
  }

  async cancel(order: OrderLocator): Promise<Outcome> {
    const market = this.parts.markets.use(order.instrument);
    if (market === undefined) return DELISTED;
    const venueOrderId = order.venueOrderId ?? (await this.venueOrderIdOf(order));
    if (typeof venueOrderId !== 'string') return venueOrderId;
    const reply = await this.client.run({ priority: 'cancel', marks: [venueOrderId] }, (api) =>
      api.cancelOrder(venueOrderId, market.symbol),
    );
    this.parts.onChange({ ...order, venueOrderId });
    return reply.kind === 'ok' ? ACCEPTED : reply.failure;
  }

  /** One by one: on Kraken and others, ccxt's cancel-all ignores the market and cancels everything. */
  async cancelAll(instrument: Instrument): Promise<Outcome> {
    const asked = new Set<string>();
    try {
      for (let round = 0; round < MAX_CANCEL_ALL_ROUNDS; round += 1) {
        const { items, isComplete } = await this.parts.reads.openOrders([instrument]);
        const fresh = items.filter(({ venueOrderId }) => !asked.has(venueOrderId));
        const outcomes = fresh.map(({ venueOrderId, createdAtMs = this.client.clock.nowMs() }) => {
          asked.add(venueOrderId);
          return this.cancel({ instrument, venueOrderId, createdAtMs });
        });
        if (!(await Promise.all(outcomes)).every(isGone)) break;
        if (isComplete) return ACCEPTED;
      }
    } catch (error) {
      if (asked.size === 0) return notSent('VENUE_UNREACHABLE', describeError(error));
    }
    return unknown('Not every order is known to be cancelled');
  }

  private async create(
    order: OutgoingOrder,
    market: Market,
    permit: SendPermit,
  ): Promise<PlaceOutcome> {
    const { clientIdParam = 'clientOrderId', clientIdFormat } = this.client.exchange.rules;
    const { venueClientId, isMarket = false } = order;
    const sendsId = this.parts.clientIds.format !== 'none';
    const params = {
      ...this.options.paramsOf(order),
      ...(sendsId && { [clientIdParam]: venueClientId }),
    };
    const [amount, price] = [order.amount.toString(), order.price.toString()];
    const isIdSure = sendsId && clientIdFormat !== undefined;
    const reply = await this.client.run(
      {
        priority: 'order',
        permit,
        marks: isIdSure ? [venueClientId] : [venueClientId, market.id, amount, price],
        vet: ([, , , request]) => this.options.check(order, request),
      },
      (api) => {
        const side = order.side.toLowerCase();
        // Given a price, ccxt would turn a market buy into a sum of the quote asset.
        return isMarket
          ? api.createOrder(market.symbol, 'market', side, amount, undefined, params)
          : api.createOrder(market.symbol, 'limit', side, amount, price, params);
      },
    );
    if (reply.kind !== 'ok') return reply.failure;
    const venueOrderId = textIn(reply.value?.id);
    return venueOrderId ? { ...ACCEPTED, venueOrderId } : unknown('The order was given no id');
  }

  private checkOptions(order: OutgoingOrder): NotSent | undefined {
    const { timesInForce, instructions, canMarket } = this.parts.capabilities;
    const lacking = [
      order.isMarket === true && !canMarket && 'market orders',
      order.isMarket !== true && !timesInForce.includes(order.timeInForce) && order.timeInForce,
      order.positionSide !== undefined && 'position_side',
      order.instructions.find((each) => !instructions.includes(each)),
    ].find(Boolean);
    const { name } = this.client.exchange.api;
    return lacking
      ? notSent('UNSUPPORTED_OPTION', `${name} lacks ${lacking} through ccxt`)
      : undefined;
  }

  /** ccxt rounds without a word, and a buy's limit may go up. */
  private checkGrid(order: OutgoingOrder, { symbol }: Market): NotSent | undefined {
    const { api } = this.client.exchange;
    const amount = roundedBy((text) => api.amountToPrecision(symbol, text), order.amount);
    if (amount) return notSent('AMOUNT_OFF_STEP', `ccxt would round the amount to ${amount}`);
    const price = roundedBy((text) => api.priceToPrecision(symbol, text), order.price);
    return price ? notSent('PRICE_OFF_TICK', `ccxt would round the price to ${price}`) : undefined;
  }

  private async venueOrderIdOf(order: OrderLocator): Promise<string | Outcome> {
    try {
      const lookup = await this.parts.lookup.find(order);
      if (lookup.kind === 'found') return lookup.report.venueOrderId;
      if (lookup.kind === 'ambiguous') return notSent('AMBIGUOUS_ORDER', lookup.message);
      const refusal = new Refusal('UNKNOWN_ORDER', 'The exchange lists no such order');
      return { kind: 'refused', refusal };
    } catch (error) {
      const { holds } = this.client.wire.limits;
      const isHeld = Object.values(holds).some((hold) => hold.current(this.client.clock.nowMs()));
      return notSent(isHeld ? 'VENUE_RATE_LIMIT' : 'VENUE_UNREACHABLE', describeError(error));
    }
  }
}

/** Undefined if it stays as it is, or if ccxt cannot round it, and so cannot send it rounded. */
function roundedBy(round: (text: string) => string, value: Decimal): string | undefined {
  try {
    const rounded = decimalIn(round(value.toString()));
    return rounded?.eq(value) === false ? rounded.toString() : undefined;
  } catch {
    return undefined;
  }
}

function isGone(outcome: Outcome): boolean {
  if (outcome.kind === 'refused') return outcome.refusal.code === 'UNKNOWN_ORDER';
  return outcome.kind === 'accepted';
}
