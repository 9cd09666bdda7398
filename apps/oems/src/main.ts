import { createProgram } from './cli/program.js';
import { describeFailure } from './user-error.js';

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(`oems: ${describeFailure(error)}`);
  process.exit(1);
}
