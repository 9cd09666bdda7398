import Big from 'big.js';
import { useEffect, useMemo } from 'preact/hooks';
import type { SymbolInfo } from '#client';
import { exact, isTypedAmount, money } from '../format/amount.js';
import { marketName, words } from '../format/text.js';
import { useDesk } from '../state/desk.js';
import { Choice } from '../ui/choice.js';
import { Facts } from '../ui/panel.js';
import type { View } from '../ui/view.js';
import { BLANK_TERMS, type Draft, TIMES_IN_FORCE } from './draft.js';

interface Props {
  readonly draft: Draft;
  readonly change: (part: Partial<Draft>) => void;
}

export function MarketFields({ draft, change }: Props): View {
  const desk = useDesk();
  const accounts = desk.accounts.value;
  // A venue can have thousands, which need not be drawn again at each key stroke.
  const markets = useMemo(
    () =>
      [...(desk.client.accounts.get(draft.exchangeId)?.symbols.values() ?? [])]
        .filter((symbol) => symbol.is_trading)
        .map(({ symbol_id_coinapi: id }) => [marketName(id), id] as const)
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([name, id]) => <option value={id}>{name}</option>),
    [accounts, draft.exchangeId],
  );
  return (
    <>
      <label>
        Account
        <select
          value={draft.exchangeId}
          onChange={({ currentTarget: { value } }) =>
            change({ ...BLANK_TERMS, exchangeId: value, symbolId: '' })
          }
        >
          <option value="" hidden />
          {accounts.map(({ exchangeId: id }) => (
            <option value={id}>{`${id} (${desk.environmentOf(id)})`}</option>
          ))}
        </select>
      </label>
      <label>
        Market
        <select
          value={draft.symbolId}
          onChange={({ currentTarget: { value } }) => change({ ...BLANK_TERMS, symbolId: value })}
        >
          <option value="">Choose…</option>
          {markets}
        </select>
      </label>
      <Touch draft={draft} change={change} />
    </>
  );
}

/** The best bid and ask. Either one can be taken as the price. */
function Touch({ draft: { exchangeId, symbolId }, change }: Props): View {
  const desk = useDesk();
  void desk.frame.value;
  const symbol = desk.symbolOf(exchangeId, symbolId);
  useEffect(
    () =>
      symbol &&
      desk.client.subscribeQuotes({ exchange_id: exchangeId, symbol_id_coinapi: symbolId }),
    [exchangeId, symbolId, symbol === undefined],
  );
  const quotes = desk.isCurrent(exchangeId) ? desk.client.account(exchangeId).quotes : undefined;
  const quote = quotes?.get(symbolId);
  return (
    <div class="halves touch">
      {Object.entries({ Bid: quote?.bid_px, Ask: quote?.ask_px }).map(([name, price]) => (
        <button type="button" disabled={!price} onClick={() => change({ price })}>
          <small>{name}</small> {exact(price, symbol?.price_precision)}
        </button>
      ))}
    </div>
  );
}

export function TermFields({ draft, change }: Props): View {
  const symbol = useDesk().symbolOf(draft.exchangeId, draft.symbolId);
  const isLimit = draft.type === 'LIMIT';
  return (
    <>
      <div class="halves">
        <Choice
          label="Side"
          options={{ BUY: 'Buy', SELL: 'Sell' }}
          value={draft.side}
          onChange={(side) => change({ side })}
        />
        <Choice
          label="Type"
          options={{ LIMIT: 'Limit', MARKET: 'Market' }}
          value={draft.type}
          onChange={(type) => change({ type })}
        />
      </div>
      <div class="halves">
        <label>
          Price{symbol && ` in ${symbol.asset_id_quote_coinapi}`}
          <input
            inputMode="decimal"
            disabled={!isLimit}
            placeholder={isLimit ? symbol && `tick ${symbol.price_precision}` : 'at market'}
            value={isLimit ? draft.price : ''}
            onInput={(event) => change({ price: event.currentTarget.value })}
          />
        </label>
        <label>
          Amount
          {symbol &&
            ` in ${symbol.size_unit === 'BASE' ? symbol.asset_id_base_coinapi : 'contracts'}`}
          <input
            inputMode="decimal"
            placeholder={symbol && `step ${symbol.size_precision}`}
            value={draft.amount}
            onInput={(event) => change({ amount: event.currentTarget.value })}
          />
        </label>
      </div>
      {symbol && <Facts facts={factsOf(draft, symbol)} />}
    </>
  );
}

export function OptionFields({ draft, change }: Props): View {
  const symbol = useDesk().symbolOf(draft.exchangeId, draft.symbolId);
  const isLimit = draft.type === 'LIMIT';
  const holdsPosition = symbol !== undefined && (symbol.symbol_type !== 'SPOT' || symbol.is_margin);
  const check = (label: string, field: 'isPostOnly' | 'isReduceOnly'): View => (
    <label class="check">
      <input
        type="checkbox"
        checked={draft[field]}
        onChange={(event) => change({ [field]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
  return (
    <>
      {isLimit && (
        <label>
          Time in force
          <select
            value={draft.timeInForce}
            onChange={(event) =>
              change({ timeInForce: event.currentTarget.value as Draft['timeInForce'] })
            }
          >
            {TIMES_IN_FORCE.map((name) => (
              <option value={name}>{words(name)}</option>
            ))}
          </select>
        </label>
      )}
      {holdsPosition && (
        <Choice
          label="Position side"
          options={{ BOTH: 'One-way', LONG: 'Hedge long', SHORT: 'Hedge short' }}
          value={draft.positionSide}
          onChange={(positionSide) => change({ positionSide })}
        />
      )}
      <div class="halves">
        {isLimit && check('Post only', 'isPostOnly')}
        {holdsPosition && check('Reduce only', 'isReduceOnly')}
      </div>
    </>
  );
}

function factsOf(draft: Draft, symbol: SymbolInfo): [string, View][] {
  const [price, amount] = [draft.price.trim(), draft.amount.trim()];
  const quote = symbol.asset_id_quote_coinapi;
  const isContract = symbol.size_unit === 'CONTRACT';
  const isPriced = draft.type === 'LIMIT' && isTypedAmount(price) && isTypedAmount(amount);
  const size = isPriced ? new Big(amount).times(isContract ? symbol.contract_size : 1) : undefined;
  const value = symbol.is_inverse ? size : size?.times(price);
  return [
    ['One contract', isContract && `${exact(symbol.contract_size)} ${symbol.contract_size_asset}`],
    ['Order value', `${money(value, quote)} ${quote}`],
  ];
}
