import { useRef, useState } from 'preact/hooks';
import { type Order, OemsError } from '#client';
import { describe } from '../actions/order-actions.js';
import { perform } from '../actions/perform.js';
import { exact } from '../format/amount.js';
import { words } from '../format/text.js';
import { type Desk, useDesk } from '../state/desk.js';
import { Drawer } from '../ui/drawer.js';
import { Foreign } from '../ui/labels.js';
import type { View } from '../ui/view.js';
import { BLANK_TERMS, type Draft, orderOf, type TicketOrder } from './draft.js';
import { MarketFields, OptionFields, TermFields } from './ticket-fields.js';

export function Ticket(): View {
  const desk = useDesk();
  const [draft, setDraft] = useState(() => firstDraftOf(desk));
  const [problem, setProblem] = useState<string>();
  const { isSending, send } = useSender(desk, () => change({ amount: '' }));
  const change = (part: Partial<Draft>): void => {
    setDraft((before) => ({ ...before, ...part }));
    setProblem(undefined);
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const order = orderOf(draft);
    if ('problem' in order) setProblem(order.problem);
    else if (desk.isLive(draft.exchangeId)) askToSend(desk, order, send);
    else perform(desk, 'Order', send(order));
  };
  const isConnected = desk.link.value === 'connected';
  return (
    <Drawer title="New order" exchangeId={draft.exchangeId}>
      <form class="form" autocomplete="off" onSubmit={submit}>
        <MarketFields draft={draft} change={change} />
        <TermFields draft={draft} change={change} />
        <OptionFields draft={draft} change={change} />
        {problem && (
          <p class="callout bad" role="alert">
            {problem}
          </p>
        )}
        <button class={`send ${draft.side.toLowerCase()}`} disabled={isSending || !isConnected}>
          {isSending ? 'Sending…' : `${words(draft.side)} on ${draft.exchangeId}`}
        </button>
      </form>
    </Drawer>
  );
}

type Send = (order: TicketOrder) => Promise<string | undefined>;

/** An order whose outcome was not heard keeps its id, so that sending it again cannot double it. */
function useSender({ client }: Desk, onPlaced: () => void): { isSending: boolean; send: Send } {
  const [isSending, setSending] = useState(false);
  const unsettled = useRef<{ terms: string; id: string }>(undefined);
  const send: Send = async (order) => {
    const terms = JSON.stringify(order);
    const id = unsettled.current?.terms === terms ? unsettled.current.id : newOrderId();
    unsettled.current = { terms, id };
    setSending(true);
    try {
      const report = await client.place({ ...order, client_order_id: id });
      unsettled.current = undefined;
      onPlaced();
      return `${outcomeOf(report)}: ${describe(report)}`;
    } catch (error) {
      if (error instanceof OemsError && !error.outcome_unknown) unsettled.current = undefined;
      throw error;
    } finally {
      setSending(false);
    }
  };
  return { isSending, send };
}

function askToSend({ screen }: Desk, order: TicketOrder, send: Send): void {
  const options = [order.time_in_force, order.position_side, order.exec_inst];
  screen.ask({
    title: 'Send this order?',
    verb: 'Send order',
    exchangeIds: [order.exchange_id],
    body: (
      <p class="summary">
        <Foreign text={describe(order)} />
        <span class="muted">
          {options
            .flat()
            .flatMap((name) => (name ? words(name) : []))
            .join(' · ')}
        </span>
      </p>
    ),
    act: () => send(order),
  });
}

function outcomeOf({ status, amount_filled }: Order): string {
  if (status === 'CANCELED') return `Ended with ${exact(amount_filled)} filled`;
  return status === 'FILLED' ? 'Filled' : 'Placed';
}

/** A live account is never the default, unless it is the one in scope or there is no other. */
function firstDraftOf(desk: Desk): Draft {
  const ids = desk.accounts.value.map((account) => account.exchangeId);
  return {
    ...BLANK_TERMS,
    exchangeId: desk.screen.scope.value ?? ids.find((id) => !desk.isLive(id)) ?? ids[0] ?? '',
    symbolId: '',
    side: 'BUY',
    type: 'LIMIT',
    timeInForce: 'GOOD_TILL_CANCEL',
    isPostOnly: false,
  };
}

function newOrderId(): string {
  const [random = 0n] = crypto.getRandomValues(new BigUint64Array(1));
  return `console-${random.toString(36)}`;
}
