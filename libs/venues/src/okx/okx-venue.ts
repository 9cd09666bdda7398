import type { Venue } from '#engine';
import { assembleVenue } from '../shared/assemble-venue.js';
import type { VenueContext } from '../venue-definition.js';
import { OKX_CAPABILITIES } from './okx-capabilities.js';
import { OkxClient } from './okx-client.js';
import { OkxCommands } from './okx-commands.js';
import { OkxMarkets } from './okx-markets.js';
import { createOkxQuotes } from './okx-quotes.js';
import { OkxReads } from './okx-reads.js';
import type { OkxSettings } from './okx-settings.schema.js';
import { OkxSockets } from './okx-sockets.js';
import { newId } from './socket-frames.js';

/** One trading account on OKX's v5 API. */
export function createOkxVenue(settings: OkxSettings, context: VenueContext): Venue {
  const markets = new OkxMarkets(context.catalog, settings);
  const client = new OkxClient(settings, context, (instId) => {
    const [connection, instIdCode] = [sockets.tradeConnection, markets.codeOf(instId)];
    return connection && instIdCode !== undefined ? { connection, instIdCode } : undefined;
  });
  const reads = new OkxReads(client, markets, context);
  const sockets: OkxSockets = new OkxSockets({ client, markets, reads }, settings, context);
  const commands = new OkxCommands(client, markets, reads);
  const quotes = createOkxQuotes({ client, markets, settings, context });
  return assembleVenue({
    client,
    sockets,
    quotes,
    commands,
    reads,
    history: reads,
    holdings: reads,
    capabilities: OKX_CAPABILITIES,
    nowMs: () => client.venueClock.nowMs(),
    newClientId: newId,
    isHedged: (instrument) => markets.isHedged(instrument),
  });
}
