import { CancelCall } from './calls.js';

const ids = { exchange_id: 'A', client_order_id: 'one' };
const TOO_LATE = { ...ids, reject_code: 'CANCEL_TOO_LATE', message: 'the venue says so' };

function sentCancel() {
  const call = new CancelCall({ type: 'ORDER_CANCEL_SINGLE_REQUEST', ...ids }, 30_000);
  call.state = 'sent';
  return call;
}

describe('a cancel that comes too late', () => {
  it('fails at once if the daemon had taken it, and the venue refused', async () => {
    const call = sentCancel();
    call.onAnswer({ ...ids, status: 'PENDING_CANCEL' });
    call.onRefusal(TOO_LATE);
    expect(call.state).toBe('settled');
    await expect(call.outcome).rejects.toMatchObject({ reject_code: 'CANCEL_TOO_LATE' });
  });

  it('succeeds if the order turns out to have been cancelled', async () => {
    const call = sentCancel();
    call.onRefusal(TOO_LATE);
    call.onReport({ ...ids, status: 'CANCELED' });
    expect((await call.outcome).status).toBe('CANCELED');
  });
});
