import { once } from 'node:events';
import WebSocket from 'ws';
import { corked, type Send } from '../corked.js';
import { EXCHANGE_ID } from '../rig/daemon-config.js';
import { AMOUNT, Trader } from './trader.js';

/** Only a snapshot is longer, and a trader has no use for one. */
const MAX_READ_BYTES = 8_192;

/** Speaks OEML, to the daemon or the relay. It keeps nothing of an answered request. */
export class SocketTrader extends Trader {
  /** Resolves with the server's `instance_guid`, once the account is live. */
  readonly live: Promise<string>;
  receivedBytes = 0;
  orderUpdates = 0;
  private readonly socket: WebSocket;
  private send: Send;
  private onLive: (instanceId: string) => void;

  constructor(url: string) {
    super();
    const socket = new WebSocket(url, { maxPayload: 0, skipUTF8Validation: true });
    this.socket = socket;
    socket.on('upgrade', (response) => (this.send = corked(socket, response.socket)));
    socket.on('message', (data: Buffer) => this.receive(data));
    this.live = new Promise((resolve, reject) => {
      const end = (error: Error) => {
        this.fail(error);
        reject(error);
      };
      this.onLive = resolve;
      socket.on('error', end);
      socket.on('close', (code, reason) => end(new Error(`The socket closed: ${code} ${reason}`)));
    });
  }

  /** The daemon's event loop answers this, with no commit. */
  async ping(): Promise<void> {
    this.socket.ping();
    await once(this.socket, 'pong');
  }

  close(): void {
    this.socket.terminate();
  }

  protected sendOrder(id: string, price: number): void {
    this.send(
      `{"type":"ORDER_NEW_SINGLE_REQUEST","exchange_id":"${EXCHANGE_ID}","client_order_id":"${id}",` +
        `"symbol_id_coinapi":"${EXCHANGE_ID}_SPOT_BTC_USDT","amount_order":${AMOUNT},` +
        `"price":${price},"side":"BUY","order_type":"LIMIT","time_in_force":"GOOD_TILL_CANCEL"}`,
    );
  }

  protected sendCancel(id: string): void {
    this.send(
      `{"type":"ORDER_CANCEL_SINGLE_REQUEST","exchange_id":"${EXCHANGE_ID}","client_order_id":"${id}"}`,
    );
  }

  private receive(data: Buffer): void {
    this.receivedBytes += data.length;
    if (data.length > MAX_READ_BYTES) return;
    const message = JSON.parse(data.toString());
    if (message.type === 'MESSAGE_REJECT' || message.status === 'REJECTED') {
      this.fail(new Error(`A request was refused: ${data}`));
    } else if (message.type === 'ORDER_EXEC_REPORT_UPDATE') {
      this.orderUpdates++;
      this.onStatus(message.client_order_id, message.status);
    } else if (message.account_state === 'live') this.onLive(message.instance_guid);
  }
}
