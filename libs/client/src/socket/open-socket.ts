import { hexOf } from '../hex.js';

/** What a browser's WebSocket and that of `ws` have in common. */
export interface Socket {
  onmessage: ((event: { data: unknown }) => void) | null;
  onerror: ((event: { message?: string }) => void) | null;
  onclose: ((event: { code: number; reason: string }) => void) | null;
  send(frame: string): void;
  close(): void;
  /** Only in `ws`. It also drops what has not been written. */
  terminate?(): void;
}

export type SocketOpener = (url: URL, key?: string) => Socket;

export async function loadSocketOpener(): Promise<SocketOpener> {
  const Standard = (globalThis as { WebSocket?: unknown }).WebSocket as
    (new (url: string, protocols: string[]) => Socket) | undefined;
  if (Standard) {
    // It takes no header but its subprotocols, and a key in the URL would end up in proxies' logs.
    return (url, key) =>
      new Standard(
        url.href,
        key === undefined ? [] : ['oems', `key.${hexOf(new TextEncoder().encode(key))}`],
      );
  }
  const { default: NodeSocket } = await import('ws');
  return (url, key) => {
    const headers = key === undefined ? {} : { Authorization: `Bearer ${key}` };
    // No limit, since the snapshot of a busy account is one message.
    return new NodeSocket(url, { headers, maxPayload: 0 }) as Socket;
  };
}
