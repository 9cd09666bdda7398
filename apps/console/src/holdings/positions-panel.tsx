import Big from 'big.js';
import type { Account, Position, SymbolInfo } from '#client';
import { exact, placesOf, rounded } from '../format/amount.js';
import { useDesk } from '../state/desk.js';
import { AccountName, Aligned, Market, Profit, rowClassOf, SideName } from '../ui/labels.js';
import { Empty, Panel } from '../ui/panel.js';
import { type Column, Table } from '../ui/table.js';
import type { View } from '../ui/view.js';

interface Row extends Position {
  readonly key: string;
  readonly exchangeId: string;
  readonly symbol?: SymbolInfo;
}

const COLUMNS: readonly Column<Row>[] = [
  { title: 'Account', from: 'small', cell: (row) => <AccountName id={row.exchangeId} isBrief /> },
  { title: 'Market', cell: (row) => <Market id={row.symbol_id_coinapi} /> },
  {
    title: 'Side',
    width: 54,
    cell: ({ side }) => <SideName side={side}>{side === 'BUY' ? 'Long' : 'Short'}</SideName>,
  },
  {
    title: 'Size',
    isNumber: true,
    cell: ({ quantity, symbol }) => (
      <>
        <Aligned amount={quantity} /> <small class="unit">{symbol && unitOf(symbol)}</small>
      </>
    ),
  },
  {
    title: 'Entry',
    isNumber: true,
    from: 'small',
    cell: (row) => priceOf(row, row.avg_entry_price),
  },
  {
    title: 'Liquidation',
    isNumber: true,
    from: 'medium',
    cell: (row) => priceOf(row, row.liquidation_price),
  },
  {
    title: 'Leverage',
    width: 90,
    isNumber: true,
    from: 'medium',
    cell: ({ leverage }) => (leverage ? `${exact(leverage)}×` : '–'),
  },
  {
    title: 'Unrealised PnL',
    isNumber: true,
    cell: (row) => <Profit amount={row.unrealized_pnl} asset={settledIn(row)} />,
  },
];

export function PositionsPanel(): View {
  const desk = useDesk();
  return (
    <Panel title="Positions">
      <Table
        label="Positions"
        columns={COLUMNS}
        rows={rowsOf(desk.books())}
        keyOf={(row) => row.key}
        classOf={(row) => rowClassOf(desk, row.exchangeId)}
        empty={<Empty title="No open positions">Spot holdings are among the balances.</Empty>}
      />
    </Panel>
  );
}

/** By asset, since no rate between them is to be trusted here. */
export function profitsOf(accounts: readonly Account[]): [asset: string, amount: Big][] {
  const totals = new Map<string, Big>();
  for (const row of rowsOf(accounts)) {
    if (row.unrealized_pnl === undefined) continue;
    const asset = settledIn(row);
    totals.set(asset, new Big(row.unrealized_pnl).plus(totals.get(asset) ?? 0));
  }
  return [...totals];
}

function unitOf(symbol: SymbolInfo): string {
  return symbol.size_unit === 'BASE' ? symbol.asset_id_base_coinapi : 'cont.';
}

function rowsOf(accounts: readonly Account[]): Row[] {
  return accounts.flatMap(({ exchangeId, positions, symbols }) =>
    [...positions].map(([key, position]) => ({
      ...position,
      key: `${exchangeId} ${key}`,
      exchangeId,
      symbol: symbols.get(position.symbol_id_coinapi),
    })),
  );
}

function settledIn({ symbol }: Row): string {
  return symbol?.settle_asset ?? symbol?.asset_id_quote_coinapi ?? '';
}

function priceOf({ symbol }: Row, price: string | undefined): string {
  return symbol ? rounded(price, Math.max(2, placesOf(symbol.price_precision))) : exact(price);
}
