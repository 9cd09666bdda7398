import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { type Account, messageOf } from '#engine';
import { type DaemonLock, LEASE_MS, type Leases, type Survey } from '#store';
import { place } from './placement.js';

const SURVEY_EVERY_MS = 200;
const RENEW_EVERY_MS = 1_000;
/** We stop sending this long before the database would let another replica start. */
const LEASE_MARGIN_MS = 1_000;
/** After an outage of Postgres every lease looks lapsed. This lets their owners renew first. */
const GRACE_AFTER_OUTAGE_MS = 2_000;
/** Longer, and a handover would pause trading for more than 2 s. */
const HANDOVER_DRAIN_MS = 1_000;

interface LeaseholderParts {
  readonly accounts: readonly Account[];
  readonly leases: Leases;
  readonly lock: DaemonLock;
  readonly logger: Logger;
  readonly onSurvey: (survey: Survey) => void;
}

/** Runs the accounts that fall to this replica, for as long as it holds their leases. */
export class Leaseholder {
  /** When each lease was last asked for with success, on the monotonic clock. */
  private readonly renewedAtMs = new Map<Account, number>();
  private readonly handovers = new Map<Account, Promise<void>>();
  private lastRenewalMs = -Infinity;
  private failedAtMs = -Infinity;
  private hasPeers = false;
  private isLeaving = false;
  private running?: Promise<void>;
  private readonly left = new AbortController();

  constructor(private readonly parts: LeaseholderParts) {}

  async start(): Promise<void> {
    await this.parts.leases.join(this.parts.accounts);
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.isLeaving = true;
    const leaving = this.renew().catch(() => undefined);
    await Promise.race([leaving, sleep(HANDOVER_DRAIN_MS, undefined, { ref: false })]);
    // With nobody to hand over to there is no hurry, and fewer outcomes are left unknown.
    const drainMs = this.hasPeers ? HANDOVER_DRAIN_MS : undefined;
    await Promise.all(
      [...this.renewedAtMs.keys()].map((account) => this.handOver(account, drainMs)),
    );
    this.left.abort();
    await this.running;
    await this.parts.leases.leave().catch(() => undefined);
  }

  private async run(): Promise<void> {
    const { signal } = this.left;
    while (!signal.aborted) {
      try {
        if (performance.now() - this.lastRenewalMs >= RENEW_EVERY_MS) await this.renew();
        await this.rebalance(await this.parts.leases.survey());
      } catch (error) {
        this.failedAtMs = performance.now();
        this.parts.logger.debug({ cause: messageOf(error) }, 'could not read or renew the leases');
      }
      await sleep(SURVEY_EVERY_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private async renew(): Promise<void> {
    const idsOf = (accounts: readonly Account[]): string[] =>
      accounts.map((each) => each.exchangeId);
    const running = [...this.renewedAtMs.keys()];
    // Taken before asking, so that a pause on the way cannot lengthen a lease.
    const askedAtMs = performance.now();
    const kept = await this.parts.leases.renew(
      this.isLeaving ? [] : idsOf(this.parts.accounts),
      idsOf(running),
    );
    this.lastRenewalMs = askedAtMs;
    for (const account of running.filter((each) => this.renewedAtMs.has(each))) {
      if (kept.has(account.exchangeId)) this.renewedAtMs.set(account, askedAtMs);
      else this.lose(account);
    }
  }

  private async rebalance(survey: Survey): Promise<void> {
    const { accounts, leases } = this.parts;
    this.hasPeers = survey.replicas.some(({ id }) => id !== leases.replicaId);
    this.parts.onSurvey(survey);
    const isSettled = performance.now() - this.failedAtMs > GRACE_AFTER_OUTAGE_MS;
    const isListed = survey.replicas.some(({ id }) => id === leases.replicaId);
    const placement = place(survey);
    for (const account of accounts) {
      const owner = survey.owners.get(account.exchangeId) ?? leases.replicaId;
      const isOurs = placement.get(account.exchangeId) === leases.replicaId;
      if (this.renewedAtMs.has(account) && owner !== leases.replicaId) this.lose(account);
      else if (!isSettled || !isListed || this.isLeaving) continue;
      else if (account.isRunHere && !isOurs) void this.handOver(account, HANDOVER_DRAIN_MS);
      else if (!account.isRunHere && isOurs && owner === leases.replicaId) await this.take(account);
    }
  }

  private async take(account: Account): Promise<void> {
    const { leases, lock, logger } = this.parts;
    const askedAtMs = performance.now();
    if (this.handovers.has(account) || !(await leases.take(account.exchangeId))) return;
    if (this.isLeaving) return leases.release(account.exchangeId);
    logger.info({ account: account.exchangeId }, 'took the lease');
    this.renewedAtMs.set(account, askedAtMs);
    account.start(() => {
      const ageMs = performance.now() - (this.renewedAtMs.get(account) ?? -Infinity);
      return lock.isHeld && ageMs < LEASE_MS - LEASE_MARGIN_MS;
    });
  }

  private lose(account: Account): void {
    if (!this.handovers.has(account))
      this.parts.logger.warn({ account: account.exchangeId }, 'lost the lease');
    this.renewedAtMs.delete(account);
    void this.handOver(account, 0);
  }

  private handOver(account: Account, drainMs: number | undefined): Promise<void> {
    const handover = this.handovers.get(account) ?? this.stopAndRelease(account, drainMs);
    this.handovers.set(account, handover);
    return handover;
  }

  private async stopAndRelease(account: Account, drainMs: number | undefined): Promise<void> {
    await account.stop(drainMs);
    if (this.renewedAtMs.delete(account)) {
      // Failing that, it lapses.
      await this.parts.leases.release(account.exchangeId).catch(() => undefined);
      this.parts.logger.info({ account: account.exchangeId }, 'gave up the lease');
    }
    this.handovers.delete(account);
  }
}
