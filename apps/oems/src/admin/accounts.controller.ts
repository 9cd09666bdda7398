import { Controller, Inject } from '@nestjs/common';
import { isParent, isUnaccountedFor } from '#domain';
import type { Account } from '#engine';
import { formatTime, type ResponseOf } from '#protocol';
import { BreakRegister, EVERY } from '#store';
import { ControlsService } from '../controls/controls.service.js';
import type { Call } from '../http/call.js';
import { Input, Route } from '../http/route.decorator.js';
import { within } from '../within.js';
import { command } from './command.js';

/** The list must come while Postgres hangs, as that is when it is wanted most. */
const BREAK_COUNT_WAIT_MS = 2_000;

type AccountRow = ResponseOf<'reconcile'>;
type BreakCounts = ReadonlyMap<string, number> | undefined;

@Controller()
export class AccountsController {
  constructor(
    @Inject(ControlsService) private readonly controls: ControlsService,
    @Inject(BreakRegister) private readonly breaks: BreakRegister,
  ) {}

  @Route('listAccounts')
  async list(@Input() call: Call<'listAccounts'>): Promise<AccountRow[]> {
    const accounts = call.accounts();
    const counts = await this.countBreaks();
    return accounts.map((account) => this.rowOf(account, counts));
  }

  @Route('reconnect')
  reconnect(@Input() call: Call<'reconnect'>): Promise<AccountRow> {
    return this.carryOut(call.account(call.body.exchange_id), 'reconnect');
  }

  @Route('reconcile')
  reconcile(@Input() call: Call<'reconcile'>): Promise<AccountRow> {
    return this.carryOut(call.account(call.body.exchange_id), 'reconcile');
  }

  private async carryOut(account: Account, kind: 'reconnect' | 'reconcile'): Promise<AccountRow> {
    await command(account, { kind });
    return this.rowOf(account, await this.countBreaks());
  }

  private countBreaks(): Promise<BreakCounts> {
    return within(BREAK_COUNT_WAIT_MS, this.breaks.countOpen()).catch(() => undefined);
  }

  private rowOf(
    { exchangeId, venue, environment, feed }: Account,
    breaks: BreakCounts,
  ): AccountRow {
    const halt = this.controls.state.haltOf(exchangeId);
    const orders = feed.snapshot()?.orders.filter((order) => !isParent(order));
    return {
      exchange_id: exchangeId,
      venue,
      environment,
      state: feed.state,
      state_reason: feed.stateReason,
      reconciled_at:
        feed.reconciledAtMs === undefined ? undefined : formatTime(feed.reconciledAtMs),
      halt: halt && {
        scope: halt.exchangeId === EVERY ? 'all' : 'account',
        reduce_only: halt.isReduceOnly,
        reason: halt.reason,
        since: formatTime(halt.sinceMs),
      },
      open_orders: orders?.length,
      unknown_orders: orders?.filter(isUnaccountedFor).length,
      open_breaks: breaks && (breaks.get(exchangeId) ?? 0),
    };
  }
}
