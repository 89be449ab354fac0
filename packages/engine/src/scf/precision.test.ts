import { largest, sum, withWorkspace } from '@nmer/kernels';
import { expect, test } from 'vitest';
import { startsOf } from '../guess/guess.ts';
import { TIGHT_SCF, WATER } from '../testing/solutions.ts';
import { equationsOf, evaluate, occupiedOf } from './equations.ts';
import { climb } from './ladder.ts';
import { estimator } from './precision.ts';
import { roothaanStep } from './roothaan.ts';

const RESOURCES = { threads: () => 1, memoryBytes: 1e9, onProgress() {} };

function withWater(basis, changes, work) {
  const scf = { ...TIGHT_SCF, ...changes };
  const model = { basis, scfFittingBasis: 'cc-pVDZ-RIFIT', cartesian: true, scf };
  withWorkspace(() => {
    const equations = equationsOf(WATER, model, RESOURCES);
    work(equations, startsOf(equations, { kind: 'atoms' }, { molecule: WATER, monomers: [] }), scf);
  });
}

test.each(['STO-3G', 'cc-pVDZ', 'aug-cc-pVTZ'])('each estimate in %s knows how far off it is', (basis) => {
  withWater(basis, {}, (equations, starts, scf) => {
    const [estimate, step] = [estimator(equations, scf), roothaanStep(scf)];
    const states = [estimate(starts.first, false)];
    while (states.at(-1).error > scf.threshold) states.push(estimate(step(states.at(-1)), false));
    for (const state of states) {
      const exact = evaluate(equations, occupiedOf(state));
      const off = largest(sum(state.spins[0].commutator, exact.spins[0].commutator, -1));
      // Rounding differs between processors. What the SCF relies on is a margin of five.
      expect(off).toBeLessThanOrEqual(5 * state.noise);
    }
    // Plainly rough at first, then stretched with far less noise, and exact in the end.
    expect(states[0].noise).toBeGreaterThan(0);
    expect(states.some(({ noise }) => noise > 0 && noise < states[0].noise / 30)).toBe(true);
    expect(states.at(-1).noise).toBe(0);
  });
});

test('an open shell converges to the energy that full precision alone gives', () => {
  const model = {
    basis: 'cc-pVDZ',
    scfFittingBasis: 'cc-pVDZ-RIFIT',
    cartesian: true,
    scf: TIGHT_SCF,
    unrestricted: true,
  };
  const molecule = { ...WATER, charge: 1, unpairedElectrons: 1 };
  withWorkspace(() => {
    const equations = equationsOf(molecule, model, RESOURCES);
    const starts = startsOf(equations, { kind: 'atoms' }, { molecule, monomers: [] });
    const plain = { ...equations, repulsion: { ...equations.repulsion, roughField: undefined } };
    const [mixed, full] = [equations, plain].map((own) => climb(own, starts, TIGHT_SCF));
    expect(mixed.energy).toBeCloseTo(full.energy, 11);
    expect(mixed.history.length).toBeLessThanOrEqual(full.history.length + 3);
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
    expect(energy).toBe(evaluate(equations, occupied).energy);
  });
});

test('converged orbitals are accepted at once, though single precision cannot tell them from worse', () => {
  withWater('cc-pVDZ', {}, (equations, starts, scf) => {
    const { occupied } = climb(equations, starts, scf);
    expect(climb(equations, { first: occupied }, scf).history).toHaveLength(1);
  });
});
