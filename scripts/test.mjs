// `npm test`: set up, lint, check types and test. `npm test -- PATH…` runs only those tests.
import { gatherPrograms } from './programs.mjs';
import { pnpm, run, setUp } from './set-up.mjs';

const filters = process.argv.slice(2);
const options = { stdout: 'inherit', env: { TURBO_TELEMETRY_DISABLED: '1' } };

setUp();
if (filters.length === 0) {
  run('Checking the code', pnpm('exec', 'turbo', 'run', 'lint', 'typecheck', '--continue'), options);
  gatherPrograms();
}
run('Testing', pnpm('exec', 'vitest', 'run', ...filters), options);
