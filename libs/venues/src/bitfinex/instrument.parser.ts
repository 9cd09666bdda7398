import { z } from 'zod';
import { decimal, type Instrument, ONE, symbolIdOf } from '#domain';
import { optionalDecimal, readWire, wireText } from '../shared/wire-fields.js';
import { assetOf, isPaper } from './bitfinex-markets.js';
import type { BitfinexSettings, Wallet } from './bitfinex-settings.schema.js';
import { cellsOf } from './fields.schema.js';

const LEAST_INCREMENT = decimal('0.00000001');
const PRICE_DIGITS = 5;

/** In the order in which `confSchema` reads them. */
export const CONF_NAMES = [
  'pub:list:pair:exchange',
  'pub:list:pair:margin',
  'pub:list:pair:futures',
  'pub:info:pair',
  'pub:info:pair:futures',
  'pub:map:currency:sym',
].join(',');

const pairs = z.array(wireText);
const table = z.array(z.tuple([wireText, z.unknown()], z.unknown()));
const confSchema = z.tuple([pairs, pairs, pairs, table, table, table]);

export function parseInstruments(
  conf: unknown,
  exchangeId: string,
  { wallets, environment }: Pick<BitfinexSettings, 'wallets' | 'environment'>,
): Instrument[] {
  const [exchange, margin, derivatives, pairInfo, futuresInfo, symbols] = readWire(
    confSchema,
    conf,
  );
  const listed: Record<Wallet, string[]> = { exchange, margin, derivatives };
  const infos = new Map([...pairInfo, ...futuresInfo].map(([pair, info]) => [pair, info]));
  const names = new Map(symbols.map(([code, name]) => [code, readWire(wireText, name)]));

  const instrumentOf = (pair: string, wallet: Wallet): Instrument => {
    // Only where a code is longer than three letters is there a colon.
    const [venueBase = '', venueQuote = ''] = pair.includes(':')
      ? pair.split(':')
      : [pair.slice(0, 3), pair.slice(3)];
    const type = wallet === 'derivatives' ? 'PERPETUAL' : 'SPOT';
    const [base, quote] = [assetOf(venueBase, names), assetOf(venueQuote, names)];
    return {
      symbolId: symbolIdOf(exchangeId, { type, base, quote }),
      venueSymbol: `t${pair}`,
      type,
      base,
      quote,
      venueBase,
      venueQuote,
      settle: quote,
      isInverse: false,
      isMargin: wallet === 'margin' || undefined,
      contractSize: ONE,
      tick: LEAST_INCREMENT,
      priceDigits: PRICE_DIGITS,
      step: LEAST_INCREMENT,
      minAmount: readWire(optionalDecimal, cellsOf(infos.get(pair))[3]),
      isTrading: true,
    };
  };
  const instruments = wallets.flatMap((wallet) =>
    listed[wallet]
      .filter((pair) => isPaper(pair) === (environment === 'demo'))
      .map((pair) => instrumentOf(pair, wallet)),
  );
  if (instruments.length === 0) throw new Error('Bitfinex lists no market for these wallets');
  return instruments;
}
