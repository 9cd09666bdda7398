import * as load from '../load.js';
import { atMost, format, latencyFigures, printFigures, under, type Verdict } from '../report.js';
import { botUrl, PAPER_ACCOUNT } from '../rig/daemon-config.js';
import { Desk } from '../rig/desk.js';
import { INSPECTED, profile } from '../rig/inspector.js';
import type { Rig } from '../rig/rig.js';
import type { Sidecar } from '../rig/sidecar.js';
import { peakResidentMib, residentMib } from '../rig/usage.js';
import type { Settings } from '../settings.js';
import { interleave, medianOf, percentile } from '../statistics.js';

const COST = 'CPU an order: server and Postgres, µs';
const STALL = 'During a snapshot: slowest ping, ms';
const PEAK = 'Peak resident memory, MiB';
const READY = 'Restart to ready, s';

/**
 * One size after the other: the reconciler of a large book would disturb a small one beside it. On
 * the paper venue, since no real one holds this many, and listing them would measure the simulator.
 */
export async function openOrders(rig: Rig, settings: Settings): Promise<Verdict[]> {
  const audience = rig.sidecar('audience');
  const [few, many] = settings.openOrders;
  const small = await measureWith(few, rig, audience, settings);
  const large = await measureWith(many, rig, audience, settings);
  printFigures({ [few]: small, [many]: large }, [`${many}`, `${few}`]);
  const what = `${format(many)} open orders`;
  return [
    atMost(`${what}, CPU an order against ${few}`, large[COST] / small[COST], 1.2),
    under(`${what}, peak memory`, large[PEAK], 1024, 'MiB'),
    atMost(`${what}, restart to ready`, large[READY], 10, 's'),
    under(`${what}, a snapshot stalls another bot`, large[STALL], 50, 'ms'),
  ];
}

async function measureWith(count: number, rig: Rig, audience: Sidecar, settings: Settings) {
  const desk = await Desk.open(
    rig,
    await rig.daemonOptions({ account: PAPER_ACCOUNT, env: settings.profile && INSPECTED }),
  );
  const { trader, daemon } = desk;
  console.log(`Placing ${count} orders`);
  await load.flood(count, settings.inFlight, () => trader.place());
  await load.warmUp(trader, settings);
  const resident = residentMib(daemon.pid);

  const [serialMs, floods, snapshots] = [[], [], []];
  for (let round = 0; round < settings.rounds; round++) {
    serialMs.push(...(await load.measureLatency(trader, settings)));
    floods.push(await load.measureThroughput(trader, rig.sides([daemon.pid]), settings));
    snapshots.push(await tradeThroughSnapshot(desk, audience));
  }
  const ordersMs = snapshots.flatMap((snapshot) => snapshot.ordersMs);
  const figures = {
    ...latencyFigures('One at a time', serialMs),
    ...load.throughputFigures(floods),
    [COST]: medianOf(floods, ({ cpu }) => cpu.server + cpu.Postgres),
    'Snapshot, ms': medianOf(snapshots, ({ elapsedMs }) => elapsedMs),
    [STALL]: percentile(
      snapshots.flatMap(({ pingsMs }) => pingsMs),
      1,
    ),
    ...latencyFigures('  orders', ordersMs),
    '  slowest order, ms': percentile(ordersMs, 1),
    '  slowest order with no snapshot, ms': percentile(serialMs, 1),
    'Resident memory, MiB': resident,
    [PEAK]: peakResidentMib(daemon.pid),
  };
  if (settings.profile) {
    const flood = (place) => load.flood(settings.floodOrders, settings.inFlight, place);
    await load.thenCancel(trader, (place) => profile(daemon, `open-${count}`, () => flood(place)));
  }

  const [restarts] = await interleave([desk], settings.rounds, async () => {
    const times = await desk.restart();
    figures[PEAK] = Math.max(figures[PEAK], peakResidentMib(desk.daemon.pid));
    return times;
  });
  await desk.stop();
  return {
    ...figures,
    [READY]: medianOf(restarts, ({ readySeconds }) => readySeconds),
    'Restart to live, s': medianOf(restarts, ({ liveSeconds }) => liveSeconds),
  };
}

/**
 * Places one order after another for as long as a second bot takes to get its snapshots. It also
 * pings, which tells a wait for the daemon from a wait for the disk.
 */
function tradeThroughSnapshot({ trader, daemon }: Desk, audience: Sidecar) {
  return load.thenCancel(trader, async (place) => {
    let hasJoined = false;
    const join = () => audience.call('join', botUrl(daemon), 1).finally(() => (hasJoined = true));
    const repeat = async (action) => {
      const timesMs: number[] = [];
      while (!hasJoined) timesMs.push(await load.timeMs(action));
      return timesMs;
    };
    const [elapsedMs, ordersMs, pingsMs] = await Promise.all([
      load.timeMs(join),
      repeat(place),
      repeat(() => trader.ping()),
    ]);
    await audience.call('leave');
    return { elapsedMs, ordersMs, pingsMs };
  });
}
