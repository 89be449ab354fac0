/**
 * dE/dx = tr (D + P) h′ − tr W S′ + tr (D/2 + P) G′(D) + the nuclei's repulsion, where P is MP2's relaxed
 * density and W the energy-weighted one; MP2 also has a term of its own in the fitted integrals.
 */
import {
  addInto,
  between,
  copy,
  fourCentreGradient,
  identity,
  type Matrix,
  matrix,
  matrixOf,
  multiplyInto,
  overlapAndKineticGradient,
  points,
  type ShellPairs,
  scaleColumns,
  scaled,
  shellPairs,
  sum,
  threeCentreGradient,
  transposed,
} from '@nmer/kernels';
import type { RelaxedMp2 } from '../mp2/relaxation.ts';
import { chargesOf, nuclearRepulsionGradient } from '../nuclei.ts';
import { TERM_CUTOFF_RATIO } from '../repulsion/exact.ts';
import { orbitalIntegrals } from '../repulsion/orbital-integrals.ts';
import { advance } from '../resources.ts';
import type { Equations } from '../scf/equations.ts';
import type { Orbitals } from '../scf/orbitals.ts';
import { densityOf, occupancyOf, type Spins } from '../spins.ts';
import { fittedGradient } from './fitted.ts';

/** One row for each atom, and then one for each external charge. */
export function gradientOf(equations: Equations, spins: Spins<Orbitals>, mp2?: RelaxedMp2): Matrix {
  const { molecule, model, basis } = equations.hamiltonian;
  advance(equations.resources);
  const cutoff = model.scf.gradientScreeningThreshold;
  const pairs = shellPairs(basis.shells, cutoff, { differentiable: true });

  const [density, energyWeighted] = [matrix(basis.size, basis.size), matrix(basis.size, basis.size)];
  for (const { occupied, energies } of spins) {
    multiplyInto(density, occupied, transposed(occupied), occupancyOf(spins), 1);
    multiplyInto(
      energyWeighted,
      scaleColumns(copy(occupied), energies),
      transposed(occupied),
      occupancyOf(spins),
      1,
    );
  }
  if (mp2) {
    addInto(density, between(transposed(spins[0].all), mp2.density));
    addInto(energyWeighted, between(transposed(spins[0].all), mp2.energyWeighted));
  }

  const sources = chargesOf(molecule, model.externalCharges);
  const attraction = { density, charges: scaled(matrix(1, sources.charges.length, sources.charges), -1) };
  const gradient = threeCentreGradient(pairs, points(sources.positionsBohr), { separable: [attraction] }, 0);
  addInto(gradient, nuclearRepulsionGradient(sources, molecule.atomicNumbers.length));

  const atoms = molecule.atomicNumbers.length;
  const onAtoms = matrix(atoms, 3, gradient.data.subarray(0, 3 * atoms));
  addInto(
    onAtoms,
    overlapAndKineticGradient(basis.shells, { overlap: scaled(energyWeighted, -1), kinetic: density }),
  );
  advance(equations.resources);
  addInto(
    onAtoms,
    mp2
      ? correlatedRepulsion(pairs, spins[0], mp2, density, cutoff)
      : meanFieldRepulsion(pairs, equations, spins, density, cutoff),
  );
  return gradient;
}

function meanFieldRepulsion(
  pairs: ShellPairs,
  { repulsion, hamiltonian }: Equations,
  spins: Spins<Orbitals>,
  total: Matrix,
  cutoff: number,
): Matrix {
  const { exactExchange = 1 } = hamiltonian.model;
  if ('fit' in repulsion) {
    const terms = spins.map(({ occupied }) => ({
      integrals: orbitalIntegrals(repulsion.fit, occupied, occupied.columns),
      separable: scaled(identity(occupied.columns), occupancyOf(spins) / 2),
      exactExchange,
    }));
    return fittedGradient(pairs, terms, cutoff);
  }
  // K(α) and K(β) together are half those of the total density and of the spin density.
  const terms = [{ left: total, right: total, coulomb: 0.5, exchange: exactExchange / 4 }];
  if (spins.length === 2) {
    const spinDensity = sum(total, densityOf(spins[1].occupied), -1);
    terms.push({ left: spinDensity, right: spinDensity, coulomb: 0, exchange: exactExchange / 4 });
  }
  return fourCentreGradient(pairs, terms, TERM_CUTOFF_RATIO * cutoff);
}

function correlatedRepulsion(
  pairs: ShellPairs,
  { occupied }: Orbitals,
  mp2: RelaxedMp2,
  total: Matrix,
  cutoff: number,
): Matrix {
  const { integrals, scfIntegrals, density, weights: correlation } = mp2;
  const halfDensity = matrixOf(density.rows, density.rows, (p, q) => Number(p === q && p < occupied.columns));
  const separable = sum(density, halfDensity);
  if (scfIntegrals === integrals)
    return fittedGradient(pairs, [{ integrals, separable, correlation }], cutoff);

  const gradient = fittedGradient(
    pairs,
    [{ integrals, separable: scaled(separable, 0), correlation }],
    cutoff,
  );
  if (scfIntegrals)
    return addInto(gradient, fittedGradient(pairs, [{ integrals: scfIntegrals, separable }], cutoff));
  const right = densityOf(occupied);
  const term = { left: sum(total, right, -0.5), right, coulomb: 1, exchange: 0.5 };
  return addInto(gradient, fourCentreGradient(pairs, [term], TERM_CUTOFF_RATIO * cutoff));
}
