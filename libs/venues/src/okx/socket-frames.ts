import { randomUUID } from 'node:crypto';
import { answerOf } from '../shared/delivery.js';
import type { SocketConnection, SocketRequest } from '../shared/socket-connection.js';
import { memberOf, textOf } from '../shared/wire-json.js';

export const LOGIN_ID = 'login';

/** What all of OKX's sockets have in common. */
export const FRAMING = {
  pingFrame: 'ping',
  pongFrame: 'pong',
  /** Only the answer to a login carries no id. */
  replyIdOf(message: unknown): string | undefined {
    const event = memberOf(message, 'event');
    const isForLogin = event === 'login' || event === 'error';
    return textOf(memberOf(message, 'id')) ?? (isForLogin ? LOGIN_ID : undefined);
  },
};

/** 32 letters and digits: the most that OKX takes, for an order's id and for a request's. */
export function newId(): string {
  return randomUUID().replaceAll('-', '');
}

/** Resolves with OKX's words if it refuses, and rejects if it does not answer. */
export async function refusalOf(
  connection: SocketConnection,
  request: SocketRequest,
): Promise<string | undefined> {
  const answer = answerOf(await connection.request(request));
  const [event, code = '0', words = ''] = ['event', 'code', 'msg'].map((name) =>
    textOf(memberOf(answer, name)),
  );
  return event === 'error' || code !== '0' ? `${code} ${words}` : undefined;
}

/** OKX answers each argument by itself, all under the request's id. This waits for the first. */
export function subscriptionOf(op: 'subscribe' | 'unsubscribe', ...args: object[]): SocketRequest {
  const id = newId();
  return { id, compose: () => ({ id, op, args }) };
}
