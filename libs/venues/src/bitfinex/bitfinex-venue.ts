import type { Venue } from '#engine';
import { assembleVenue } from '../shared/assemble-venue.js';
import type { VenueContext } from '../venue-definition.js';
import { BITFINEX_CAPABILITIES } from './bitfinex-capabilities.js';
import { BitfinexClient } from './bitfinex-client.js';
import { BitfinexCommands } from './bitfinex-commands.js';
import { BitfinexMarkets } from './bitfinex-markets.js';
import { BitfinexQuotes } from './bitfinex-quotes.js';
import { BitfinexReads } from './bitfinex-reads.js';
import type { BitfinexSettings } from './bitfinex-settings.schema.js';
import { BitfinexSocket } from './bitfinex-socket.js';
import { ClientIds } from './client-ids.js';

/** One account on Bitfinex's v2 API. */
export async function createBitfinexVenue(
  settings: BitfinexSettings,
  context: VenueContext,
): Promise<Venue> {
  const ids = await ClientIds.open(context.storage, context.clock.nowMs(), settings.wallets);
  const markets = new BitfinexMarkets(context.catalog, settings);
  const client = new BitfinexClient(settings, context, () => socket);
  const socket: BitfinexSocket = new BitfinexSocket(client, markets, settings, context);
  const nowMs = (): number => socket.venueClock.nowMs();
  const reads = new BitfinexReads({ client, markets, settings, context, nowMs });
  const commands = new BitfinexCommands(client, reads, ids, settings);
  const quotes = new BitfinexQuotes(client, settings, context);
  return assembleVenue({
    client,
    sockets: socket,
    quotes,
    commands,
    reads,
    history: reads,
    holdings: reads,
    capabilities: BITFINEX_CAPABILITIES,
    nowMs,
    newClientId: () => ids.next(),
    isHedged: () => false,
  });
}
