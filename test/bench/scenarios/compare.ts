import * as load from '../load.js';
import { above, atLeast, atMost, latencyFigures, printFigures, type Verdict } from '../report.js';
import { INSPECTED, profile } from '../rig/inspector.js';
import type { Rig } from '../rig/rig.js';
import { cpuMicros } from '../rig/usage.js';
import type { Settings } from '../settings.js';
import { interleave, median } from '../statistics.js';
import { type Contestant, CONTESTANTS } from '../traders/contestants.js';

const P50 = 'One at a time: p50, ms';
const RATE = 'Orders a second';

type Figures = Record<string, number>;

export async function compare(rig: Rig, settings: Settings): Promise<Verdict[]> {
  const field: (Contestant & { name: string })[] = [];
  for (const [name, enter] of Object.entries(CONTESTANTS)) {
    if (settings.only && !settings.only.includes(name)) continue;
    const contestant = await enter(rig, settings.profile ? INSPECTED : {});
    if (contestant) field.push({ ...contestant, name });
  }
  console.log(`Request to NEW; medians of ${settings.rounds} interleaved round(s).`);
  console.log(`Throughput, and the CPU below it, are with ${settings.inFlight} in flight.`);
  console.log('ccxt is createOrderWs, then New from watchOrders; its CPU is under "bot".');
  console.log('"server" is the relay, the daemon, or both replicas and Redis.');

  for (const { trader } of field) await load.warmUp(trader, settings);
  const phases = [
    await oneAtATime(rig, field, settings),
    await atFixedRate(field, settings),
    await atFullSpeed(rig, field, settings),
  ];
  for (const { verify } of field) await verify?.();
  const columns: Record<string, Figures> = Object.fromEntries(
    field.map(({ name }, index) => [name, Object.assign({}, ...phases.map((each) => each[index]))]),
  );
  if (columns.floor) for (const figures of Object.values(columns)) relate(figures, columns.floor);
  printFigures(columns);

  for (const { name, trader, daemon } of settings.profile ? field : []) {
    if (daemon === undefined) continue;
    await load.thenCancel(trader, (place) =>
      profile(daemon, name, () => load.flood(3 * settings.floodOrders, settings.inFlight, place)),
    );
  }
  return judge(columns);
}

async function oneAtATime(rig: Rig, field: Contestant[], settings: Settings): Promise<Figures[]> {
  const { rounds, serialOrders, ordersPerTurn } = settings;
  const turnCount = (rounds * serialOrders) / ordersPerTurn;
  const turns = await interleave(field, turnCount, ({ trader, serverPids }) =>
    load.thenCancel(trader, async (place) => {
      const spent = cpuMicros(rig.sides(serverPids));
      const latenciesMs = await load.serial(ordersPerTurn, place);
      return { latenciesMs, cpu: spent(ordersPerTurn) };
    }),
  );
  return turns.map((own) => ({
    ...latencyFigures(
      'One at a time',
      own.flatMap((turn) => turn.latenciesMs),
    ),
    ...load.cpuFigures('  its CPU', own),
  }));
}

async function atFixedRate(field: Contestant[], settings: Settings): Promise<Figures[]> {
  const { pacedOrders, pacedPerSecond } = settings;
  const rounds = await interleave(field, settings.rounds, ({ trader }) =>
    load.thenCancel(trader, (place) => load.paced(pacedOrders, pacedPerSecond, place)),
  );
  return rounds.map((own) => ({
    ...latencyFigures(
      `${pacedPerSecond} a second`,
      own.flatMap((round) => round.latenciesMs),
    ),
    "  of which the bot's timer: p50, ms": median(own.flatMap((round) => round.sendDelaysMs)),
  }));
}

async function atFullSpeed(rig: Rig, field: Contestant[], settings: Settings): Promise<Figures[]> {
  const rounds = await interleave(field, settings.rounds, ({ trader, serverPids }) =>
    load.measureThroughput(trader, rig.sides(serverPids), settings),
  );
  return rounds.map(load.throughputFigures);
}

function relate(figures: Figures, floor: Figures): void {
  figures['Times the floor: p50'] = figures[P50] / floor[P50];
  figures['Times the floor: throughput'] = figures[RATE] / floor[RATE];
}

function judge({ daemon, floor, ccxt }: Record<string, Figures>): Verdict[] {
  if (daemon === undefined) return [];
  return [
    floor && atMost('p50 latency against the floor', daemon[P50] / floor[P50], 1.3),
    floor && atLeast('Throughput against the floor', daemon[RATE] / floor[RATE], 0.6),
    ccxt && above('Throughput against ccxt', daemon[RATE] / ccxt[RATE], 1),
  ].filter(Boolean);
}
