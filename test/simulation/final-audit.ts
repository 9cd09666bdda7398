import type { AccountFeed } from '#engine';
import { type Auditor, describe, isOpen, whole } from './auditor.js';
import type { FakeExchange } from './fake-exchange.js';
import type { FakeStore } from './fake-store.js';
import { childrenOf } from './parent-audit.js';
import type { World } from './world.js';

interface Ending {
  readonly world: World;
  readonly store: FakeStore;
  readonly exchange: FakeExchange;
  readonly auditor: Auditor;
  readonly feed: AccountFeed;
  readonly deposited: number;
}

/** Once faults have stopped and time has passed, our books must equal the venue's. */
export function auditEnding(ending: Ending): void {
  const { world, store, auditor, feed } = ending;
  world.check(feed.state === 'live', () => `the account ended ${feed.state}: ${feed.stateReason}`);
  world.check(auditor.seq === store.log.length, () => 'the bot was not told every update');
  auditor.onSnapshot(feed.snapshot());
  auditOrders(ending);
  auditParents(ending);
  auditHoldings(ending);
  auditBreaks(ending);
}

function auditOrders({ world, store, exchange, auditor }: Ending): void {
  const claimed = new Set();
  for (const order of store.orders.values()) {
    if (order.strategy) continue;
    const truth = auditor.truthOf(order);
    const filled = auditor.filledOf(order);
    const check = (holds, what) => world.check(holds, () => `${describe(order)} ${what}`);
    check(isOpen(order) === (truth?.state === 'OPEN'), `ended ${truth?.state} at the venue`);
    check(!isOpen(order) || order.status === (filled ? 'PARTIALLY_FILLED' : 'NEW'), 'is stuck');
    check(!isOpen(order) || !(order.expireTimeMs < world.nowMs), 'outlived its expiry');
    check(!isOpen(order) || !order.tiedToConnection, 'outlived its connection');
    check(!order.isOutcomeUnknown, 'is still unknown');
    check(!isOpen(order) || !order.amendment, 'is still being amended');
    for (const each of auditor.truthsOf(order)) {
      check(!claimed.has(each), 'is in our books twice');
      claimed.add(each);
    }
    if (isOpen(order) && truth) {
      const isSame =
        whole(order.amount) - filled === truth.amount - truth.filled &&
        whole(order.price) === truth.price;
      check(isSame, `rests as ${truth.amount} at ${truth.price}`);
    }
    const booked = order.fills.reduce((sum, fill) => sum + whole(fill.amount), 0);
    check(whole(order.filled) === filled && booked === filled, `lacks fills`);
  }
  for (const truth of exchange.orders) {
    const matters = truth.state === 'OPEN' || truth.filled > 0;
    world.check(!matters || claimed.has(truth), () => `${truth.symbolId} #${truth.id} was missed`);
  }
}

/** The bot has cancelled those that were still open. */
function auditParents({ world, store }: Ending): void {
  for (const parent of store.orders.values()) {
    if (!parent.strategy) continue;
    const children = childrenOf(store, parent.clientOrderId);
    const check = (holds, what) => world.check(holds, () => `${describe(parent)} ${what}`);
    check(!isOpen(parent) && !children.some(isOpen), 'or a child of it is still open');
    // An abandoned child that turns up is a break, and may have gone unheard by its parent.
    if (children.some((child) => child.isAbandoned && child.fills.length > 0)) continue;
    const entries = children.filter((child) => child.side === parent.side);
    const tradeIds = (orders) =>
      orders
        .flatMap((o) => o.fills.map((fill) => fill.tradeId))
        .sort()
        .join();
    check(tradeIds([parent]) === tradeIds(entries), "does not have its children's fills");
    check(parent.filled.eq(parent.booked) && parent.filled.lte(parent.amount), 'has a wrong total');
  }
}

function auditHoldings({ world, exchange, feed }: Ending): void {
  const { balances, positions } = feed.snapshot();
  const text = (rows) =>
    rows
      .map((row) => `${row.asset} ${row.total} ${row.locked}`)
      .sort()
      .join();
  const [ours, theirs] = [text(balances), text(exchange.balances())];
  world.check(ours === theirs, () => `balances are ${ours}, not ${theirs}`);
  const position = whole(positions[0]?.quantity ?? 0);
  world.check(
    position === exchange.position,
    () => `position ${position}, not ${exchange.position}`,
  );
}

/** Every unexplained difference is a break, and nothing else is. */
function auditBreaks({ world, store, auditor, deposited }: Ending): void {
  let unexplained = 0;
  for (const { kind, subject, ours, theirs } of store.breaks.values()) {
    world.count(`break ${kind}`);
    const isDeposit = kind === 'BALANCE' && subject === 'USD' && theirs - ours > 999;
    if (isDeposit) unexplained += Math.round(theirs - ours);
    const isReturn =
      kind === 'ORDER_RETURNED' && auditor.truthOf(store.orders.get(subject)).isTooLate;
    world.check(isDeposit || isReturn, () => `a false break: ${kind} ${subject} ${ours} ${theirs}`);
  }
  world.check(
    unexplained === deposited,
    () => `breaks of ${unexplained}, deposits of ${deposited}`,
  );
  for (const order of store.orders.values()) {
    if (order.strategy || order.status !== 'REJECTED' || order.fills.length === 0) continue;
    const hasBreak = [...store.breaks.values()].some(
      (each) => each.subject === order.clientOrderId,
    );
    world.check(hasBreak, () => `${describe(order)} came back without a break`);
  }
}
