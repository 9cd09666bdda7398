// Jest's global setup: a folder that the workers of one run share.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export default function createRunFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'oems-run-'));
  process.env.TEST_RUN_FOLDER = folder;
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
}
