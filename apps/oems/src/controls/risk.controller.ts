import { Controller, Inject } from '@nestjs/common';
import { type Account, Router } from '#engine';
import { ControlStore, EVERY, type OverrideScope } from '#store';
import type { Call } from '../http/call.js';
import { HttpRefusal } from '../http/http-refusal.js';
import { Input, Route } from '../http/route.decorator.js';
import { type Caller, covers, reaches } from '../keys/caller.js';
import { KeyRing } from '../keys/key-ring.js';
import { ControlsService } from './controls.service.js';
import { limitsRowOf, symbolsIn } from './limit-layers.js';
import { RiskUsage } from './risk-usage.js';

@Controller()
export class RiskController {
  private readonly usages: ReadonlyMap<Account, RiskUsage>;

  constructor(
    @Inject(Router) router: Router,
    @Inject(ControlsService) private readonly controls: ControlsService,
    @Inject(ControlStore) private readonly store: ControlStore,
    @Inject(KeyRing) private readonly keys: KeyRing,
  ) {
    this.usages = new Map(router.accounts.map((account) => [account, new RiskUsage(account)]));
  }

  @Route('listRisk')
  list(@Input() call: Call<'listRisk'>): object[] {
    return call.accounts().map((account) => this.rowOf(account, call.caller));
  }

  @Route('setRisk')
  async set(@Input() call: Call<'setRisk'>): Promise<object[]> {
    const { limits } = call.body;
    const { scope, accounts } = await this.targetOf(call, call.body);
    // A misspelt symbol would leave the real one without a limit.
    const unknown = symbolsIn(limits).find(
      (id) => !accounts.some(({ feed }) => feed.instrument(id)),
    );
    if (unknown !== undefined) {
      const ids = accounts.map((account) => account.exchangeId).join(', ');
      throw new HttpRefusal(400, `limits name ${unknown}, which is not a symbol of ${ids}`);
    }
    await this.controls.change(() => this.store.putOverrides(scope, limits), accounts);
    return accounts.map((account) => this.rowOf(account, call.caller));
  }

  @Route('clearRisk')
  async clear(@Input() call: Call<'clearRisk'>): Promise<object[]> {
    const { scope, accounts } = await this.targetOf(call, call.query);
    await this.controls.change(() => this.store.removeOverrides(scope), accounts);
    return accounts.map((account) => this.rowOf(account, call.caller));
  }

  private async targetOf(
    call: Call<'setRisk'> | Call<'clearRisk'>,
    { exchange_id, key_id }: { exchange_id?: string; key_id?: string },
  ): Promise<{ scope: OverrideScope; accounts: Account[] }> {
    const key = key_id === undefined ? undefined : await this.controls.keyFor(call.caller, key_id);
    const named = exchange_id === undefined ? undefined : call.account(exchange_id);
    if (named && !reaches(key, named.exchangeId)) {
      throw new HttpRefusal(400, `that key does not reach ${named.exchangeId}`);
    }
    const reached = [...call.caller.accounts].filter((each) => reaches(key, each.exchangeId));
    call.audit = { exchangeIds: named ? [named.exchangeId] : key?.exchangeIds };
    return {
      scope: { exchangeId: named?.exchangeId ?? EVERY, keyId: key?.id ?? EVERY },
      accounts: named ? [named] : reached,
    };
  }

  private rowOf(account: Account, caller: Caller): object {
    const { exchangeId, controls, feed } = account;
    const books = feed.snapshot();
    const scopeRowOf = (keyId?: string): object => {
      const limits = keyId === undefined ? controls.limits : controls.limitsByKeyId?.get(keyId);
      return {
        limits: limitsRowOf(limits),
        overrides: this.controls.state.overridesOf(exchangeId, keyId ?? EVERY),
        usage: this.usages.get(account)?.rowsOf(books, limits, keyId),
      };
    };
    const hasLimits = (id: string): boolean =>
      (controls.limitsByKeyId?.get(id) ?? this.controls.state.overridesOf(exchangeId, id)) !==
      undefined;
    const keys = this.keys.all
      .filter((key) => this.keys.isValid(key) && covers(caller, key) && hasLimits(key.id))
      .map(({ id, name }) => ({ key_id: id, key_name: name, ...scopeRowOf(id) }));
    return { exchange_id: exchangeId, ...scopeRowOf(), keys };
  }
}
