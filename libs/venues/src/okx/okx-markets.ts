import { z } from 'zod';
import type { Instrument, InstrumentCatalog } from '#domain';
import { readWire, wireText } from '../shared/wire-fields.js';
import type { InstType, OkxSettings } from './okx-settings.schema.js';

const INST_TYPES = { SPOT: 'SPOT', PERPETUAL: 'SWAP', FUTURE: 'FUTURES' } as const;

const namesRow = z.object({ instType: wireText, instId: wireText });
const configRow = z.object({ acctLv: wireText, posMode: wireText });

export function instTypeOf({ type }: Instrument): InstType {
  return INST_TYPES[type];
}

/** The account's markets, and what an order must say to trade in them. */
export class OkxMarkets {
  readonly types: readonly InstType[];
  private readonly marginMode: OkxSettings['margin_mode'];
  private readonly codes = new Map<string, number>();
  private hasLegs = false;
  private sharesMargin = false;

  constructor(
    private readonly catalog: InstrumentCatalog,
    settings: Pick<OkxSettings, 'instrument_types' | 'margin_mode'>,
  ) {
    this.types = settings.instrument_types;
    this.marginMode = settings.margin_mode;
  }

  find(instId: string): Instrument | undefined {
    return this.catalog.named(instId)[0];
  }

  /**
   * Undefined for options, spot margin and types that the settings leave out. `onUnknown` hears
   * of a market that should be in the catalog and is not.
   */
  ofRow(row: unknown, onUnknown?: (instId: string) => void): Instrument | undefined {
    const { instType, instId } = readWire(namesRow, row);
    if (!this.types.some((each) => each === instType)) return undefined;
    const instrument = this.find(instId);
    if (instrument === undefined) onUnknown?.(instId);
    return instrument;
  }

  /** With no instruments every row would be dropped, and a list would pass for an empty account. */
  assertLoaded(): void {
    if (this.catalog.all().length === 0) {
      throw new Error('The instruments of this account are not loaded');
    }
  }

  codeOf(instId: string): number | undefined {
    return this.codes.get(instId);
  }

  replaceCodes(codes: ReadonlyMap<string, number>): void {
    this.codes.clear();
    for (const [instId, code] of codes) this.codes.set(instId, code);
  }

  /** Both modes are the whole account's, and are set on OKX's site. */
  noteConfig(row: unknown): void {
    const { acctLv, posMode } = readWire(configRow, row);
    this.hasLegs = posMode === 'long_short_mode';
    // Multi-currency margin and portfolio margin.
    this.sharesMargin = acctLv === '3' || acctLv === '4';
  }

  isHedged({ type }: Instrument): boolean {
    return this.hasLegs && type !== 'SPOT';
  }

  tradeModeOf({ type }: Instrument): string {
    if (type !== 'SPOT') return this.marginMode;
    // In the other account modes, "cross" would make it a margin trade.
    return this.sharesMargin ? 'cross' : 'cash';
  }
}
