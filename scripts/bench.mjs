// `npm run bench`: set up, then run the benchmarks of apps/bench.
import { pnpm, run, setUp } from './set-up.mjs';

setUp();
run('Benchmarking', pnpm('exec', 'tsx', 'apps/bench/src/main.ts', ...process.argv.slice(2)), {
  stdout: 'inherit',
});
