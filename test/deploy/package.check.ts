import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { cleanUp, ROOT, temporaryFolder } from '../support/daemon.js';
import { until } from '../support/until.js';
import {
  checkoutFiles,
  copyFiles,
  readProjectFile,
  run,
  TRADED,
  USER_ENV,
} from './support/commands.js';

/** Each turns a copy of the checkout into what `npm install` is given. */
const SOURCES = {
  async tarball(cwd: string) {
    // Quicker than the install that packing would otherwise do.
    fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(cwd, 'node_modules'));
    const name = (await run(['npm', 'pack', '--silent'], { cwd })).trim();
    return path.join(cwd, name);
  },
  async git(cwd: string) {
    const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    for (const command of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Test']]) {
      await run(['git', ...command], { cwd });
    }
    return `git+file://${cwd}`;
  },
};

const cwd = temporaryFolder();
const installed = path.join(cwd, 'node_modules/oems');

beforeAll(async () => {
  const checkout = copyFiles(await checkoutFiles(), temporaryFolder());
  // From git it takes twice as long, as npm first installs the development tools in a clone.
  const source = await SOURCES[process.env.INSTALL_FROM ?? 'tarball'](checkout);
  // Under root, Postgres runs as another user, who has to reach its files.
  fs.chmodSync(cwd, 0o755);
  await run(['npm', 'install', '--prefix', cwd, source], { cwd });
});
afterAll(cleanUp);

/** Runs `npx oems serve` as in a terminal, until `use` is done and Ctrl-C has ended it. */
async function whileServing(use: (url: string) => Promise<void>): Promise<string> {
  const env = { ...USER_ENV, OEMS_PORT: '0' };
  const npx = spawn('npx', ['--no', 'oems', 'serve'], { cwd, env, detached: true });
  const closed = once(npx, 'close');
  let output = '';
  for (const stream of [npx.stdout, npx.stderr]) stream.on('data', (chunk) => (output += chunk));
  try {
    const ready = () => /"url":"(ws:[^"]*)".*"oems is ready"/.exec(output);
    await use((await until(ready, () => output))[1]);
  } finally {
    if (npx.exitCode === null) process.kill(-npx.pid, 'SIGINT');
    await closed;
  }
  return output;
}

test('it holds the build, and no sources or tests', () => {
  const files = fs.readdirSync(installed, { recursive: true, encoding: 'utf8' });
  const own = files.filter((file) => !file.startsWith('node_modules'));
  expect(own).toEqual(expect.arrayContaining(['LICENSE', 'examples/oems.yaml']));
  expect(own.filter((file) => /(?<!\.d)\.ts$|\.(spec|fixture)\.|^test/.test(file))).toEqual([]);
});

test('no lock file names a registry', () => {
  for (const file of ['package-lock.json', 'test/deploy/tools/package-lock.json']) {
    const { packages } = JSON.parse(readProjectFile(file));
    expect(Object.keys(packages).filter((folder) => packages[folder].resolved)).toEqual([]);
  }
});

test('npx oems serve trades, with the demo and with a strictly typed bot', async () => {
  fs.copyFileSync(path.join(ROOT, 'test/deploy/support/consumer.mts'), path.join(cwd, 'bot.mts'));
  const tsc = path.join(ROOT, 'node_modules/.bin/tsc');
  await run([tsc, '--strict', '--module', 'nodenext', 'bot.mts'], { cwd });

  const output = await whileServing(async (url) => {
    expect(await run(['npx', '--no', '--', 'oems', 'demo', '--url', url], { cwd })).toMatch(TRADED);
    const script = `console.log(await (await import('./bot.mjs')).trade('${url}'))`;
    expect(await run(['node', '--input-type=module', '-e', script], { cwd })).toBe('FILLED\n');
  });
  expect(output).toContain('"Stopped"');
});

test('oems/client loads with only ws beside it, and none of the daemon', async () => {
  const bare = temporaryFolder();
  for (const part of ['ws', 'oems/package.json', 'oems/dist/libs/client']) {
    const [from, to] = [cwd, bare].map((folder) => path.join(folder, 'node_modules', part));
    fs.cpSync(from, to, { recursive: true });
  }
  const script = `console.log(Object.keys(await import('oems/client')))`;
  expect(await run(['node', '--input-type=module', '-e', script], { cwd: bare })).toContain(
    'OemsClient',
  );
});
