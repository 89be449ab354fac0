import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { QueueWorker } from '../packages/queue/src/index.ts';
import { startRedis } from '../packages/queue/src/testing/redis.ts';
import { startPostgres } from '../packages/store/src/testing/postgres.ts';
import { root } from '../scripts/set-up.mjs';
import { waters } from './testing/inputs.ts';
import { compute, eventually, job, readJson, scratch, startNmer } from './testing/nmer.ts';
import { atLeast, serve } from './testing/server.ts';

const INPUT = waters(
  12,
  { frag: { level: 'Trimer' } },
  { model: { method: 'RestrictedHF', basis: '6-31G' } },
);
const NMERS = 12 + 66 + 220;

let undisturbed: Promise<object>;
const expected = () => (undisturbed ??= compute(INPUT));

async function underway(server, id) {
  const { progress } = await server.sees(id, { progress: { done: atLeast(20) } });
  expect(progress.done).toBeLessThan(NMERS);
  return progress.done;
}

test('after kill -9 the embedded server goes on by itself, and a waiting client with it', async () => {
  const [data, folder] = [scratch(), job(INPUT)];
  const first = await serve(data, ['--teams', '1']);
  const submit = first.startNmer(['submit', 'job.json', '--wait'], folder);
  await eventually(() => expect(submit.said.stdout).toContain('\n'));
  const id = submit.said.stdout.trim();
  const done = await underway(first, id);
  await first.stop('SIGKILL');

  const second = await serve(data, ['--teams', '1', '--port', new URL(first.url).port]);
  expect((await submit.finished).status).toBe(0);
  expect(readJson(folder, 'json_logs/job.json').qmmbe).toEqual(await expected());
  expect((await second.client.batch(id)).progress.reused).toBeGreaterThanOrEqual(done);
  expect(await second.stop('SIGTERM')).toEqual([0, null]);
});

test('through FLUSHALL and a crash of Postgres, a server says why it waits and counts each n-mer once', async () => {
  const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
  const server = await serve(scratch(), ['--redis', redis.url, '--database', postgres.url]);
  const { id } = await server.client.submit(INPUT);
  await server.sees(id, { hindrance: { kind: 'no workers' } });
  await redis.kill();
  await server.sees(id, { hindrance: { kind: 'redis' } });
  await redis.start();

  const worker = startNmer(['worker', '--redis', redis.url, '--teams-per-node', '1']);
  await underway(server, id);
  await postgres.crash();
  await server.sees(id, { hindrance: { kind: 'database' } });
  await expect(server.client.batches()).rejects.toMatchObject({ status: 503 });
  await redis.client.flushall();
  await postgres.start();

  expect((await server.client.wait(id)).state).toBe('done');
  expect((await server.client.result(id)).qmmbe).toEqual(await expected());
  expect(await (await server.fetch('/metrics')).text()).toContain(`nmer_nmers_total ${NMERS}\n`);
  expect(await postgres.query('SELECT count(*)::int FROM results')).toEqual([{ count: NMERS }]);
  expect(server.said).not.toContain('secret');

  const [{ id: workerId, pid }] = (await server.client.workers()).workers;
  expect(pid).toBe(worker.child.pid);
  await server.client.drain(workerId);
  expect((await worker.finished).status).toBe(0);
});

test('a server says that a frozen Postgres holds a batch up, and goes on when it wakes', async () => {
  const postgres = await startPostgres();
  const server = await serve(scratch(), ['--database', postgres.url, '--teams', '1']);
  const { id } = await server.client.submit(INPUT);
  await underway(server, id);
  postgres.freeze();
  await server.sees(id, { hindrance: { kind: 'database' } });
  await expect(server.client.batches()).rejects.toMatchObject({ status: 503 });
  postgres.thaw();
  expect((await server.client.wait(id)).state).toBe('done');
  expect((await server.client.result(id)).qmmbe).toEqual(await expected());
});

test('SIGTERM stops a server whose Postgres has just frozen, and the next one finishes its batch', async () => {
  const postgres = await startPostgres();
  const start = () => serve(scratch(), ['--database', postgres.url, '--teams', '1']);
  const first = await start();
  const { id } = await first.client.submit(INPUT);
  await underway(first, id);
  postgres.freeze();
  expect(await first.stop('SIGTERM')).toEqual([0, null]);
  postgres.thaw();
  const { client } = await start();
  await client.wait(id);
  expect((await client.result(id)).qmmbe).toEqual(await expected());
});

test('Postgres alone is enough for another server to finish a batch, and to write its files again', async () => {
  const postgres = await startPostgres();
  const flags = ['--database', postgres.url, '--teams', '1'];
  const first = await serve(scratch(), flags);
  const { token } = await first.client.createToken('ada', 'read');
  expect(JSON.stringify(await postgres.query('SELECT * FROM tokens'))).not.toContain(token);
  await expect(serve(scratch(), flags)).rejects.toThrow(/exit 2: .*Another server uses this database/);
  const { id } = await first.client.submit(INPUT);
  const done = await underway(first, id);
  await first.stop('SIGKILL');

  const data = scratch();
  const { client } = await serve(data, flags);
  expect((await client.wait(id)).progress.reused).toBeGreaterThanOrEqual(done);
  rmSync(join(data, 'batches'), { recursive: true });
  await expect(client.files(id)).rejects.toThrow('nmer retry');
  await client.retry(id);
  expect((await client.wait(id)).progress.reused).toBe(NMERS);
  expect((await client.result(id)).qmmbe).toEqual(await expected());
});

test('a batch that exhausts the heap fails after three deaths, and the batch beside it is finished', async () => {
  const postgres = await startPostgres();
  const [data, flags] = [scratch(), ['--database', postgres.url, '--teams', '1']];
  const first = await serve(data, flags);
  const innocent = await first.client.submit(INPUT);
  const done = await underway(first, innocent.id);
  await first.client.pause(innocent.id);
  const helium = { symbols: ['He'], geometry: [0, 0, 0] };
  const huge = await first.client.submit({ ...INPUT, keywords: {}, topologies: Array(30_000).fill(helium) });
  await first.client.resume(innocent.id);
  await first.stop('SIGTERM');

  const variables = { NODE_OPTIONS: '--max-old-space-size=64' };
  let server = await serve(data, flags, { variables });
  for (let deaths = 0; !server.said.includes(`Batch ${huge.id} has failed`); deaths++) {
    // The fourth is for when the other batch was tried first, and was still running at the third.
    expect(deaths).toBeLessThan(4);
    expect(await server.exited).toEqual([1, null]);
    expect(server.said).toContain('out of memory');
    server = await serve(data, flags, { variables });
  }
  const { state, hindrance } = await server.client.batch(huge.id);
  expect(state).toBe('failed');
  expect(hindrance.message).toMatch(/died [34] times.*out of memory.*cutoffs.*nmer retry/);
  expect((await server.client.wait(innocent.id)).progress.reused).toBeGreaterThanOrEqual(done);
  expect((await server.client.result(innocent.id)).qmmbe).toEqual(await expected());
}, 300_000);

/** A server whose one worker never answers, so that its batches neither advance nor lack teams. */
async function becalmed() {
  const [redis, postgres] = await Promise.all([startRedis(), startPostgres()]);
  const executor = { execute: (_, signal) => once(signal, 'abort').then(() => signal.throwIfAborted()) };
  const node = { executor, teams: 1, memoryBytes: 1e12, backend: 'cpu', libraries: [] };
  const release = readJson(root, 'package.json').version;
  const worker = await QueueWorker.start({ url: redis.url, release, say() {}, node });
  onTestFinished(() => worker.abandon());
  const data = scratch();
  const start = (...flags) => serve(data, ['--redis', redis.url, '--database', postgres.url, ...flags]);
  const hasRows = (...rows) =>
    eventually(async () => {
      const found = await postgres.query('SELECT state, strikes FROM batches ORDER BY number');
      expect(found.map(({ state, strikes }) => `${state} ${strikes}`)).toEqual(rows);
    });
  return { postgres, worker, start, hasRows };
}

test('of two batches that were running at two deaths, only the one that runs alone at the third fails', async () => {
  const { start, hasRows } = await becalmed();
  let server = await start();
  const [first, second] = [await server.client.submit(INPUT), await server.client.submit(INPUT)];
  for (const strikes of [1, 2]) {
    await hasRows(`running ${strikes}`, `running ${strikes}`);
    await server.stop('SIGKILL');
    server = await start();
  }
  await hasRows('running 3', 'queued 2');
  await server.sees(second.id, {
    hindrance: { message: expect.stringMatching(`behind 1 running batch\\..*until batch ${first.id}`) },
  });
  await server.stop('SIGKILL');

  server = await start();
  await hasRows('failed 3', 'running 3');
  await server.client.pause(second.id);
  await server.client.retry(first.id);
  await hasRows('running 1', 'paused 0');
});

test('no strike outlasts a clean stop, even during an outage, or a wait for workers, or a result', async () => {
  const { postgres, worker, start, hasRows } = await becalmed();
  let server = await start();
  await server.client.submit(INPUT);
  await hasRows('running 1');
  await server.stop('SIGTERM');
  await hasRows('running 0');

  server = await start();
  await hasRows('running 1');
  await postgres.crash();
  expect(await server.stop('SIGTERM')).toEqual([0, null]);
  await postgres.start();
  await postgres.query("UPDATE batches SET state = 'queued'");
  server = await start();
  await hasRows('running 1');

  worker.abandon();
  await hasRows('running 0');
  await server.stop('SIGKILL');
  await serve(scratch(), ['--database', postgres.url, '--teams', '1']);
  await hasRows('done 0');
});
