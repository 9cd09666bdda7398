import fs from 'node:fs';
import path from 'node:path';
import { temporaryFolder } from '../../support/daemon.js';
import { buildContext } from '../tools/docker-ignore.js';
import { checkoutFiles, copyFiles, readProjectFile, run } from './commands.js';

/** A stage of the Dockerfile, with a folder for its file system and this machine for its base. */
export class Stage {
  readonly root = temporaryFolder();
  workdir = this.root;
  readonly env: Record<string, string> = {};
  user = { uid: 0, gid: 0 };
  readonly commands: Record<string, string[]> = {};
}

/** Follows the Dockerfile step by step, with no container engine. Returns the last stage. */
export async function buildImage(): Promise<Stage> {
  const files = buildContext(await checkoutFiles(), readProjectFile('.dockerignore'));
  const sources = new Map([['context', copyFiles(files, temporaryFolder())]]);
  const text = readProjectFile('Dockerfile').replace(/^#.*|\\\n/gm, '');
  let stage: Stage;
  for (const [, instruction, rest] of text.matchAll(/^(\S+) (.*)/gm)) {
    if (instruction === 'FROM') {
      stage = new Stage();
      fs.chmodSync(stage.root, 0o755);
      sources.set(rest.split(' AS ')[1], stage.root);
    } else if (instruction === 'COPY') {
      const [, from = 'context', paths] = /^(?:--from=(\S+) )?(.*)/.exec(rest);
      await copy(sources.get(from), paths.split(' '), stage);
    } else {
      await apply(instruction, rest, stage);
    }
  }
  return stage;
}

async function copy(sourceRoot: string, paths: string[], { workdir }: Stage): Promise<void> {
  const target = path.join(workdir, paths.at(-1));
  for (const source of paths.slice(0, -1).map((name) => path.join(sourceRoot, name))) {
    const from = fs.statSync(source).isDirectory() ? `${source}/.` : source;
    // As hard links, since node_modules is large and a source is not changed afterwards.
    await run(['cp', '-alf', from, target]);
  }
}

async function apply(instruction: string, rest: string, stage: Stage): Promise<void> {
  switch (instruction) {
    case 'WORKDIR':
      stage.workdir = path.join(stage.root, rest);
      fs.mkdirSync(stage.workdir, { recursive: true });
      return;
    case 'RUN':
      await run(['sh', '-c', rest], { cwd: stage.workdir, env: stage.env });
      return;
    case 'ENV':
      Object.assign(stage.env, Object.fromEntries(rest.split(' ').map((pair) => pair.split('='))));
      return;
    case 'USER': {
      const [uid, gid] = rest.split(':').map(Number);
      stage.user = { uid, gid };
      return;
    }
    case 'ENTRYPOINT':
    case 'CMD':
    case 'HEALTHCHECK':
      stage.commands[instruction] = JSON.parse(rest.slice(rest.indexOf('[')));
      return;
    case 'EXPOSE':
      return;
    default:
      throw new Error(`The check does not know the instruction ${instruction}`);
  }
}
