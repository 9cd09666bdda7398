import { setTimeout as sleep } from 'node:timers/promises';
import { type Evidence, findDifferences, gatherEvidence } from '../support/comparison/compare.js';
import { until } from '../support/until.js';
import type { VenueProfile } from '../support/venue-profiles.js';
import { Dice } from './dice.js';
import { planFaults, type Scene } from './faults.js';
import { Load } from './load.js';
import { ResumingBot } from './resuming-bot.js';
import { EXCHANGE_ID, Site } from './site.js';

const RECOVERY_TIMEOUT_MS = 120_000;
/** An order that was killed between its commit and its sending is given up on after a minute. */
const SETTLE_TIMEOUT_MS = 240_000;
const SETTLE_POLL_MS = 1_000;

interface ChaosOptions {
  readonly venue: VenueProfile;
  readonly kills: number;
  readonly seed: number;
  readonly onFault?: (name: string, number: number, total: number) => void;
}

export interface ChaosResult {
  /** In the order in which they struck. */
  readonly faults: string[];
  readonly counts: ReturnType<typeof countsOf>;
  readonly evidence: Evidence;
  /** Empty if the promise was kept. */
  readonly differences: string[];
}

/** Trades through one fault after another, heals, and compares the venue, the store and the bot. */
export async function runChaos(options: ChaosOptions): Promise<ChaosResult> {
  const { venue, kills, seed, onFault } = options;
  const dice = new Dice(seed);
  const plan = planFaults(kills, dice);
  const site = await Site.open(venue.id, seed);
  const bot = new ResumingBot(() => site.wsUrl, EXCHANGE_ID);
  const load = new Load(bot, site.simulator.control, venue.lots, new Dice(seed + 1));
  const scene = { site, bot, load, dice };
  try {
    await site.spawnDaemon().ready();
    await tradeAWhile(scene, 'the start');
    for (const [index, [name, strike]] of plan.entries()) {
      onFault?.(name, index + 1, plan.length);
      await strike(scene);
      await tradeAWhile(scene, name);
    }
    load.stop();
    site.simulator.control.clearFaults();
    const { evidence, differences } = await settle(scene);
    return {
      faults: plan.map(([name]) => name),
      counts: countsOf(evidence, bot),
      evidence,
      differences: [...(await site.findBreakdowns()), ...differences],
    };
  } finally {
    load.stop();
    bot.close();
    await site.close();
  }
}

/** The daemon has to take orders again after each fault, without any help. */
async function tradeAWhile({ site, bot, dice }: Scene, after: string): Promise<void> {
  const placed = () => site.simulator.control.stats().requestCounts.place;
  const wanted = placed() + dice.between(15, 40);
  const what = () => `trading to resume after ${after}:\n${site.daemon.output.slice(-3_000)}`;
  await until(() => bot.isLive && placed() >= wanted, what, RECOVERY_TIMEOUT_MS);
}

async function settle({ site, bot }: Scene) {
  const deadlineMs = performance.now() + SETTLE_TIMEOUT_MS;
  const { simulator, postgres } = site;
  const sources = { simulator, exchangeId: EXCHANGE_ID, databaseUrl: postgres.url, wire: bot.wire };
  const isMoving = (order) => order.outcome_unknown || order.expire_time;
  for (; ; await sleep(SETTLE_POLL_MS)) {
    const isOverdue = performance.now() > deadlineMs;
    const isBusy = bot.unanswered.size > 0 || [...bot.openOrders.values()].some(isMoving);
    if (isBusy && !isOverdue) continue;
    const evidence = await gatherEvidence(sources);
    const unanswered = [...bot.unanswered.values()].map(({ frame }) => `no answer to ${frame}`);
    const differences = [...unanswered, ...findDifferences(evidence)];
    if (differences.length === 0 || isOverdue) return { evidence, differences };
  }
}

function countsOf({ ledger, stored, wire }: Evidence, bot: ResumingBot) {
  const { orders, events, fills, breaks } = stored;
  const told = wire.received.map((frame) => JSON.parse(frame));
  const ordersWith = (isWanted) =>
    new Set(told.filter(isWanted).map((m) => m.client_order_id)).size;
  const hasExpired = ({ status, expireTimeMs, history }) =>
    status === 'CANCELED' && history.at(-1)[1] >= expireTimeMs;
  return {
    'requests sent': wire.sent.length,
    'requests sent again': bot.resendCount,
    'refusals while down or syncing': told.filter((m) => m.reject_code === 'ACCOUNT_NOT_LIVE')
      .length,
    'refusals while the store was down': told.filter((m) => m.reject_code === 'STORE_UNAVAILABLE')
      .length,
    'orders stored': orders.length,
    'orders at the venue': ledger.orders.length,
    'orders part filled': ordersWith((message) => message.status === 'PARTIALLY_FILLED'),
    'orders expired': orders.filter(hasExpired).length,
    'outcomes unknown': ordersWith((message) => message.outcome_unknown),
    'orders given up on': orders.filter((order) => order.isAbandoned).length,
    'fills at the venue': ledger.fills.length,
    'fills stored': fills.length,
    'order updates': events.length,
    breaks: breaks.length,
  };
}
