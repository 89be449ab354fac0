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
