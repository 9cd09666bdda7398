import type { Break, HaltResult } from '#client';
import { plural, words } from '../format/text.js';
import type { Desk } from '../state/desk.js';
import { textOf } from '../ui/form.js';
import { Foreign } from '../ui/labels.js';
import type { View } from '../ui/view.js';

export function askToHalt(desk: Desk, exchangeId: string | undefined): void {
  desk.screen.ask({
    title: `Halt ${exchangeId ?? 'all accounts'}?`,
    verb: 'Halt',
    isDestructive: true,
    exchangeIds: desk.idsIn(exchangeId),
    body: (
      <>
        <p>
          New orders are refused until you resume. Cancels still go through. Stops that the daemon
          holds wait too.
        </p>
        <label class="check">
          <input type="checkbox" name="cancel" /> Also cancel every open order
        </label>
        <label class="check">
          <input type="checkbox" name="reduce" /> Still take orders that reduce a position
        </label>
        <Note label="Reason" />
      </>
    ),
    async act(form) {
      const terms = {
        reason: textOf(form, 'note'),
        cancel_open: form.has('cancel'),
        reduce_only: form.has('reduce'),
      };
      const rows = await confirmed(desk, exchangeId, (exchange_id) =>
        desk.client.rest.halt({ exchange_id, ...terms }),
      );
      const cancels = rows.reduce((sum, row) => sum + (row.cancel_requested ?? 0), 0);
      const sweep = terms.cancel_open ? `, cancelling ${plural(cancels, 'order')}` : '';
      return `Halted ${plural(rows.length, 'account')}${sweep}`;
    },
  });
}

export function askToResume(desk: Desk, exchangeId: string | undefined): void {
  desk.screen.ask({
    title: `Resume ${exchangeId ?? 'all accounts'}?`,
    verb: 'Resume',
    exchangeIds: desk.idsIn(exchangeId),
    body: <p>Bots can place orders again at once.</p>,
    async act() {
      await confirmed(desk, exchangeId, (exchange_id) => desk.client.rest.resume({ exchange_id }));
      return `Resumed ${exchangeId ?? 'all accounts'}`;
    },
  });
}

export function askToReconnect({ screen, client }: Desk, exchange_id: string): void {
  screen.ask({
    title: `Reconnect ${exchange_id}?`,
    verb: 'Reconnect',
    exchangeIds: [exchange_id],
    body: <p>The account takes no new orders until it is in step with its venue again.</p>,
    act: () => client.rest.reconnect({ exchange_id }).then(() => `Reconnecting ${exchange_id}`),
  });
}

export function askToAcknowledge({ screen, client }: Desk, found: Break): void {
  screen.ask({
    title: 'Acknowledge this break?',
    verb: 'Acknowledge',
    exchangeIds: [found.exchange_id],
    body: (
      <>
        <p class="summary">
          {words(found.kind)} <Foreign text={found.subject} isId />
        </p>
        <p>It leaves this list and stays on record. The books do not change.</p>
        <Note label="Note" />
      </>
    ),
    async act(form) {
      await client.rest.acknowledgeBreak({ id: found.id, note: textOf(form, 'note') });
      return 'Break acknowledged';
    },
  });
}

function Note({ label }: { label: string }): View {
  return (
    <label>
      {label}
      <input name="note" maxLength={1_024} placeholder="For the audit log" autocomplete="off" />
    </label>
  );
}

/** Fails unless it is stored and every account has taken it. */
async function confirmed(
  { caller }: Desk,
  exchangeId: string | undefined,
  send: (exchangeId?: string) => Promise<HaltResult>,
): Promise<HaltResult['accounts']> {
  // A key that is limited to some accounts has to name each.
  const scopes = (exchangeId === undefined && caller.exchange_ids) || [exchangeId];
  const results = await Promise.all(scopes.map((scope) => send(scope)));
  const rows = results.flatMap((result) => result.accounts);
  const problems = rows.flatMap((row) => (row.error ? `${row.exchange_id}: ${row.error}` : []));
  if (results.some((result) => !result.stored)) {
    problems.unshift('it is not stored yet, and holds on this replica only');
  }
  if (problems.length > 0) throw new Error(problems.join('; '));
  return rows;
}
