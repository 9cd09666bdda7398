import { getOrCreate } from './get-or-create.js';

/**
 * One value per host for the whole process, for limits that a venue counts by IP address. It
 * outlives the accounts that use it, so that reloading an account does not forget a ban.
 */
export function perHost<Value>(create: () => Value): (url: string) => Value {
  const values = new Map<string, Value>();
  return (url) => getOrCreate(values, new URL(url).host, create);
}
