import { z } from 'zod';
import { type Balance, type Position, ZERO } from '#domain';
import { CredentialsError, type Listing } from '#engine';
import { whole, withoutFlat } from '../shared/listings.js';
import { readWire } from '../shared/wire-fields.js';
import { memberOf } from '../shared/wire-json.js';
import type { VenueContext } from '../venue-definition.js';
import {
  type Holding,
  parseFuturesHolding,
  parsePosition,
  parseSpotHolding,
} from './account.parser.js';
import { BINANCE_CAPABILITIES } from './binance-capabilities.js';
import type { BinanceClient } from './binance-client.js';
import type { BinanceLists } from './binance-lists.js';
import type { BinanceMarkets } from './binance-markets.js';
import type { Category } from './binance-settings.schema.js';
import { balancesOf, BinanceWallets } from './binance-wallets.js';
import { ENDPOINTS } from './endpoints.js';
import { rowsOf } from './fields.schema.js';
import { MovedAssets } from './moved-assets.js';

const modeSchema = z.object({ dualSidePosition: z.boolean() });

/** Balances, positions and the position mode. */
export class BinanceHoldings {
  readonly wallets: BinanceWallets;
  readonly movedAssets: MovedAssets;

  constructor(
    private readonly client: BinanceClient,
    private readonly markets: BinanceMarkets,
    private readonly lists: BinanceLists,
    private readonly context: VenueContext,
  ) {
    this.wallets = new BinanceWallets(markets.categories, context.clock);
    this.movedAssets = new MovedAssets(context);
  }

  /** Whole or rejected: with a wallet or a row missing, the sums would be wrong. */
  async balances(): Promise<Listing<Balance>> {
    const all: Holding[] = [];
    for (const category of this.markets.categories) {
      const holdings = await this.readWallet(category, BINANCE_CAPABILITIES.readLagMs);
      if (category === 'spot')
        await this.movedAssets.note(holdings, this.client.venueClock.nowMs());
      all.push(...holdings);
    }
    const held = all.filter(({ total, locked = ZERO }) => !total.eq(ZERO) || !locked.eq(ZERO));
    return whole(balancesOf(held));
  }

  async positions(): Promise<Listing<Position>> {
    if (!this.markets.covers('usdm')) return whole([]);
    const open = withoutFlat(
      await this.lists.acrossMarkets(ENDPOINTS.usdm.positions, parsePosition),
    );
    // No event tells of a change of mode.
    for (const row of open.items) this.markets.isHedgeMode = row.positionSide !== undefined;
    return open;
  }

  /** Reads what a stream's events build on, in place of all that was heard before its gap. */
  async catchUp(category: Category): Promise<void> {
    await this.readWallet(category, 0).catch((error: unknown) => {
      if (error instanceof CredentialsError) throw error;
      // Orders and fills are still worth hearing. Balances resume after the next read.
      this.wallets.forget(category);
    });
    if (category === 'usdm') await this.readPositionMode();
  }

  async readPositionMode(): Promise<void> {
    const answer = await this.client.read(ENDPOINTS.usdm.positionMode);
    this.markets.isHedgeMode = readWire(modeSchema, answer).dualSidePosition;
  }

  private async readWallet(category: Category, lagMs: number): Promise<Holding[]> {
    const trustedUntilMs = this.context.clock.nowMs() - lagMs;
    const params = category === 'spot' ? { omitZeroBalances: 'true' } : {};
    const answer = await this.client.read(ENDPOINTS[category].account, params);
    const holdings =
      category === 'spot'
        ? rowsOf(memberOf(answer, 'balances')).map(parseSpotHolding)
        : rowsOf(memberOf(answer, 'assets')).map(parseFuturesHolding);
    this.wallets.take(category, holdings, trustedUntilMs);
    return holdings;
  }
}
