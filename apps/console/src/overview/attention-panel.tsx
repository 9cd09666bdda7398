import type { Break, Order } from '#client';
import { askToAcknowledge } from '../actions/account-actions.js';
import { describe } from '../actions/order-actions.js';
import { plural, words } from '../format/text.js';
import { shortTime } from '../format/time.js';
import { useDesk } from '../state/desk.js';
import { isUnknown } from '../state/order-list.js';
import { AccountName, Foreign } from '../ui/labels.js';
import { Panel } from '../ui/panel.js';
import type { View } from '../ui/view.js';

const UNKNOWN_SHOWN = 20;

/** Absent while there is nothing for a person to do. */
export function AttentionPanel(): View {
  const desk = useDesk();
  const down = desk.books().filter(({ info }) => info.account_state === 'down');
  const unknown = desk.orders
    .all()
    .filter(({ order }) => isUnknown(order) && desk.screen.covers(order.exchange_id));
  const { latest, problem } = desk.breaks;
  const breaks = latest.value?.rows.filter((row) => desk.screen.covers(row.exchange_id)) ?? [];
  const hasMore = latest.value?.next_cursor !== undefined;
  if (down.length + unknown.length + breaks.length === 0 && !hasMore) return undefined;
  return (
    <Panel title="Needs attention" class="attention" problem={problem.value}>
      <ul>
        {down.map(({ exchangeId, info }) => (
          <Item key={exchangeId} kind="Down" exchangeId={exchangeId}>
            <Foreign text={info.account_state_reason} />
          </Item>
        ))}
        {unknown.slice(0, UNKNOWN_SHOWN).map(({ key, order }) => (
          <UnknownItem key={key} order={order} />
        ))}
        {unknown.length > UNKNOWN_SHOWN && (
          <li class="muted">
            Orders lists {plural(unknown.length - UNKNOWN_SHOWN, 'more unknown order')}.
          </li>
        )}
        {breaks.map((found) => (
          <BreakItem key={found.id} found={found} />
        ))}
        {hasMore && <li class="muted">Older breaks appear as these are acknowledged.</li>}
      </ul>
    </Panel>
  );
}

function UnknownItem({ order }: { order: Order }): View {
  const { screen } = useDesk();
  return (
    <Item
      kind="Unknown"
      exchangeId={order.exchange_id}
      time={order.status_history.at(-1)?.[1]}
      action={<button onClick={() => screen.showOrder(order)}>Inspect</button>}
    >
      <Foreign text={describe(order)} />{' '}
      <span class="muted">may or may not be at the venue, and counts as exposure</span>
    </Item>
  );
}

function BreakItem({ found }: { found: Break }): View {
  const desk = useDesk();
  const acknowledge = <button onClick={() => askToAcknowledge(desk, found)}>Acknowledge</button>;
  return (
    <Item
      kind="Break"
      exchangeId={found.exchange_id}
      time={found.found_at}
      action={desk.may('admin') && acknowledge}
    >
      {words(found.kind)} <Foreign text={found.subject} isId /> <span class="muted">ours</span>{' '}
      <Foreign text={found.ours} /> <span class="muted">venue’s</span>{' '}
      <Foreign text={found.theirs} />
    </Item>
  );
}

interface ItemProps {
  readonly kind: string;
  readonly exchangeId: string;
  readonly time?: string;
  readonly action?: View;
  readonly children: View;
}

function Item({ kind, exchangeId, time, action, children }: ItemProps): View {
  return (
    <li class="item">
      <span class="tag solid bad">{kind}</span>
      <AccountName id={exchangeId} isBrief />
      <p>{children}</p>
      <time class="muted">{time && shortTime(time)}</time>
      {action}
    </li>
  );
}
