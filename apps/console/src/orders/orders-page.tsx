import { useState } from 'preact/hooks';
import type { Order } from '#client';
import { askToCancel, askToCancelAll } from '../actions/order-actions.js';
import { perform } from '../actions/perform.js';
import { plural } from '../format/text.js';
import { type Desk, useDesk } from '../state/desk.js';
import { isOpen, isUnknown } from '../state/order-list.js';
import { Choice } from '../ui/choice.js';
import { rowClassOf } from '../ui/labels.js';
import { Empty, Panel } from '../ui/panel.js';
import type { View } from '../ui/view.js';
import { VirtualTable } from '../ui/virtual-table.js';
import { FilterBar, type Filters, isFiltered, matcherOf, NO_FILTERS } from './filters.js';
import { orderColumnsOf } from './order-columns.js';

const GROUPS = { open: 'Open', unknown: 'Unknown', finished: 'Finished', all: 'All' };
type Group = keyof typeof GROUPS;

const IS_IN: Readonly<Record<Group, (order: Order) => boolean>> = {
  open: isOpen,
  unknown: isUnknown,
  finished: (order) => !isOpen(order),
  all: () => true,
};

export function OrdersPage(): View {
  const desk = useDesk();
  const [group, setGroup] = useState<Group>('open');
  const [filters, setFilters] = useState(NO_FILTERS);
  const shown = new Set(desk.books().map((account) => account.exchangeId));
  const [isInGroup, matches] = [IS_IN[group], matcherOf(filters)];
  const rows = desk.orders
    .all()
    .filter(
      ({ order, text }) =>
        isInGroup(order) && shown.has(order.exchange_id) && matches(order.side, text),
    );
  const scope = desk.screen.scope.value;
  const id = filters.search.trim();
  const tools = (
    <>
      <Choice label="Status" options={GROUPS} value={group} onChange={setGroup} />
      <FilterBar filters={filters} onChange={setFilters} />
      {/* Also beside matches: a short id is part of many others. */}
      {id && (
        <button onClick={() => perform(desk, 'Look up', lookUp(desk, id))}>
          Look up this id in the history
        </button>
      )}
      <span class="count">{plural(rows.length, 'order')}</span>
      {desk.may('trade') && (
        <button class="danger" onClick={() => askToCancelAll(desk, desk.idsIn(scope))}>
          Cancel all
        </button>
      )}
    </>
  );
  const lacksHistory = group === 'finished' || group === 'all';
  const problem = lacksHistory ? desk.history.problem.value : undefined;
  return (
    <Panel title="Orders" class="blotter" tools={tools} problem={problem}>
      <VirtualTable
        key={`${scope} ${group} ${filters.side} ${filters.search}`}
        label="Orders"
        columns={orderColumnsOf(desk)}
        rows={rows}
        keyOf={(row) => row.key}
        classOf={({ order }) => rowClassOf(desk, order.exchange_id)}
        inputsOf={({ order, parent }) => [order, parent?.order]}
        onOpen={({ order }) => desk.screen.showOrder(order)}
        onDelete={({ order }) => desk.may('trade') && isOpen(order) && askToCancel(desk, order)}
        empty={<NoOrders group={group} filters={filters} />}
      />
    </Panel>
  );
}

function NoOrders({ group, filters }: { group: Group; filters: Filters }): View {
  const desk = useDesk();
  if (desk.link.value !== 'connected') return <Empty title="Waiting for the daemon" />;
  if (isFiltered(filters)) return <Empty title="No order matches" />;
  if (group === 'unknown') {
    return <Empty title="No unknown orders">The outcome of every order is known.</Empty>;
  }
  return (
    <Empty title={group === 'all' ? 'No orders' : `No ${group} orders`}>
      Orders from bots appear here as they come.{desk.may('trade') && ' Press N to place one.'}
    </Empty>
  );
}

async function lookUp({ client, screen }: Desk, id: string): Promise<undefined> {
  const { rows } = await client.rest.searchOrders({
    id,
    exchange_id: screen.scope.value,
    limit: 1,
  });
  if (rows[0] === undefined) throw new Error('no order has exactly that id');
  screen.showOrder(rows[0]);
}
