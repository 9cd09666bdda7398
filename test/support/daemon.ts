import { type ChildProcess, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { lockFile } from '../../apps/oems/src/postgres/file-lock.js';
import { interruptLeftover } from '../../apps/oems/src/postgres/postmaster.js';
import { until } from './until.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const running = new Set<TestProcess>();
const dataDirs = new Set<string>();
const folders: string[] = [];

interface ProcessOptions {
  /** Added to an environment that has none of the daemon's variables. */
  readonly env?: Record<string, string | undefined>;
  /** The checkout to run. */
  readonly root?: string;
  readonly user?: { uid: number; gid: number };
}

export interface DaemonOptions extends ProcessOptions {
  /** The config file's content. Unset: the built-in config. */
  readonly config?: object;
  /** Unset: a free one. */
  readonly port?: number;
  /** Unset: embedded Postgres, in `dataDir` or else in a new folder. */
  readonly databaseUrl?: string;
  readonly dataDir?: string;
}

/** A Node script of the checkout, leading its own process group as it would in a terminal. */
export class TestProcess {
  /** Standard output and error together. */
  output = '';
  /** Its exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>;
  hasExited = false;
  private readonly child: ChildProcess;

  constructor(args: string[], { env, root = ROOT, user }: ProcessOptions = {}) {
    this.child = spawn(process.execPath, args, {
      ...user,
      cwd: root,
      env: { PATH: process.env.PATH, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (chunk) => (this.output += chunk));
    }
    running.add(this);
    this.exited = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.hasExited = true;
        running.delete(this);
        resolve(code ?? signal);
      });
    });
  }

  get pid(): number {
    return this.child.pid;
  }

  /** Fails at once, with the output, if the process ends without printing it. */
  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    const what = () => `${pattern} in:\n${this.output}`;
    await until(() => this.hasExited || pattern.test(this.output), what);
    const match = pattern.exec(this.output);
    if (match === null) throw new Error(`Ended (${await this.exited}) before printing ${what()}`);
    return match;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | string> {
    this.child.kill(signal);
    return this.exited;
  }

  /** `kill -9`. */
  kill(): Promise<number | string> {
    return this.stop('SIGKILL');
  }
}

/** The built daemon. Call `cleanUp` after each test or after all. */
export class TestDaemon extends TestProcess {
  port = 0;

  private constructor(readonly options: DaemonOptions & { dataDir: string }) {
    const { config, port = 0, databaseUrl, dataDir } = options;
    const env = {
      OEMS_CONFIG: config && writeConfig(config),
      OEMS_PORT: String(port),
      OEMS_DATA_DIR: dataDir,
      DATABASE_URL: databaseUrl,
      ...options.env,
    };
    super(['bin/oems.js', 'serve'], { ...options, env });
    dataDirs.add(dataDir);
  }

  /** Does not wait for it to be ready. */
  static spawn(options: DaemonOptions = {}): TestDaemon {
    return new TestDaemon({ ...options, dataDir: options.dataDir ?? temporaryFolder() });
  }

  static start(options: DaemonOptions = {}): Promise<TestDaemon> {
    return TestDaemon.spawn(options).ready();
  }

  /** As in `http://127.0.0.1:8080`. */
  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  get wsUrl(): string {
    return `ws://127.0.0.1:${this.port}`;
  }

  async ready(): Promise<this> {
    const [, port] = await this.printed(/"url":"ws:[^"]*:(\d+)".*"oems is ready"/);
    this.port = Number(port);
    return this;
  }

  /** A new daemon on the same data and config, once this one has been stopped or killed. */
  startAgain(changes: DaemonOptions = {}): Promise<TestDaemon> {
    return TestDaemon.start({ ...this.options, ...changes });
  }
}

/** Runs `oems <args>`. */
export function spawnCli(args: string[], options?: ProcessOptions): TestProcess {
  return new TestProcess(['bin/oems.js', ...args], options);
}

/** Removed by `cleanUp`. */
export function temporaryFolder(): string {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'oems-test-'));
  folders.push(folder);
  return folder;
}

function writeConfig(config: object): string {
  const file = path.join(temporaryFolder(), 'oems.json');
  fs.writeFileSync(file, JSON.stringify(config, null, 2));
  return file;
}

/** Ends every process started here, and any Postgres they started, and removes their folders. */
export async function cleanUp(): Promise<void> {
  await Promise.all([...running].map((each) => each.kill()));
  for (const dataDir of dataDirs) {
    const lock = path.join(dataDir, 'postgres.lock');
    if (!fs.existsSync(lock)) continue;
    const pgData = path.join(dataDir, 'postgres/data');
    const descriptor = await lockFile(lock, 60_000, () => interruptLeftover(pgData));
    if (descriptor === undefined) throw new Error(`A Postgres still runs on ${dataDir}`);
    fs.closeSync(descriptor);
  }
  dataDirs.clear();
  for (const folder of folders.splice(0)) fs.rmSync(folder, { recursive: true, force: true });
}
