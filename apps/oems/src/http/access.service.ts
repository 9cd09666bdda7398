import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { Router } from '#engine';
import type { Config } from '../config/config.js';
import { ControlsService } from '../controls/controls.service.js';
import { type Caller, type Key, reaches } from '../keys/caller.js';
import { KeyRing } from '../keys/key-ring.js';
import { CONFIG } from '../tokens.js';
import { within } from '../within.js';
import { HttpRefusal } from './http-refusal.js';
import { guardOrigin } from './origin-guard.js';
import { RateLimit } from './rate-limit.js';

const NEW_KEY_WAIT_MS = 2_000;

interface Admission {
  readonly path: string;
  readonly query: URLSearchParams;
  readonly caller: Caller;
}

/** Says who is calling, for REST and WebSocket alike. */
@Injectable()
export class AccessService {
  private readonly rateLimitsByKeyId = new Map<string, RateLimit>();
  private readonly rateLimitsBySocket = new WeakMap<Socket, RateLimit>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(Router) private readonly router: Router,
    @Inject(KeyRing) private readonly keys: KeyRing,
    @Inject(ControlsService) private readonly controls: ControlsService,
  ) {}

  /** Rejects with `HttpRefusal`. */
  async admit(request: IncomingMessage): Promise<Admission> {
    guardOrigin(request.headers, this.config);
    const [path = '', search] = (request.url ?? '').split(/\?(.*)/s);
    const query = new URLSearchParams(search);
    const key =
      this.config.auth === 'key' ? await this.identify(secretOf(request, query)) : undefined;
    const caller: Caller = {
      key,
      role: key?.role ?? 'admin',
      accounts: new Set(this.router.accounts.filter((each) => reaches(key, each.exchangeId))),
      rateLimit: this.rateLimitOf(key, request.socket),
      address: request.socket.remoteAddress ?? '',
    };
    return { path, query, caller };
  }

  private async identify(secret: string | undefined): Promise<Key> {
    if (secret === undefined) {
      throw new HttpRefusal(401, 'send a key as X-CoinAPI-Key, Authorization: Bearer or ?apikey=');
    }
    // Another replica may have made it a moment ago.
    if (this.keys.mayBeNew(secret)) {
      await within(NEW_KEY_WAIT_MS, this.controls.refresh()).catch(() => undefined);
    }
    const key = this.keys.identify(secret);
    if (key === undefined) throw new HttpRefusal(401, 'unknown key');
    return key;
  }

  private rateLimitOf(key: Key | undefined, socket: Socket): RateLimit {
    const known = key ? this.rateLimitsByKeyId.get(key.id) : this.rateLimitsBySocket.get(socket);
    const rateLimit = known ?? new RateLimit(this.config.limits.maxRequestsPerSecond);
    if (key) this.rateLimitsByKeyId.set(key.id, rateLimit);
    else this.rateLimitsBySocket.set(socket, rateLimit);
    return rateLimit;
  }
}

function secretOf({ headers }: IncomingMessage, query: URLSearchParams): string | undefined {
  const bearer = /^Bearer\s+(.+)$/i.exec(headers.authorization ?? '')?.[1];
  // A key has no spaces, so one in the query is a "+" that was pasted in unescaped.
  const pasted = query.get('apikey')?.replaceAll(' ', '+');
  // The only header that a browser can set on a WebSocket.
  const hex = /^oems\s*,\s*key\.([\da-f]+)$/.exec(headers['sec-websocket-protocol'] ?? '')?.[1];
  const offered = hex && Buffer.from(hex, 'hex').toString();
  return headers['x-coinapi-key']?.toString() ?? bearer ?? offered ?? pasted;
}
