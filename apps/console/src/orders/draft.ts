import type { Instruction, NewOrder, PositionSide, Side } from '#client';
import { isTypedAmount } from '../format/amount.js';

export const TIMES_IN_FORCE = ['GOOD_TILL_CANCEL', 'IMMEDIATE_OR_CANCEL', 'FILL_OR_KILL'] as const;

/** A ticket, as it was typed. */
export interface Draft {
  readonly exchangeId: string;
  readonly symbolId: string;
  readonly side: Side;
  readonly type: 'LIMIT' | 'MARKET';
  readonly price: string;
  readonly amount: string;
  readonly timeInForce: (typeof TIMES_IN_FORCE)[number];
  readonly isPostOnly: boolean;
  readonly isReduceOnly: boolean;
  readonly positionSide: PositionSide | 'BOTH';
}

/** What belongs to one market, and must not be carried over to another. */
export const BLANK_TERMS = {
  price: '',
  amount: '',
  isReduceOnly: false,
  positionSide: 'BOTH',
} as const;

export type TicketOrder = NewOrder & {
  exchange_id: string;
  symbol_id_coinapi: string;
  amount_order: string;
  price?: string;
};

/** Amounts go as typed. One that is off its step is the daemon's to refuse, never ours to round. */
export function orderOf(draft: Draft): TicketOrder | { problem: string } {
  const [amount, price] = [draft.amount.trim(), draft.price.trim()];
  const isLimit = draft.type === 'LIMIT';
  if (draft.symbolId === '') return { problem: 'Choose a market.' };
  if (isLimit && !isTypedAmount(price)) return problemOf('price');
  if (!isTypedAmount(amount)) return problemOf('amount');
  const instructions: Instruction[] = [];
  if (isLimit && draft.isPostOnly) instructions.push('MAKER_OR_CANCEL');
  if (draft.isReduceOnly) instructions.push('DO_NOT_INCREASE');
  const terms = {
    exchange_id: draft.exchangeId,
    symbol_id_coinapi: draft.symbolId,
    side: draft.side,
    amount_order: amount,
    exec_inst: instructions,
    position_side: draft.positionSide === 'BOTH' ? undefined : draft.positionSide,
  };
  return isLimit
    ? { ...terms, order_type: 'LIMIT', price, time_in_force: draft.timeInForce }
    : { ...terms, order_type: 'MARKET' };
}

function problemOf(field: string): { problem: string } {
  return { problem: `The ${field} must be above 0, in digits and a point, such as 1500.25.` };
}
