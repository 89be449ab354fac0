// `npm run record-release`: records what this version promises, under tests/fixtures/releases.
import { root, setUp } from './set-up.mjs';

setUp();
// The recorder starts its servers as the tests do, so the tests' runner runs it.
const { startVitest } = await import('vitest/node');
await startVitest('test', [], { root, watch: false, include: ['tests/testing/record-release.ts'] });
