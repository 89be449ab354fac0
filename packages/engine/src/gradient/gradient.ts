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
  overlapAndKineticGradient,
  points,
  product,
  type ShellPairs,
  scaleColumns,
  scaled,
  shellPairs,
  sum,
  threeCentreGradient,
  transposed,
} from '@nmer/kernels';
import { PAIR_CUTOFF_RATIO } from '../hamiltonian.ts';
import type { RelaxedMp2 } from '../mp2/relaxation.ts';
import { chargesOf, nuclearRepulsionGradient } from '../nuclei.ts';
import { orbitalIntegrals } from '../repulsion/orbital-integrals.ts';
import { densityOf } from '../repulsion/repulsion.ts';
import { advance } from '../resources.ts';
import type { Equations } from '../scf/equations.ts';
import type { Orbitals } from '../scf/orbitals.ts';
import { fittedGradient } from './fitted.ts';

/** One row for each atom, and then one for each external charge. */
export function gradientOf(equations: Equations, orbitals: Orbitals, mp2?: RelaxedMp2): Matrix {
  const { molecule, model, basis } = equations.hamiltonian;
  const { all, occupied, energies } = orbitals;
  advance(equations.resources);
  const cutoff = model.scf.gradientScreeningThreshold;
  const pairs = shellPairs(basis.shells, PAIR_CUTOFF_RATIO * cutoff, { differentiable: true });

  const density = densityOf(occupied);
  const energyWeighted = product(scaleColumns(copy(occupied), energies), transposed(occupied), 2);
  if (mp2) {
    addInto(density, between(transposed(all), mp2.density));
    addInto(energyWeighted, between(transposed(all), mp2.energyWeighted));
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
  if (occupied.columns === 0) return gradient;
  addInto(
    onAtoms,
    mp2
      ? correlatedRepulsion(pairs, orbitals, mp2, density, cutoff)
      : meanFieldRepulsion(pairs, equations, orbitals, cutoff),
  );
  return gradient;
}

function meanFieldRepulsion(
  pairs: ShellPairs,
  { repulsion }: Equations,
  { occupied }: Orbitals,
  cutoff: number,
): Matrix {
  if ('fit' in repulsion) {
    const integrals = orbitalIntegrals(repulsion.fit, occupied, occupied.columns);
    return fittedGradient(pairs, integrals, { separable: identity(occupied.columns) }, cutoff);
  }
  const density = densityOf(occupied);
  return fourCentreGradient(pairs, [{ left: density, right: density, coulomb: 0.5, exchange: 0.25 }], cutoff);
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
  if (scfIntegrals === integrals) return fittedGradient(pairs, integrals, { separable, correlation }, cutoff);

  const gradient = fittedGradient(pairs, integrals, { correlation }, cutoff);
  if (scfIntegrals) return addInto(gradient, fittedGradient(pairs, scfIntegrals, { separable }, cutoff));
  const right = densityOf(occupied);
  const term = { left: sum(total, right, -0.5), right, coulomb: 1, exchange: 0.5 };
  return addInto(gradient, fourCentreGradient(pairs, [term], cutoff));
}
