import { useState } from 'preact/hooks';
import type { Trade } from '#client';
import { count, exact } from '../format/amount.js';
import { marketName, plural, words } from '../format/text.js';
import { shortTime } from '../format/time.js';
import { type Desk, useDesk } from '../state/desk.js';
import { usePolled } from '../state/polled.js';
import { AccountName, Aligned, Fee, Foreign, Market, SideName } from '../ui/labels.js';
import { Empty, Panel } from '../ui/panel.js';
import type { Column } from '../ui/table.js';
import { classes, type View } from '../ui/view.js';
import { VirtualTable } from '../ui/virtual-table.js';
import { FilterBar, isFiltered, matcherOf, NO_FILTERS } from './filters.js';

const POLL_MS = 1_000;
const FILLS_SHOWN = 1_000;

/** From the store, which has each fill once: reports repeat them, and keep only the newest. */
export function FillsPage(): View {
  const desk = useDesk();
  const exchange_id = desk.screen.scope.value;
  const query = { exchange_id, sort: 'desc', limit: FILLS_SHOWN } as const;
  const fills = usePolled(() => desk.client.rest.listFills(query), POLL_MS, exchange_id);
  const [filters, setFilters] = useState(NO_FILTERS);
  const matches = matcherOf(filters);
  const page = fills.latest.value;
  const rows = page?.rows.filter((fill) => matches(fill.side, textOf(fill))) ?? [];
  const tools = (
    <>
      <FilterBar filters={filters} onChange={setFilters} />
      <span class="count">
        {page && plural(rows.length, 'fill')}
        {page?.next_cursor && ` of the latest ${count(FILLS_SHOWN)}`}
      </span>
    </>
  );
  const none = isFiltered(filters) ? 'No fill matches' : 'No fills yet';
  return (
    <Panel title="Fills" class="blotter" tools={tools} problem={fills.problem.value}>
      <VirtualTable
        key={`${exchange_id} ${filters.side} ${filters.search}`}
        label="Fills"
        columns={columnsOf(desk)}
        rows={rows}
        keyOf={textOf}
        classOf={(fill) => classes(desk.isLive(fill.exchange_id) && 'on-live')}
        inputsOf={(fill) => [fill]}
        onOpen={(fill) => desk.screen.showOrder(fill)}
        empty={
          page ? <Empty title={none}>Trades appear here as they are booked.</Empty> : 'Loading…'
        }
      />
    </Panel>
  );
}

function columnsOf(desk: Desk): Column<Trade>[] {
  const price = (fill: Trade): View =>
    exact(fill.price, desk.symbolOf(fill.exchange_id, fill.symbol_id_coinapi)?.price_precision);
  return [
    { title: 'Time', width: 96, cell: (fill) => <span class="muted">{shortTime(fill.time)}</span> },
    {
      title: 'Account',
      width: 136,
      from: 'small',
      cell: (fill) => <AccountName id={fill.exchange_id} isBrief />,
    },
    { title: 'Market', cell: (fill) => <Market id={fill.symbol_id_coinapi} /> },
    { title: 'Side', width: 46, cell: (fill) => <SideName side={fill.side} /> },
    { title: 'Price', isNumber: true, cell: price },
    { title: 'Amount', isNumber: true, cell: (fill) => <Aligned amount={fill.amount} /> },
    { title: 'Fee', isNumber: true, from: 'medium', cell: (fill) => <Fee fill={fill} /> },
    { title: 'Liquidity', width: 90, from: 'wide', cell: (fill) => words(fill.liquidity ?? '–') },
    {
      title: 'Client order id',
      from: 'wide',
      cell: (fill) => <Foreign text={fill.client_order_id} isId />,
    },
    { title: 'Trade id', from: 'wide', cell: (fill) => <Foreign text={fill.trade_id} isId /> },
  ];
}

/** What a search looks through, which also tells one fill from another. */
function textOf(fill: Trade): string {
  const { exchange_id, symbol_id_coinapi: symbolId, client_order_id, exchange_order_id } = fill;
  return [
    exchange_id,
    symbolId,
    marketName(symbolId),
    client_order_id,
    exchange_order_id,
    fill.trade_id,
  ]
    .join('\n')
    .toLowerCase();
}
