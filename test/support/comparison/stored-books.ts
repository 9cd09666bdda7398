import { pooledQuery } from '../postgres.js';

const OWN = 'WHERE exchange_id = $1';
const TABLES = {
  orders: `SELECT document FROM orders ${OWN}`,
  events: `
    SELECT jsonb_build_object('seq', seq, 'clientOrderId', client_order_id,
      'status', document->'status', 'filled', document->'filled', 'fillCount', document->'fillCount')
    FROM order_events ${OWN} ORDER BY seq`,
  fills: `
    SELECT jsonb_build_object('symbolId', symbol_id, 'venueOrderId', venue_order_id,
      'tradeId', trade_id, 'side', side, 'price', price::text, 'amount', amount::text,
      'fee', fee::text, 'feeAsset', fee_asset, 'liquidity', liquidity)
    FROM fills ${OWN}`,
  balances: `SELECT document FROM balances ${OWN}`,
  positions: `SELECT document FROM positions ${OWN}`,
  expectations: `SELECT document FROM expectations ${OWN}`,
  breaks: `
    SELECT jsonb_build_object('kind', kind, 'subject', subject, 'ours', ours, 'theirs', theirs)
    FROM breaks ${OWN} ORDER BY id`,
};

export type StoredBooks = Record<keyof typeof TABLES, Record<string, never>[]>;

/** An account's rows at one instant, read without the product's own store code. */
export async function readStoredBooks(url: string, exchangeId: string): Promise<StoredBooks> {
  const columns = Object.entries(TABLES).map(([name, sql]) => `ARRAY(${sql}) AS ${name}`);
  const [books] = await pooledQuery(url, `SELECT ${columns.join(', ')}`, [exchangeId]);
  return books;
}
