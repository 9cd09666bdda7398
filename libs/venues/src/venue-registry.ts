import { binanceDefinition } from './binance/binance.definition.js';
import { bitfinexDefinition } from './bitfinex/bitfinex.definition.js';
import { bybitDefinition } from './bybit/bybit.definition.js';
import { ccxtDefinition } from './ccxt/ccxt.definition.js';
import { okxDefinition } from './okx/okx.definition.js';
import { definePaper } from './paper/paper.definition.js';
import type { VenueDefinition } from './venue-definition.js';

export const VENUES: readonly VenueDefinition[] = [
  definePaper(() => VENUES),
  bybitDefinition,
  binanceDefinition,
  bitfinexDefinition,
  okxDefinition,
  ccxtDefinition,
];
