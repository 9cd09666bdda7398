import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { startEmbeddedPostgres } from './embedded-postgres.js';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'oems-postgres-'));

afterAll(() => fs.rmSync(folder, { recursive: true }));

test('without its binaries it asks for DATABASE_URL, and touches no data folder', async () => {
  // Each spec file has its own copy of `process`.
  Object.defineProperty(process, 'arch', { value: 'unbuilt' });
  const starting = startEmbeddedPostgres({ dataDir: path.join(folder, 'data') });
  await expect(starting).rejects.toThrow('is not installed. Set DATABASE_URL');
  expect(fs.readdirSync(folder)).toEqual([]);
});
