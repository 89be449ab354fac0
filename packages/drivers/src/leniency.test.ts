import { expect, test } from 'vitest';
import { compute, inputOf, modelExecutor, modelOutcome, waters } from './testing/jobs.ts';

const NUMERICAL = { gradient: { method: 'Numerical' } };

test.each([
  ['Gradient', NUMERICAL, /unconverged n-mers into the sum: monomer 0/],
  ['Hessian', {}, /unconverged n-mers into the sum: monomer 0/],
  [
    'Dynamics',
    { ...NUMERICAL, dynamics: { n_timesteps: 1, dt: 0.0002 } },
    /unconverged n-mers into the forces/,
  ],
])(
  '%s warns of an SCF that is unconverged only at a displaced geometry',
  async (driver, keywords, warning) => {
    const input = inputOf(waters(1), { ...keywords, scf: { convergence_threshold: 1e-6 } }, { driver });
    const solve = (settings, task) => ({
      ...modelOutcome(settings, task),
      converged: settings.scf.threshold === 1e-6,
    });
    const strict = await compute(input, { executor: modelExecutor({ solve }) });
    expect(strict.report.status).toBe('failed');

    const retries = [{ allowUnconverged: true }];
    const { output } = await compute(input, { executor: modelExecutor({ solve }), log: strict.log, retries });
    expect(output.warnings).toEqual(
      expect.arrayContaining([expect.stringMatching(warning), expect.stringContaining('on a retry')]),
    );
  },
);

/** Its energies and gradients are off by the SCF threshold. */
const imprecise = () =>
  modelExecutor({
    solve(settings, task) {
      const outcome = modelOutcome(settings, task);
      outcome.arrays.gradient.data[0] += settings.scf.threshold;
      return {
        ...outcome,
        energies: { ...outcome.energies, hf: outcome.energies.hf + settings.scf.threshold },
      };
    },
  });
const LOOSE = [{ threshold: 1e-2 }];
const frames = (n_timesteps) => ({ dynamics: { n_timesteps, dt: 0.0002 } });

test.each([
  ['Optimization', { optimization: { max_iters: 2 } }],
  ['Dynamics', frames(3)],
])("%s does not take up the steps of another run's looser retry", async (driver, keywords) => {
  const run = (options) =>
    compute(inputOf(waters(1), keywords, { driver }), { executor: imprecise(), ...options });
  const loose = await run({ retries: LOOSE });
  expect((await run({ log: loose.log })).report.totalEnergy).toBe((await run()).report.totalEnergy);
  const further = await run({ log: loose.log, retries: [...LOOSE, { maxIterations: 99 }] });
  expect(further.report.totalEnergy).toBe(loose.report.totalEnergy);
  expect(further.executor.tasks()).toEqual([]);
});

test('a retry keeps the frames before it, and never returns to a trajectory that went on without it', async () => {
  const run = (count, options) =>
    compute(inputOf(waters(1), frames(count), { driver: 'Dynamics' }), { executor: imprecise(), ...options });
  const { log } = await run(2);
  await run(3, { log, retries: LOOSE });
  const [strict, retried] = [await run(4, { log }), await run(4, { log, retries: LOOSE })].map(({ report }) =>
    report.steps.map(({ energy }) => energy),
  );
  expect(retried.map((energy, step) => energy - strict[step] > 1e-3)).toEqual([false, false, true, true]);
});
