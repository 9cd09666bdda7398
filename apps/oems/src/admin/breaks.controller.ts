import { Controller, Inject } from '@nestjs/common';
import type { ResponseOf } from '#protocol';
import { BreakRegister, type StoredBreak } from '#store';
import type { Call } from '../http/call.js';
import { HttpRefusal } from '../http/http-refusal.js';
import { Input, Route } from '../http/route.decorator.js';

type BreakRow = ResponseOf<'acknowledgeBreak'>;

@Controller()
export class BreaksController {
  constructor(@Inject(BreakRegister) private readonly breaks: BreakRegister) {}

  @Route('listBreaks')
  async list(@Input() call: Call<'listBreaks'>): Promise<BreakRow[]> {
    const request = { ...call.page, isAcknowledged: call.query.acknowledged };
    return call.rowsOf(await this.breaks.list(call.exchangeIds(), request)).map(rowOf);
  }

  @Route('acknowledgeBreak')
  async acknowledge(@Input() call: Call<'acknowledgeBreak'>): Promise<BreakRow> {
    const word = { by: call.caller.key?.name, note: call.body.note };
    const found = await this.breaks.acknowledge(call.parameter('id'), call.exchangeIds(), word);
    if (found === undefined) throw new HttpRefusal(404, 'no break has this id');
    call.audit = { exchangeIds: [found.exchange_id] };
    return rowOf(found);
  }
}

function rowOf({ id, exchange_id, kind, subject, ours, theirs, ...stored }: StoredBreak): BreakRow {
  return {
    id,
    exchange_id,
    kind,
    subject,
    ours,
    theirs,
    found_at: stored.found_at.toISOString(),
    acknowledged_at: stored.acknowledged_at?.toISOString(),
    acknowledged_by: stored.acknowledged_by ?? undefined,
    note: stored.note ?? undefined,
  };
}
