import { expect, test } from 'vitest';
import { startRedis } from '../packages/queue/src/testing/redis.ts';
import { waters } from './testing/inputs.ts';
import { compute, job, nmer, scratch } from './testing/nmer.ts';
import { serve } from './testing/server.ts';

const COARSE = { default_grid: 'TREUTLER_GM3' };

function dft(count, ks_dft, model = {}, driver = 'Energy') {
  const input = waters(count, { ks_dft: { grid: COARSE, ...ks_dft }, scf: { convergence_threshold: 1e-8 } });
  return { ...input, driver, model: { method: 'RestrictedKSDFT', basis: 'STO-3G', ...model } };
}

test('standard_orientation decides whether turning the system changes its energy', async () => {
  const changeOnTurning = async (standard_orientation) => {
    const input = dft(2, { functional: 'SVWN5' }, { standard_orientation });
    const [{ geometry, ...topology }] = input.topologies;
    const turned = geometry.map((value, at) =>
      at % 3 === 2 ? value : 0.6 * value + (at % 3 === 0 ? 0.8 * geometry[at + 1] : -0.8 * geometry[at - 1]),
    );
    const both = await Promise.all(
      [input, { ...input, topologies: [{ ...topology, geometry: turned }] }].map((one) =>
        compute(one, '--teams', '1'),
      ),
    );
    return Math.abs(both[0].total_energy - both[1].total_energy);
  };
  expect(await changeOnTurning('FullSystem')).toBeLessThan(1e-9);
  expect(await changeOnTurning('None')).toBeGreaterThan(1e-7);
});

test('a worker offers libxc, and gives the bits of a local run', async () => {
  const redis = await startRedis();
  const input = dft(2, { functional: 'B3LYP' }, {}, 'Gradient');
  const [local, queued] = await Promise.all([
    compute(input),
    compute(input, '--redis', redis.url, '--teams', '1'),
  ]);
  expect(queued.total_energy).toBe(local.total_energy);
  expect(queued.expanded_hf_gradients).toEqual(local.expanded_hf_gradients);
});

test('a server without a library ends the batch with the cure, and not with failed n-mers', async ({
  skip,
}) => {
  const variables = { XDG_CACHE_HOME: scratch(), CONDA_PREFIX: '', LD_LIBRARY_PATH: '' };
  const { client } = await serve(scratch(), ['--teams', '1'], { variables });
  const { id } = await client.submit(dft(2, { functional: 'B3LYP', dispersion: 'D3BJ' }));
  const batch = await client.wait(id);
  skip(batch.state === 'done', 'the system has both libraries');
  expect(batch).toMatchObject({
    progress: { failed: 0 },
    hindrance: { kind: 'error', message: expect.stringMatching(/not on this machine. Install.*nmer retry/) },
  });
});

test("a double hybrid's gradient comes from differences, and sums to zero", async () => {
  const input = dft(1, { functional: 'B2PLYP' }, { aux_basis: 'cc-pVDZ-RIFIT' }, 'Gradient');
  const whole = { ...input, keywords: { ks_dft: input.keywords.ks_dft } };
  const { expanded_mp2_gradients: gradient, expanded_mp2_os_correction } = await compute(whole);
  expect(expanded_mp2_os_correction).toBeLessThan(0);
  expect(Math.hypot(...gradient)).toBeGreaterThan(1e-3);
  for (const axis of [0, 1, 2])
    expect(gradient[axis] + gradient[3 + axis] + gradient[6 + axis]).toBeCloseTo(0, 6);
});

test.each([
  [
    { functional: 'wB97X', grid: { radial_size: 50, angular_size: 300 } },
    [/wB97X is range-separated/, /266 or 302/],
  ],
  [{ functional: 'SVWN5', dispersion: 'D3BJ' }, [/no D3BJ parameters/]],
  [{ functional: 'B2PLYP' }, [/a double hybrid needs this basis set/]],
])('%j is refused before any computing', async (ks_dft, messages) => {
  const { status, stderr } = await nmer(['run', 'job.json'], { cwd: job(dft(1, ks_dft)) });
  expect(status).toBe(2);
  for (const message of messages) expect(stderr).toMatch(message);
});
