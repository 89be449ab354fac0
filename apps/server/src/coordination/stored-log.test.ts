import { expect, onTestFinished, test } from 'vitest';
import { compute, inputOf, waters } from '../../../../packages/drivers/src/testing/jobs.ts';
import { openStore } from '../../../../packages/store/src/index.ts';
import { startPostgres } from '../../../../packages/store/src/testing/postgres.ts';
import { storedLog } from './stored-log.ts';

const NMERS = 30 + 435;

test("a trajectory leaves its frames and its last steps' n-mers, from which it goes on", async () => {
  const postgres = await startPostgres();
  const store = await openStore({ url: postgres.url, folder: '', say() {}, onLeaseLost() {} });
  onTestFinished(() => store.close());
  const log = storedLog(store, (operation) => operation());
  const trajectory = (n_timesteps) => {
    const dynamics = { n_timesteps, dt: 0.0002, reuse_orbitals: false };
    return compute(inputOf(waters(30), { frag: {}, dynamics }, { driver: 'Dynamics' }), { log });
  };
  const rows = async (table) => (await postgres.query(`SELECT count(*)::int FROM ${table}`))[0].count;

  await trajectory(20);
  expect(await rows('results')).toBe(20);
  expect(await rows('scratch_results')).toBeLessThan(10 * NMERS);
  expect((await trajectory(21)).executor.tasks()).toHaveLength(NMERS);
});
