import { z } from 'zod';
import type { CancelTimer, Clock } from '#engine';
import type { SocketConnection } from '../shared/socket-connection.js';
import { readWire, wireText } from '../shared/wire-fields.js';
import { memberOf, textOf } from '../shared/wire-json.js';
import type { BinanceClient } from './binance-client.js';
import { ENDPOINTS } from './endpoints.js';

/** A key lasts an hour, so several extensions in a row may fail. */
const EXTEND_EVERY_MS = 10 * 60_000;
const NO_SUCH_KEY_CODE = '-1125';

const keySchema = z.object({ listenKey: wireText });

/**
 * What opens the futures stream. It is a secret. It is never deleted, since the account has only
 * one, and other programs may be using it.
 */
export class ListenKey {
  #key = '';

  constructor(
    private readonly client: BinanceClient,
    private readonly clock: Clock,
  ) {}

  get query(): string {
    return `listenKey=${encodeURIComponent(this.#key)}`;
  }

  async open(): Promise<void> {
    this.#key = readWire(keySchema, await this.client.read(ENDPOINTS.usdm.openListenKey)).listenKey;
  }

  /** A socket whose key has lapsed stays open and silent, so it is ended here. */
  keepAliveFor(connection: SocketConnection): void {
    let cancel: CancelTimer;
    const schedule = (): void => {
      cancel = this.clock.after(EXTEND_EVERY_MS, () => {
        schedule();
        void this.extend(connection);
      });
    };
    schedule();
    void connection.ended.then(() => cancel());
  }

  private async extend(connection: SocketConnection): Promise<void> {
    const reply = await this.client.request(ENDPOINTS.usdm.extendListenKey, {});
    const alive = reply.kind === 'ok' ? textOf(memberOf(reply.result, 'listenKey')) : undefined;
    const isGone = reply.kind === 'refused' && reply.code === NO_SUCH_KEY_CODE;
    if (isGone || (alive ?? this.#key) !== this.#key) connection.end('its listen key has lapsed');
  }
}
