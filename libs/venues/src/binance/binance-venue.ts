import { randomUUID } from 'node:crypto';
import type { Venue } from '#engine';
import { assembleVenue } from '../shared/assemble-venue.js';
import type { VenueContext } from '../venue-definition.js';
import { BINANCE_CAPABILITIES } from './binance-capabilities.js';
import { BinanceClient } from './binance-client.js';
import { BinanceCommands } from './binance-commands.js';
import { BinanceHistory } from './binance-history.js';
import { BinanceHoldings } from './binance-holdings.js';
import { BinanceLists } from './binance-lists.js';
import { BinanceMarkets } from './binance-markets.js';
import { createBinanceQuotes } from './binance-quotes.js';
import { BinanceReads } from './binance-reads.js';
import type { BinanceSettings } from './binance-settings.schema.js';
import { BinanceSockets } from './binance-sockets.js';

/** One Binance account: its spot wallet, its USD-M futures wallet, or both. */
export function createBinanceVenue(settings: BinanceSettings, context: VenueContext): Venue {
  const markets = new BinanceMarkets(context.catalog, settings.categories);
  const client = new BinanceClient(settings, context, (each) => sockets.tradeConnection(each));
  const lists = new BinanceLists(client, markets, context.logger);
  const reads = new BinanceReads(client, markets, lists, context);
  const holdings = new BinanceHoldings(client, markets, lists, context);
  const history = new BinanceHistory(client, markets, lists, holdings.movedAssets);
  const commands = new BinanceCommands(client, reads, holdings);
  const parts = { client, markets, settings, context };
  const sockets: BinanceSockets = new BinanceSockets(parts, holdings);
  const quotes = createBinanceQuotes(parts);
  return assembleVenue({
    client,
    sockets,
    quotes,
    commands,
    reads,
    history,
    holdings,
    capabilities: BINANCE_CAPABILITIES,
    nowMs: () => client.venueClock.nowMs(),
    // A client id may have 36 letters, digits and dashes.
    newClientId: () => randomUUID(),
    isHedged: (instrument) => markets.isHedged(instrument),
  });
}
