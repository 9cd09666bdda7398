import { type Account, type Answer, type Command, interrupted } from '#engine';
import { RequestRefusal } from '../http/http-refusal.js';
import { within } from '../within.js';

const LONGEST_WAIT_MS = 60_000;

/** Throws `RequestRefusal` unless the account carries it out. */
export async function command(account: Account, input: Command): Promise<Answer> {
  const answer = await within(LONGEST_WAIT_MS, account.command(input));
  if (answer && answer.kind !== 'refusal') return answer;
  const { exchangeId } = account;
  throw new RequestRefusal(answer?.refusal ?? interrupted('time ran out'), { exchangeId });
}
