import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inspect, promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parseAddress, RedisAddressError } from './address.ts';
import { eventually, openRun, spawnWorker, startWorker } from './testing/cluster.ts';
import { startRedis, temporaryFolder } from './testing/redis.ts';
import { answersTo, bundleOf } from './testing/work.ts';

test('a URL gives its parts, and is shown without credentials', () => {
  expect(parseAddress('rediss://ada:p%40ss%2F@queue.example:7000/3')).toEqual({
    options: {
      host: 'queue.example',
      port: 7000,
      db: 3,
      username: 'ada',
      password: 'p@ss/',
      tls: { servername: 'queue.example' },
    },
    shown: 'rediss://queue.example:7000/3',
  });
  expect(parseAddress('redis://[::1]').options).toEqual({ host: '::1', port: 6379, db: 0 });
});

test.each([
  'secret:6379',
  'http://:secret@host',
  'redis://:sec/ret@host',
  'redis://:secret%@host',
  'redis://host?password=secret',
  'redis://',
])('%s is refused without being repeated', (url) => {
  expect(() => parseAddress(url)).toThrow(RedisAddressError);
  expect(() => parseAddress(url)).toThrow(/^(?!.*sec)/);
});

test('a password works, a wrong or missing one is refused at once, and neither is ever shown', async () => {
  const redis = await startRedis({ password: 'secret/@ word' });
  for (const url of [redis.url.replace('word', 'wrong'), redis.url.replace(/:secret.*@/, '')]) {
    const error = await openRun({ url }, { timing: undefined }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RedisAddressError);
    expect(error.message).toContain('Give its password in the URL');
    expect(inspect(error)).not.toContain('secret');
  }
  const run = await openRun(redis);
  const result = run.outcomesOf(bundleOf([1]));
  await eventually(() => expect(run.said).toHaveLength(1));
  await startWorker(redis);
  expect(await result).toStrictEqual(answersTo(bundleOf([1])));
  expect(run.said.join()).not.toContain('secret');
});

test('databases of one Redis are separate clusters, and one that it lacks is refused', async () => {
  const redis = await startRedis();
  const stranger = await startWorker(redis);
  const run = await openRun({ url: `${redis.url}/1` });
  await startWorker({ url: `${redis.url}/1` });
  await run.all([bundleOf([1]), bundleOf([2]), bundleOf([3])]);
  expect([run.queue.teams(), stranger.started]).toEqual([2, []]);
  await expect(openRun({ url: `${redis.url}/99` }, { timing: undefined })).rejects.toThrow('database number');
});

test('under TLS an unknown certificate is refused, and a trusted one carries work', async () => {
  const redis = await startRedis({ password: 'secret', tls: true });
  await expect(openRun(redis, { timing: undefined })).rejects.toThrow(/self.signed.*NODE_EXTRA_CA_CERTS/);

  const trust = { NODE_EXTRA_CA_CERTS: redis.certificate };
  spawnWorker(redis, temporaryFolder(), trust);
  const script = fileURLToPath(new URL('./testing/run-process.ts', import.meta.url));
  const options = { env: { ...process.env, ...trust } };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', script, redis.url],
    options,
  );
  expect(Number(stdout)).toBe(answersTo(bundleOf([1]))[0].energies.hf);
});
