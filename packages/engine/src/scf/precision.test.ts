import { largest, sum, withWorkspace } from '@nmer/kernels';
import { expect, test } from 'vitest';
import { startsOf } from '../guess/guess.ts';
import { TIGHT_SCF, WATER } from '../testing/solutions.ts';
import { equationsOf, evaluate } from './equations.ts';
import { climb } from './ladder.ts';

const RESOURCES = { threads: () => 1, memoryBytes: 1e9, onProgress() {} };

function withWater(basis, changes, work) {
  const scf = { ...TIGHT_SCF, ...changes };
  const model = { basis, scfFittingBasis: 'cc-pVDZ-RIFIT', cartesian: true, scf };
  withWorkspace(() => {
    const equations = equationsOf(WATER, model, RESOURCES);
    work(equations, startsOf(equations, { kind: 'atoms' }, { molecule: WATER, monomers: [] }), scf);
  });
}

test.each(['STO-3G', 'cc-pVDZ', 'aug-cc-pVTZ'])('a rough state in %s knows how far off it is', (basis) => {
  withWater(basis, {}, (equations, starts, scf) => {
    const { occupied } = climb(equations, starts, scf);
    const [rough, full] = ['rough', 'full'].map((precision) => evaluate(equations, occupied, precision));
    const off = largest(sum(rough.spins[0].commutator, full.spins[0].commutator, -1));
    expect(full.noise).toBe(0);
    expect(off).toBeGreaterThan(rough.noise / 100);
    expect(off).toBeLessThan(3 * rough.noise);
  });
});

test.each([
  ['at a loose threshold', { threshold: 0.05 }],
  ['at a tight one', {}],
  ['when it runs out of iterations', { maxIterations: 2 }],
  ['by the change of energy', { metric: 'Energy', threshold: 1e-3 }],
])('an SCF reports an energy of full precision %s', (_, changes) => {
  withWater('cc-pVDZ', changes, (equations, starts, scf) => {
    const { energy, occupied } = climb(equations, starts, scf);
    expect(energy).toBe(evaluate(equations, occupied, 'full').energy);
  });
});

test('converged orbitals are accepted at once, though single precision cannot tell them from worse', () => {
  withWater('cc-pVDZ', {}, (equations, starts, scf) => {
    const { occupied } = climb(equations, starts, scf);
    expect(climb(equations, { first: occupied }, scf).history).toHaveLength(1);
  });
});
