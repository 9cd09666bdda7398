import { Refusal } from '#domain';
import type { Account, Answer, Publication, Router } from '#engine';
import type { Mailbox } from './mailbox.js';
import type { AccountStatus, Committed, Request } from './messages.js';
import type { Peers } from './peers.js';

const NOT_HERE = new Refusal(
  'ACCOUNT_NOT_LIVE',
  'the account is changing replica; nothing was done',
);
const TOO_LATE = new Refusal(
  'ACCOUNT_NOT_LIVE',
  "the request reached the account's replica too late; nothing was done",
);

/** The owner's side: carries out other replicas' requests, and tells them all that is committed. */
export class Relay {
  /** For the commit that is being published, by the replica that asked. */
  private readonly answered = new Map<string, Committed['answered'][number][]>();

  constructor(
    private readonly router: Router,
    private readonly mailbox: Mailbox,
    private readonly peers: Peers,
  ) {
    for (const account of router.accounts) this.broadcast(account);
  }

  sendStatus(): void {
    const statusOf = ({ exchangeId, feed }: Account): [string, AccountStatus] => {
      const { linkState: state, stateReason: reason, commitNumber, reconciledAtMs } = feed;
      return [exchangeId, { state, reason, commitNumber, reconciledAtMs }];
    };
    if (this.peers.ids.length === 0) return;
    this.mailbox.send(this.peers.ids, {
      kind: 'status',
      clockMs: performance.now(),
      accounts: Object.fromEntries(
        this.router.accounts.filter((each) => each.isRunHere).map(statusOf),
      ),
      connectionIds: [...this.router.connectionIds],
    });
  }

  serve(from: string, { id, exchangeId, input, requester, deadlineMs }: Request): void {
    const account = this.router.find(exchangeId);
    const answer = (each: Answer): void => {
      if (each.kind === 'report' && each.seq !== undefined)
        return this.noteAnswered(from, id, each.seq);
      const commitNumber = account?.feed.commitNumber;
      this.mailbox.send([from], { kind: 'reply', id, exchangeId, answer: each, commitNumber });
    };
    if (!account?.isRunHere) return answer({ kind: 'refusal', refusal: NOT_HERE });
    if (!(performance.now() <= deadlineMs)) return answer({ kind: 'refusal', refusal: TOO_LATE });
    this.peers.onRequest(from, requester.connectionId);
    account.submit(input, { answer, ...requester });
  }

  private noteAnswered(replicaId: string, id: number, seq: number): void {
    const answered = this.answered.get(replicaId) ?? [];
    answered.push({ id, seq });
    this.answered.set(replicaId, answered);
  }

  private broadcast(account: Account): void {
    const { exchangeId, feed } = account;
    feed.publications.subscribe(
      (commit) => account.isRunHere && this.sendCommit(exchangeId, commit),
    );
    feed.subscribe(({ kind }) => account.isRunHere && kind === 'state' && this.sendStatus());
    feed.quotes.subscribe((quote) => {
      if (!account.isRunHere) return;
      this.mailbox.send(this.peers.ids, {
        kind: 'quote',
        exchangeId,
        quote,
        clockMs: performance.now(),
      });
    });
  }

  private sendCommit(exchangeId: string, commit: Publication): void {
    const { number, updates, balances, positions, instruments } = commit;
    const message = {
      kind: 'commit',
      exchangeId,
      publication: { number, updates, balances, positions, instruments },
    } as const;
    const onlookers = this.peers.ids.filter((id) => !this.answered.has(id));
    this.mailbox.send(onlookers, { answered: [], ...message });
    for (const [id, answered] of this.answered) this.mailbox.send([id], { answered, ...message });
    this.answered.clear();
  }
}
