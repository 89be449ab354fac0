// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the shell's own variables
import { expect, test } from 'vitest';
import { freePort, startRedis } from '../packages/queue/src/testing/redis.ts';
import { startPostgres } from '../packages/store/src/testing/postgres.ts';
import { waters } from './testing/inputs.ts';
import { job, launch, nmer } from './testing/nmer.ts';

const doctor = (flags, env) =>
  nmer(['doctor', ...flags], { env: { REDIS_URL: '', DATABASE_URL: '', ...env } });

test('doctor passes a sound machine and leaves its servers untouched, then names each fault and cure', async () => {
  const [redis, postgres] = await Promise.all([startRedis({ password: 'secret' }), startPostgres()]);
  const flags = ['--redis', redis.url, '--database', postgres.url];
  const sound = await doctor(flags);
  expect(sound.status, sound.stdout).toBe(0);
  for (const name of ['compiler', 'kernels', 'BLAS', 'Redis', 'database']) {
    expect(sound.stdout).toMatch(new RegExp(`^ok +${name} `, 'm'));
  }
  expect(await redis.client.dbsize()).toBe(0);
  expect(await postgres.query("SELECT * FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);

  await redis.client.config('SET', 'maxmemory-policy', 'allkeys-lru');
  await postgres.query('CREATE TABLE nmer_format AS SELECT 999 AS version');
  const unsound = await doctor(flags, { CC: 'no-such-compiler' });
  expect(unsound.status).toBe(1);
  expect(unsound.stdout).toMatch(/^note +compiler .*build-essential.*\nok +kernels/m);
  expect(unsound.stdout).toMatch(/^FAIL +Redis .*noeviction/m);
  expect(unsound.stdout).toMatch(/^FAIL +database .*format 999.*Upgrade nmer/m);
  expect(sound.stdout + unsound.stdout).not.toContain('secret');
});

test('with neither kernels nor a compiler, plan works, and run and doctor give the cure', async () => {
  const env = { CC: 'no-such-compiler', NMER_CFLAGS: '-DNEVER_BUILT' };
  const cwd = job(waters(2));
  expect((await nmer(['plan', 'job.json'], { cwd, env })).status).toBe(0);
  const run = await nmer(['run', 'job.json'], { cwd, env });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('build-essential') });

  const nobody = `:secret@127.0.0.1:${await freePort()}`;
  const { status, stdout } = await doctor(
    ['--redis', `redis://${nobody}`, '--database', `postgres://a${nobody}/b`],
    env,
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL +kernels .*build-essential/m);
  expect(stdout).toMatch(/^FAIL +Redis .*ECONNREFUSED.*\nFAIL +database .*ECONNREFUSED/m);
  expect(stdout).not.toContain('secret');
});

test('bash completes commands, flags and choices, and leaves paths to itself', async () => {
  const script = (await nmer(['completion', 'bash'])).stdout;
  const complete = async (...words) => {
    const ask = 'COMP_WORDS=(nmer "$@"); COMP_CWORD=$#; _nmer; echo "${COMPREPLY[*]}"';
    return (await launch('bash', ['-c', script + ask, 'bash', ...words]).finished).stdout.trim();
  };
  expect(await complete('wo')).toBe('worker');
  expect(await complete('run', 'a.json', '--te')).toBe('--teams');
  expect(await complete('run', '--backend', '')).toBe('auto cpu gpu');
  expect(await complete('completion', 'z')).toBe('zsh');
  expect(await complete('token', 'cr')).toBe('create');
  expect(await complete('run', '')).toBe('');
});
