import Big from 'big.js';
import type { Fill, Order, OrderStatus, Side } from '#client';
import { exact, money } from '../format/amount.js';
import { marketOf, visible, words } from '../format/text.js';
import { type Desk, useDesk } from '../state/desk.js';
import { isUnknown } from '../state/order-list.js';
import { classes, type View } from './view.js';

const STATUSES: Readonly<Record<OrderStatus, readonly [label: string, tone: string]>> = {
  RECEIVED: ['Received', 'idle'],
  ROUTING: ['Routing', 'idle'],
  ROUTED: ['Routed', 'idle'],
  NEW: ['New', 'active'],
  PARTIALLY_FILLED: ['Partial', 'active'],
  PENDING_CANCEL: ['Cancelling', 'warn'],
  FILLED: ['Filled', 'good'],
  CANCELED: ['Cancelled', 'idle'],
  REJECTED: ['Rejected', 'bad'],
};

/** Text that a bot or a venue wrote. */
export function Foreign({ text = '', isId }: { text?: string; isId?: boolean }): View {
  const shown = visible(text);
  return (
    <bdi class={classes(isId && 'id')} title={shown}>
      {shown}
    </bdi>
  );
}

export function Environment({ id }: { id: string }): View {
  const environment = useDesk().environmentOf(id);
  return (
    environment && (
      <span class={classes('tag', environment === 'live' && 'live')}>{environment}</span>
    )
  );
}

/** Where rows are many, only a live account is tagged. */
export function AccountName({ id, isBrief }: { id: string; isBrief?: boolean }): View {
  const desk = useDesk();
  return (
    <span class="account">
      <span>{id}</span>
      {(!isBrief || desk.isLive(id)) && <Environment id={id} />}
    </span>
  );
}

export function Market({ id }: { id: string }): View {
  const { pair, kind } = marketOf(id);
  return (
    <bdi title={id}>
      {visible(pair)} {kind && <small>{visible(kind)}</small>}
    </bdi>
  );
}

export function SideName({ side, children }: { side: Side; children?: View }): View {
  return <span class={side === 'BUY' ? 'up' : 'down'}>{children ?? words(side)}</span>;
}

export function Status({
  of,
}: {
  of: Pick<Order, 'status' | 'outcome_unknown' | 'children'>;
}): View {
  if (isUnknown(of)) return <span class="tag solid bad">Unknown</span>;
  // A bracket stays so while its exits wait, though all of it has filled.
  if (of.children && of.status === 'PARTIALLY_FILLED')
    return <span class="state active">Working</span>;
  const [label, tone] = STATUSES[of.status];
  return <span class={`state ${tone}`}>{label}</span>;
}

/** Padded with faint zeros, so that the points in a column line up. */
export function Aligned({ amount, places = 4 }: { amount: string; places?: number }): View {
  // The point is never among the faint: without it, 20.0000 reads as 200000.
  const digits = exact(amount, '0.1');
  return (
    <span title={digits}>
      {digits}
      <span class="padding">{exact(amount, `1e-${places}`).slice(digits.length)}</span>
    </span>
  );
}

export function Fee({ fill }: { fill: Pick<Fill, 'fee' | 'fee_asset'> }): View {
  return (
    <span title={fill.fee}>
      {exact(fill.fee)} <small class="unit">{fill.fee_asset}</small>
    </span>
  );
}

export function Profit({ amount, asset }: { amount?: string | Big; asset?: string }): View {
  const sign = new Big(amount ?? 0).cmp(0);
  return (
    <span class={classes(sign > 0 && 'up', sign < 0 && 'down')}>
      {sign > 0 && '+'}
      {money(amount, asset)} <small class="unit">{asset}</small>
    </span>
  );
}

/** Marks a live account's row, and fades one whose figures may be behind. */
export function rowClassOf(desk: Desk, exchangeId: string): string {
  return classes(desk.isLive(exchangeId) && 'on-live', !desk.isCurrent(exchangeId) && 'stale');
}
