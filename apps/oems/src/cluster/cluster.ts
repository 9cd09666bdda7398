import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Router } from '#engine';
import { type DaemonLock, type Database, Leases, type PostgresStore, type Survey } from '#store';
import { INSTANCE_ID } from '../instance-id.js';
import { Follower } from './follower.js';
import { Forwarder } from './forwarder.js';
import { Leaseholder } from './leaseholder.js';
import { Mailbox } from './mailbox.js';
import type { Message } from './messages.js';
import { Peers } from './peers.js';
import { Relay } from './relay.js';

const HEARTBEAT_MS = 250;
const LAST_ANSWERS_MS = 1_000;
const LAST_ANSWERS_POLL_MS = 10;

interface ClusterOptions {
  readonly redisUrl: string;
  readonly router: Router;
  readonly database: Database;
  readonly store: PostgresStore;
  readonly lock: DaemonLock;
  readonly logger: Logger;
}

/** This daemon as one of several replicas: it runs its share of the accounts, and follows the rest. */
export class Cluster {
  private readonly peers: Peers;
  private readonly mailbox: Mailbox;
  private readonly relay: Relay;
  private readonly leaseholder: Leaseholder;
  private readonly followers = new Map<string, Follower>();
  private readonly forwarders: Forwarder[] = [];
  private heartbeat?: NodeJS.Timeout;

  constructor(private readonly options: ClusterOptions) {
    const { router, database, store, logger } = options;
    const peers = (this.peers = new Peers(INSTANCE_ID, () => router.sweep()));
    const mailbox = (this.mailbox = new Mailbox({
      ...options,
      installationId: database.installationId,
      replicaId: INSTANCE_ID,
      onMessage: (from, message) => this.onMessage(from, message),
    }));
    this.relay = new Relay(router, mailbox, peers);
    this.leaseholder = new Leaseholder({
      ...options,
      accounts: router.accounts,
      leases: new Leases(database, INSTANCE_ID),
      onSurvey: (survey) => this.onSurvey(survey),
    });
    router.isConnectedElsewhere = (connectionId) => peers.isConnected(connectionId);
    for (const account of router.accounts) {
      const forwarder = new Forwarder(account, mailbox, peers);
      account.forward = (input, requester) => forwarder.forward(input, requester);
      this.forwarders.push(forwarder);
      this.followers.set(
        account.exchangeId,
        new Follower(account, { store, mailbox, peers, forwarder, logger }),
      );
    }
  }

  async start(): Promise<void> {
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS);
    await this.leaseholder.start();
  }

  async stop(): Promise<void> {
    this.options.router.closeAllConnections();
    await this.leaseholder.stop();
    for (const account of this.options.router.accounts) account.forward = undefined;
    const deadlineMs = performance.now() + LAST_ANSWERS_MS;
    while (this.forwarders.some((each) => !each.isIdle) && performance.now() < deadlineMs) {
      await sleep(LAST_ANSWERS_POLL_MS);
    }
    clearInterval(this.heartbeat);
    for (const forwarder of this.forwarders) forwarder.interruptAll('the daemon stopped');
    this.relay.sendStatus();
    await this.mailbox.close();
  }

  private beat(): void {
    this.relay.sendStatus();
    this.refresh();
    for (const forwarder of this.forwarders) forwarder.sweep();
  }

  private onSurvey(survey: Survey): void {
    const known = this.peers.ids;
    this.peers.onSurvey(survey);
    if (this.peers.ids.some((id) => !known.includes(id))) this.relay.sendStatus();
    this.refresh();
  }

  private onMessage(from: string, message: Message): void {
    if (message.kind === 'request') return this.relay.serve(from, message);
    if (message.kind === 'status') {
      this.peers.onStatus(from, message);
      return this.refresh();
    }
    const follower = this.followers.get(message.exchangeId);
    if (message.kind === 'quote') follower?.onQuote(from, message);
    else if (message.kind === 'commit' || message.kind === 'reply') follower?.onMessage(message);
  }

  private refresh(): void {
    for (const follower of this.followers.values()) follower.refresh();
  }
}
