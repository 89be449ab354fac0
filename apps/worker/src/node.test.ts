import { startTeams } from '@nmer/teams';
import { expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../../../packages/queue/src/testing/redis.ts';
import { startWorker } from './node.ts';

test.each([
  ['miscalculating', 'This node computes -74.963 Eh'],
  ['failing', 'cannot compute a water molecule (the addon is missing)'],
])('a node with %s teams never joins', async (kind, message) => {
  const { url, client } = await startRedis();
  const teams = startTeams({ count: 1, entry: new URL(`./testing/${kind}-team.ts`, import.meta.url) });
  onTestFinished(() => teams.close());
  const { signal } = new AbortController();
  await expect(startWorker({ url, release: '1.0.0', say: () => {}, teams, signal })).rejects.toThrow(message);
  expect(await client.keys('*')).toEqual([]);
});
