import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{apps,packages,scripts,tests}/**/*.test.ts'],
    // Generous: a time-out only catches a hang. Speed is the benchmarks' business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Many tests wait on other processes, so even two cores have room for two files at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
