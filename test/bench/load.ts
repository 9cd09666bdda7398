import { setTimeout as sleep } from 'node:timers/promises';
import { cpuMicros, type Sides } from './rig/usage.js';
import type { Settings } from './settings.js';
import { medianOf } from './statistics.js';
import type { Trader } from './traders/trader.js';

type Action = () => Promise<unknown>;

export async function timeMs(action: Action): Promise<number> {
  const startedAtMs = performance.now();
  await action();
  return performance.now() - startedAtMs;
}

/** One at a time. Returns each latency. */
export async function serial(count: number, action: Action): Promise<number[]> {
  const latenciesMs = [];
  while (latenciesMs.length < count) latenciesMs.push(await timeMs(action));
  return latenciesMs;
}

/** Latency counts from when each was due, so a stall is charged to all that it held up. */
export async function paced(count: number, perSecond: number, action: Action) {
  const latenciesMs: number[] = [];
  const sendDelaysMs: number[] = [];
  const sent = [];
  const startedAtMs = performance.now();
  let failure: Error | undefined;
  for (let index = 0; index < count && failure === undefined; index++) {
    const dueAtMs = startedAtMs + (index * 1000) / perSecond;
    while (performance.now() < dueAtMs) await sleep(dueAtMs - performance.now());
    sendDelaysMs.push(performance.now() - dueAtMs);
    const record = () => latenciesMs.push(performance.now() - dueAtMs);
    sent.push(action().then(record, (error) => (failure ??= error)));
  }
  await Promise.all(sent);
  if (failure) throw failure;
  return { latenciesMs, sendDelaysMs };
}

export async function flood(count: number, inFlight: number, action: Action): Promise<void> {
  let left = count;
  const lane = async () => {
    while (left-- > 0) await action();
  };
  await Promise.all(Array.from({ length: inFlight }, lane));
}

/** Lets `phase` place orders, then cancels them, so that each phase finds the same books. */
export async function thenCancel<Result>(
  trader: Trader,
  phase: (place: Action) => Promise<Result>,
): Promise<Result> {
  const ids: string[] = [];
  const result = await phase(async () => ids.push(await trader.place()));
  await flood(ids.length, 256, () => trader.cancel(ids.pop()));
  return result;
}

export async function placeAndCancel(trader: Trader): Promise<void> {
  await trader.cancel(await trader.place());
}

export async function warmUp(trader: Trader, settings: Settings): Promise<void> {
  for (let round = 0; round < settings.warmUpRounds; round++) {
    await thenCancel(trader, (place) => flood(settings.warmUpOrders, settings.inFlight, place));
    await measureLatency(trader, settings);
  }
}

export function measureLatency(trader: Trader, settings: Settings): Promise<number[]> {
  return thenCancel(trader, (place) => serial(settings.serialOrders, place));
}

export function measureThroughput(trader: Trader, sides: Sides, settings: Settings) {
  const { floodOrders, inFlight } = settings;
  return thenCancel(trader, async (place) => {
    const spent = cpuMicros(sides);
    const elapsedMs = await timeMs(() => flood(floodOrders, inFlight, place));
    return { perSecond: (floodOrders * 1000) / elapsedMs, cpu: spent(floodOrders) };
  });
}

export function throughputFigures(
  rounds: Awaited<ReturnType<typeof measureThroughput>>[],
): Record<string, number> {
  const rates = rounds.map(({ perSecond }) => perSecond);

  return {
    'Orders a second': medianOf(rounds, ({ perSecond }) => perSecond),
    '  slowest round': Math.min(...rates),
    '  fastest round': Math.max(...rates),
    ...cpuFigures('CPU an order', rounds),
  };
}

export function cpuFigures(
  label: string,
  rounds: { cpu: Record<string, number> }[],
): Record<string, number> {
  const sides = Object.keys(rounds[0].cpu);
  return Object.fromEntries(
    sides.map((side) => [`${label}: ${side}, µs`, medianOf(rounds, ({ cpu }) => cpu[side])]),
  );
}
