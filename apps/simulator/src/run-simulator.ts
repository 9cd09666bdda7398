import { stringify } from 'yaml';
import type { SimulatorOptions } from './api/options.schema.js';
import type { Simulator } from './api/simulator.js';
import { startSimulator } from './start-simulator.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The `oems simulate` command. Resolves once a signal has stopped the simulator. */
export async function runSimulator(venueId: string, options: SimulatorOptions): Promise<void> {
  const simulator = await startSimulator(venueId, options);
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
    process.stdout.write(introduce(venueId, simulator));
  });
  await simulator.close();
}

function introduce(venueId: string, simulator: Simulator): string {
  const sample = JSON.stringify({ market: 'SPOT_BTC_USDT', price: '49000' });
  return [
    `The ${venueId} simulator listens on ${simulator.restUrl}. Ctrl+C stops it.\n`,
    'To trade on it, put this in the file that OEMS_CONFIG names:\n',
    stringify({ accounts: [simulator.accountConfig(venueId.toUpperCase())] }),
    'To move the price:\n',
    `  curl ${simulator.restUrl}/control/set-price -d '${sample}'\n`,
  ].join('\n');
}
