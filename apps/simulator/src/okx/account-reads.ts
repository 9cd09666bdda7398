import type { z } from 'zod';
import { accountRow, positionRow } from './account.rows.js';
import type { Desk } from './desk.js';
import { ok, type Result } from './errors.js';
import { isSelected, type MarketFilter } from './markets.js';
import type { balanceSchema } from './request.schema.js';

export function readBalance(desk: Desk, { ccy }: z.output<typeof balanceSchema>): Result {
  const { visible } = desk.account;
  return ok([accountRow(desk, visible, ccy?.split(',') ?? visible.heldAssets())]);
}

export function readPositions(desk: Desk, filter: MarketFilter): Result {
  const open = desk.account.visible.openPositions();
  const selected = open.filter(({ market }) => isSelected(market, filter));
  return ok(selected.map((position) => positionRow(desk, position)));
}

/** Every account is in futures mode. */
export function readConfig({ account, settings }: Desk): Result {
  const uid = String(account.index + 1);
  const posMode = settings.hedgeMode ? 'long_short_mode' : 'net_mode';
  return ok([{ uid, mainUid: uid, acctLv: '2', posMode, perm: 'read_only,trade' }]);
}

export function readCurrencies({ floor }: Desk): Result {
  const assets = new Set(floor.markets.flatMap(({ base, settle }) => [base, settle]));
  return ok([...assets].map((ccy) => ({ ccy, name: ccy, chain: `${ccy}-Simulated` })));
}
