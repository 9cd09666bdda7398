import type { Order } from '#client';
import { askToCancel, askToSettle } from '../actions/order-actions.js';
import { exact } from '../format/amount.js';
import { plural, words } from '../format/text.js';
import { duration, fullTime } from '../format/time.js';
import { type Desk, useDesk } from '../state/desk.js';
import { isOpen, isUnknown, type OrderId, parentOf } from '../state/order-list.js';
import { usePolled } from '../state/polled.js';
import { Drawer } from '../ui/drawer.js';
import { AccountName, Foreign, Market, SideName, Status } from '../ui/labels.js';
import { Facts } from '../ui/panel.js';
import { classes, type View } from '../ui/view.js';
import { averageOf } from './order-columns.js';
import { Children, Fills, Timeline } from './order-history.js';

const POLL_MS = 5_000;

export function OrderDetail({ id }: { id: OrderId }): View {
  const desk = useDesk();
  void desk.frame.value;
  const held = desk.orders.get(id);
  const read = (): Promise<Order> => (held ? Promise.resolve(held) : desk.client.rest.getOrder(id));
  const stored = usePolled(read, POLL_MS, held === undefined);
  const order = held ?? stored.latest.value;
  return (
    <Drawer title="Order" exchangeId={id.exchange_id}>
      {order ? (
        <>
          <div class={classes('detail', !desk.isCurrent(id.exchange_id) && 'stale')}>
            <Headline order={order} />
            <Facts facts={[...termsOf(desk, order), ...strategyOf(order), ...idsOf(desk, order)]} />
            <Children order={order} />
            <Timeline order={order} />
            <Fills order={order} />
          </div>
          {isOpen(order) && desk.may('trade') && (
            <footer>
              {order.outcome_unknown && desk.may('admin') && (
                <button onClick={() => askToSettle(desk, order)}>Settle by hand</button>
              )}
              <button class="danger" onClick={() => askToCancel(desk, order)}>
                Cancel order
              </button>
            </footer>
          )}
        </>
      ) : (
        <p class="empty">
          <Foreign text={stored.problem.value ?? 'Loading…'} />
        </p>
      )}
    </Drawer>
  );
}

function Headline({ order }: { order: Order }): View {
  return (
    <>
      <p class="headline">
        <span>
          <SideName side={order.side} /> {exact(order.amount_order)}{' '}
          <Market id={order.symbol_id_coinapi} />
        </span>
        <Status of={order} />
      </p>
      {isUnknown(order) && (
        <p class="callout bad">
          The venue has not said whether it has this order. It counts as exposure, is never sent
          again, and is looked for until the venue’s records settle it.
        </p>
      )}
      {order.error_message && (
        <p class="callout warn">
          <Foreign text={order.error_message} />
        </p>
      )}
    </>
  );
}

type Fact = readonly [name: string, value: View];

function termsOf(desk: Desk, order: Order): Fact[] {
  const tick = desk.symbolOf(order.exchange_id, order.symbol_id_coinapi)?.price_precision;
  const { price, pending_amend: amend, expire_time, position_side } = order;
  return [
    ['Account', <AccountName id={order.exchange_id} />],
    ['Type', words(order.order_type)],
    ['Price', price !== '0' && price && exact(price, tick)],
    ['Amending to', amend && `${exact(amend.amount_order)} at ${exact(amend.price, tick)}`],
    ['Filled', `${exact(order.amount_filled)} of ${exact(order.amount_order)}`],
    ['Average price', order.amount_filled !== '0' && averageOf(order, tick)],
    ['Time in force', words(order.time_in_force)],
    ['Expires', expire_time && fullTime(expire_time)],
    ['Instructions', order.exec_inst.map(words).join(', ')],
    ['Position side', position_side && words(position_side)],
    ['Origin', order.origin !== 'API' && words(order.origin)],
    ['Refusal', order.reject_code && <code>{order.reject_code}</code>],
  ];
}

function strategyOf(order: Order): Fact[] {
  const amount = (value: string | undefined): View => value && exact(value);
  const { duration_ms, slices = 0 } = order;
  return [
    ['Take profit', amount(order.take_profit_price)],
    ['Stop', order.stop_price && exact(order.stop_price) + (order.triggered ? ', triggered' : '')],
    ['Trail', amount(order.trail_amount)],
    ['Trail fraction', amount(order.trail_fraction)],
    ['Schedule', duration_ms && `${plural(slices, 'slice')} over ${duration(duration_ms)}`],
    ['Shown at a time', amount(order.display_amount)],
    ['Routed to', order.exchange_ids?.join(', ')],
    ['Max slippage', amount(order.max_slippage)],
  ];
}

function idsOf({ screen }: Desk, order: Order): Fact[] {
  const id = (text: string | undefined): View => text && <Foreign text={text} isId />;
  const parent = parentOf(order);
  return [
    ['Client order id', id(order.client_order_id)],
    ['Id given to venue', !order.children && id(order.client_order_id_format_exchange)],
    ['Venue’s order id', id(order.exchange_order_id)],
    ['Key', id(order.key_id)],
    [
      'Parent',
      parent && (
        <button class="link" onClick={() => screen.showOrder(parent)}>
          {id(parent.client_order_id)}
        </button>
      ),
    ],
  ];
}
