import { randomUUID } from 'node:crypto';
import type { Venue } from '#engine';
import { assembleVenue } from '../shared/assemble-venue.js';
import type { VenueContext } from '../venue-definition.js';
import { BYBIT_CAPABILITIES } from './bybit-capabilities.js';
import { BybitClient } from './bybit-client.js';
import { BybitCommands } from './bybit-commands.js';
import { BybitMarkets } from './bybit-markets.js';
import { createBybitQuotes } from './bybit-quotes.js';
import { BybitReads } from './bybit-reads.js';
import type { BybitSettings } from './bybit-settings.schema.js';
import { BybitSockets } from './bybit-sockets.js';

/** One unified account on Bybit's v5 API. */
export function createBybitVenue(settings: BybitSettings, context: VenueContext): Venue {
  const markets = new BybitMarkets(context.catalog, settings);
  const client = new BybitClient(settings, context, () => sockets.tradeConnection);
  const sockets: BybitSockets = new BybitSockets(client, markets, settings, context);
  const reads = new BybitReads(client, markets, settings, context);
  const commands = new BybitCommands(client, reads);
  const quotes = createBybitQuotes({ client, markets, settings, context });
  return assembleVenue({
    client,
    sockets,
    quotes,
    commands,
    reads,
    history: reads,
    holdings: reads,
    capabilities: BYBIT_CAPABILITIES,
    nowMs: () => client.venueClock.nowMs(),
    // An orderLinkId may have 36 letters, digits and dashes.
    newClientId: () => randomUUID(),
    isHedged: (instrument) => markets.isHedged(instrument),
  });
}
