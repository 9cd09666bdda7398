import { z } from 'zod';
import { commonAsset, type Decimal, ZERO } from '#domain';
import {
  defineMarket,
  isValidPrice,
  type Market,
  nearestValidPrice,
  type SelfTradeMode,
} from '#matching';
import {
  booleanSetting,
  choiceSetting,
  decimalSetting,
  integerSetting,
  positiveSetting,
} from '../settings.schema.js';
import type { VenueDefinition } from '../venue-definition.js';
import { marketKeyOf, venueSymbolOf } from './paper-symbols.js';
import {
  type FollowSettings,
  followSchemaOf,
  replaySchema,
  type ReplaySettings,
} from './price-settings.schema.js';

export interface PaperSettings {
  readonly balances: ReadonlyMap<string, Decimal>;
  readonly markets: readonly Market[];
  /** Prices every market that has no replay. */
  readonly follow?: FollowSettings;
  /** By market key. */
  readonly replays: ReadonlyMap<string, ReplaySettings>;
  readonly seed: number;
  readonly stepIntervalMs: number;
  readonly historyLimit: number;
  readonly selfTrade: SelfTradeMode;
}

const DEFAULT_BALANCES = { USDT: '1000000', BTC: '10', ETH: '100' };
const DEFAULT_MARKETS = ['SPOT', 'PERPETUAL'].flatMap((type) => [
  { type, base: 'BTC', quote: 'USDT', tick: '0.01', step: '0.00001', price: '50000' },
  { type, base: 'ETH', quote: 'USDT', tick: '0.01', step: '0.0001', price: '3000' },
]);

function rangeSetting(least: string, most: string): typeof decimalSetting {
  const message = `must be from ${least} to ${most}`;
  return decimalSetting.refine((value) => value.gte(least) && value.lte(most), message);
}

const ASSET_NAME = /^[a-z0-9]{1,20}$/i;
const ASSET_RULE = 'an asset name is 1 to 20 letters and digits';
const assetSetting = z.string().regex(ASSET_NAME, ASSET_RULE).transform(commonAsset);
const feeSetting = rangeSetting('-0.1', '0.1');
const leverageSetting = rangeSetting('1', '1000');

const balancesSchema = z
  .record(
    z.string(),
    decimalSetting.refine((value) => value.gte(ZERO), 'must not be negative'),
  )
  .transform((written, context) => {
    const balances = new Map<string, Decimal>();
    for (const [name, total] of Object.entries(written)) {
      const asset = commonAsset(name);
      if (!ASSET_NAME.test(name) || balances.has(asset)) {
        const message = balances.has(asset) ? `${asset} is listed twice` : ASSET_RULE;
        context.addIssue({ code: 'custom', path: [name], message });
      }
      balances.set(asset, total);
    }
    return balances;
  });

const marketSchema = z
  .strictObject({
    type: choiceSetting(['SPOT', 'PERPETUAL', 'PERP']).transform((type) =>
      type === 'SPOT' ? type : 'PERPETUAL',
    ),
    base: assetSetting,
    quote: assetSetting,
    tick: positiveSetting,
    step: positiveSetting,
    price: positiveSetting.optional(),
    replay: replaySchema.optional(),
    volatility: rangeSetting('0', '0.1').prefault('0.0001'),
    min_amount: positiveSetting.optional(),
    min_notional: positiveSetting.optional(),
    maker_fee: feeSetting.optional(),
    taker_fee: feeSetting.optional(),
    leverage: leverageSetting.optional(),
    inverse: booleanSetting.optional(),
    contract_size: positiveSetting.optional(),
    depth: z
      .strictObject({
        levels: integerSetting(1, 1000).optional(),
        amount: positiveSetting.optional(),
        spacing_ticks: integerSetting(1, 1_000_000_000).optional(),
      })
      .optional(),
  })
  .transform((market, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (market.base === market.quote) refuse('quote', 'must differ from base');
    if (market.price !== undefined && !isValidPrice(market, market.price)) {
      refuse('price', `must be a multiple of the tick, ${market.tick.toFixed()}, and above it`);
    }
    if (market.depth?.amount?.lt(market.step)) refuse('depth', 'amount must be at least one step');
    for (const key of ['leverage', 'inverse', 'contract_size'] as const) {
      if (market.type === 'SPOT' && market[key]) refuse(key, 'is for perpetual markets only');
    }
    return market;
  });

const marketsSchema = z
  .array(marketSchema)
  .min(1, 'needs at least one market')
  .max(1000)
  .transform((markets, context) => {
    const seen = new Set<string>();
    for (const [index, symbol] of markets.map(venueSymbolOf).entries()) {
      const message = `${symbol} is listed twice`;
      if (seen.has(symbol)) context.addIssue({ code: 'custom', path: [index], message });
      seen.add(symbol);
    }
    return markets;
  });

const accountSchema = z.strictObject({
  balances: balancesSchema.prefault(DEFAULT_BALANCES),
  markets: marketsSchema.prefault(DEFAULT_MARKETS),
  maker_fee: feeSetting.optional(),
  taker_fee: feeSetting.optional(),
  spot_fee_in: choiceSetting(['QUOTE', 'RECEIVED']).optional(),
  leverage: leverageSetting.optional(),
  hedge_mode: booleanSetting.optional(),
  self_trade: choiceSetting(['CANCEL_TAKER', 'CANCEL_MAKER', 'CANCEL_BOTH']).default(
    'CANCEL_TAKER',
  ),
  seed: integerSetting(0, 2 ** 31 - 1).default(1),
  step_interval_ms: integerSetting(10, 3_600_000).default(1000),
  history_limit: integerSetting(1, 1_000_000).default(50_000),
});

function toMarket(
  market: z.output<typeof marketSchema>,
  account: z.output<typeof accountSchema>,
): Market {
  const { type, base, quote, tick, step, volatility, depth } = market;
  // A market with real prices needs none of its own: this one stands until the first quote.
  const price = market.price ?? nearestValidPrice(market, ZERO);
  return defineMarket({
    symbol: marketKeyOf(market),
    type,
    base,
    quote,
    tick,
    step,
    price,
    volatility,
    minAmount: market.min_amount,
    minNotional: market.min_notional,
    makerFee: market.maker_fee ?? account.maker_fee,
    takerFee: market.taker_fee ?? account.taker_fee,
    feeIn: account.spot_fee_in,
    leverage: market.leverage ?? account.leverage,
    isHedged: account.hedge_mode,
    isInverse: market.inverse,
    contractSize: market.contract_size,
    depth: { levels: depth?.levels, amount: depth?.amount, spacingTicks: depth?.spacing_ticks },
  });
}

export function paperSettingsSchemaOf(
  venues: () => readonly VenueDefinition[],
): z.ZodType<PaperSettings> {
  const schema = accountSchema.extend({ follow: followSchemaOf(venues).optional() });
  return schema.transform((account, context) => {
    const replays = new Map<string, ReplaySettings>();
    for (const [index, market] of account.markets.entries()) {
      if (market.replay !== undefined) replays.set(marketKeyOf(market), market.replay);
      if ((market.price ?? market.replay ?? account.follow) !== undefined) continue;
      context.addIssue({
        code: 'custom',
        path: ['markets', index, 'price'],
        message: 'is missing',
      });
    }
    return {
      balances: account.balances,
      markets: account.markets.map((market) => toMarket(market, account)),
      follow: account.follow,
      replays,
      seed: account.seed,
      stepIntervalMs: account.step_interval_ms,
      historyLimit: account.history_limit,
      selfTrade: account.self_trade,
    };
  });
}

export function hasRealPrices({ follow, replays }: PaperSettings, market: string): boolean {
  return follow !== undefined || replays.has(market);
}
