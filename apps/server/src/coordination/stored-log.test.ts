import { expect, onTestFinished, test } from 'vitest';
import { compute, inputOf, waters } from '../../../../packages/drivers/src/testing/jobs.ts';
import { openStore } from '../../../../packages/store/src/index.ts';
import { startPostgres } from '../../../../packages/store/src/testing/postgres.ts';
import { StoredLogs } from './stored-log.ts';

const NMERS = 30 + 435;

async function database() {
  const postgres = await startPostgres();
  const store = await openStore({ url: postgres.url, folder: '', say() {}, onLeaseLost() {} });
  onTestFinished(() => store.close());
  const logs = new StoredLogs(store);
  return {
    open: () => logs.open((operation) => operation()),
    rows: async (table) => (await postgres.query(`SELECT count(*)::int FROM ${table}`))[0].count,
  };
}

test("a trajectory leaves its frames and its last steps' n-mers, from which it goes on", async () => {
  const { open, rows } = await database();
  const log = open();
  const trajectory = (n_timesteps) => {
    const dynamics = { n_timesteps, dt: 0.0002, reuse_orbitals: false };
    return compute(inputOf(waters(30), { frag: {}, dynamics }, { driver: 'Dynamics' }), { log });
  };

  await trajectory(20);
  expect(await rows('results')).toBe(20);
  expect(await rows('scratch_results')).toBeLessThan(10 * NMERS);
  expect((await trajectory(21)).executor.tasks()).toHaveLength(NMERS);
});

test('a batch that moves on leaves a scratch log to another that still has it open', async () => {
  const { open, rows } = await database();
  const [ahead, behind] = await Promise.all([open().scratch('block'), open().scratch('block')]);
  const [[, outcome]] = (await compute(inputOf(waters(1)))).log.results;
  const key = '7'.repeat(32);
  await behind.append([{ key, outcome }]);
  await ahead.discard();
  expect(await behind.find([key])).toEqual([outcome]);
  await behind.discard();
  expect(await rows('scratch_results')).toBe(0);
});
