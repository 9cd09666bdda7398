import net from 'node:net';
import path from 'node:path';
import { type VenueDefinition, VENUES, withBaseFolder } from '#venues';
import { UserError } from '../user-error.js';
import { readAccounts } from './accounts.js';
import { ConfigChecker } from './config-checker.js';
import { ConfigDocument } from './config-document.js';
import { authSetting, mapSchema, settingsSchema } from './config-file.schema.js';
import { readConfigText } from './config-text.js';
import type { Config } from './config.js';
import { describeMistakes, type Mistake } from './mistake.js';
import { riskSchema } from './risk.schema.js';
import type { Environment } from './substitution.js';
import { readVariables, type Variables } from './variables.js';

const SET_BY_VARIABLE = {
  host: 'OEMS_HOST',
  port: 'OEMS_PORT',
  data_dir: 'OEMS_DATA_DIR',
  log_level: 'OEMS_LOG_LEVEL',
  admin_key: 'OEMS_ADMIN_KEY',
  database_url: 'DATABASE_URL',
  redis_url: 'REDIS_URL',
};

interface FileReading {
  readonly mistakes: readonly Mistake[];
  readonly values?: Omit<Config, keyof Variables['values'] | 'auth'>;
  /** `default` if the file does not say. Unset if the file is too broken to tell. */
  readonly auth?: Config['auth'] | 'default';
}

/** Throws one `UserError` that lists every mistake in the variables and the file. */
export function loadConfig(
  environment: Environment,
  venues: readonly VenueDefinition[] = VENUES,
): Config {
  const { configFile, values, mistakes: variableMistakes } = readVariables(environment);
  const text = configFile === undefined ? '{}' : readConfigText(configFile);
  const file: FileReading =
    typeof text === 'string'
      ? withBaseFolder(path.dirname(configFile ?? '.'), () =>
          readFile(new ConfigDocument(text, environment), venues),
        )
      : { mistakes: [text] };

  const mistakes = [
    ...variableMistakes,
    ...(values.adminKey === undefined ? mistakesWithoutKey(values.host, file.auth) : []),
    ...describeMistakes(configFile ?? 'the built-in config', file.mistakes),
  ];
  if (mistakes.length > 0 || file.values === undefined) {
    const count = mistakes.length === 1 ? 'a mistake' : 'mistakes';
    throw new UserError([`The configuration has ${count}:`, ...mistakes].join('\n  '));
  }
  const keyless = file.auth === 'none' ? 'none' : 'loopback';
  return { ...values, ...file.values, auth: values.adminKey === undefined ? keyless : 'key' };
}

function readFile(document: ConfigDocument, venues: readonly VenueDefinition[]): FileReading {
  if (document.value === undefined) {
    const empty = { path: [], cause: 'is empty; list your accounts in it, or unset OEMS_CONFIG' };
    return { mistakes: document.mistakes.length > 0 ? document.mistakes : [empty] };
  }
  const checker = new ConfigChecker(document);
  const keys = checker.check(mapSchema, document.value, []);
  if (keys === undefined) return { mistakes: checker.mistakes };

  for (const [key, variable] of Object.entries(SET_BY_VARIABLE)) {
    if (key in keys) checker.refuse([key], `is set by the variable ${variable}, not in this file`);
  }
  const { accounts: listed, auth: written, risk, ...rest } = keys;
  const settings = checker.check(settingsSchema, rest, [], ['accounts', 'auth', 'risk']);
  const auth = written === undefined ? 'default' : checker.check(authSetting, written, ['auth']);
  const accounts = readAccounts(checker, listed, venues, checker.check(riskSchema, risk, ['risk']));
  return { mistakes: checker.mistakes, auth, values: settings && { ...settings, accounts } };
}

function mistakesWithoutKey(host: string, auth: FileReading['auth']): string[] {
  if (auth === 'key') return ['OEMS_ADMIN_KEY: is needed, as the config file says "auth: key"'];
  if (auth === undefined || auth === 'none' || isLoopback(host)) return [];
  return [
    `OEMS_HOST: ${host} lets other machines place orders. Set OEMS_ADMIN_KEY, ` +
      'or put "auth: none" in the config file if the network keeps strangers out',
  ];
}

function isLoopback(host: string): boolean {
  const loopback = new net.BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || loopback.check(host, net.isIPv6(host) ? 'ipv6' : 'ipv4');
}
