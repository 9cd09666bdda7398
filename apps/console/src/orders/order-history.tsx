import type { ChildOrder, Fill, Order } from '#client';
import { exact } from '../format/amount.js';
import { words } from '../format/text.js';
import { duration, fullTime, shortTime } from '../format/time.js';
import { useDesk } from '../state/desk.js';
import { keyOf } from '../state/order-list.js';
import { Fee, Status } from '../ui/labels.js';
import { type Column, Table } from '../ui/table.js';
import type { View } from '../ui/view.js';

const FILL_COLUMNS: readonly Column<Fill>[] = [
  { title: 'Time', width: 84, cell: (fill) => <span class="muted">{shortTime(fill.time)}</span> },
  { title: 'Price', width: 84, isNumber: true, cell: (fill) => exact(fill.price) },
  { title: 'Amount', width: 76, isNumber: true, cell: (fill) => exact(fill.amount) },
  { title: 'Fee', isNumber: true, cell: (fill) => <Fee fill={fill} /> },
];

export function Timeline({ order }: { order: Order }): View {
  const steps = order.status_history;
  return (
    <>
      <h3>Timeline</h3>
      <ol class="timeline" aria-label="Timeline">
        {steps.map(([status, time], index) => {
          const before = steps[index - 1]?.[1];
          return (
            <li>
              <Status of={{ status }} />
              <span class="muted">
                {before && `+${duration(Date.parse(time) - Date.parse(before))}`}
              </span>
              <time>{fullTime(time)}</time>
            </li>
          );
        })}
      </ol>
    </>
  );
}

export function Fills({ order: { fills, fill_count } }: { order: Order }): View {
  return (
    <>
      <h3>Fills{fill_count > fills.length && `: the latest ${fills.length} of ${fill_count}`}</h3>
      <Table
        label="Fills of the order"
        columns={FILL_COLUMNS}
        rows={fills.toReversed()}
        keyOf={(fill) => `${fill.trade_id} ${fill.time}`}
        empty="No fills"
      />
    </>
  );
}

export function Children({ order }: { order: Order }): View {
  const { screen } = useDesk();
  if (order.children === undefined) return undefined;
  const nameOf = (child: ChildOrder): View => (
    <button class="link" title={child.error_message} onClick={() => screen.showOrder(child)}>
      {order.order_type === 'SMART' ? child.exchange_id : words(child.role)}
    </button>
  );
  const columns: Column<ChildOrder>[] = [
    { title: 'Child', cell: nameOf },
    { title: 'Price', isNumber: true, cell: ({ price }) => (price ? exact(price) : 'Market') },
    {
      title: 'Filled',
      isNumber: true,
      cell: (child) => `${exact(child.amount_filled)} / ${exact(child.amount_order)}`,
    },
    { title: 'Status', width: 92, cell: (child) => <Status of={child} /> },
  ];
  return (
    <>
      <h3>Children</h3>
      <Table
        label="Children"
        columns={columns}
        rows={order.children}
        keyOf={keyOf}
        empty="None has been placed yet"
      />
    </>
  );
}
