import { execFileSync } from 'node:child_process';
import { ROOT } from './support/daemon.js';

const CASES = [
  ['libs/domain', '#engine', true],
  ['libs/engine', '#store', true],
  ['libs/store', '@nestjs/common', true],
  ['libs/venues', '../../engine/src/runtime.js', true],
  ['libs/store', '#engine', false],
] as const;

/** One process for all cases, as ESLint takes seconds to load. */
const LINT = `
  import { ESLint } from 'eslint';
  const eslint = new ESLint();
  const errors = {};
  for (const [part, source] of ${JSON.stringify(CASES)}) {
    const filePath = part + '/src/a.js';
    const [{ messages }] = await eslint.lintText('import "' + source + '";', { filePath });
    errors[[part, source]] = messages.map(({ ruleId, severity }) => ({ ruleId, severity }));
  }
  console.log(JSON.stringify(errors));`;

let errors: Record<string, object[]>;
beforeAll(() => {
  const args = ['--input-type=module', '-e', LINT];
  errors = JSON.parse(execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' }));
});

test.each(CASES)('%s importing %s is refused: %s', (part, source, isRefused) => {
  const refusal = { ruleId: 'no-restricted-imports', severity: 2 };
  expect(errors[`${part},${source}`]).toEqual(isRefused ? [refusal] : []);
});
