import {
  between,
  columnsOf,
  copy,
  dot,
  eigensystem,
  type Matrix,
  product,
  sum,
  transposed,
} from '@nmer/kernels';
import type { Molecule } from '@nmer/schema';
import { type Hamiltonian, hamiltonianOf, type Model } from '../hamiltonian.ts';
import { type ExactRepulsion, exactRepulsion } from '../repulsion/exact.ts';
import { type FittedRepulsion, fitOf, fittedRepulsion } from '../repulsion/fit.ts';
import { advance, type Resources } from '../resources.ts';

/** One molecule's Hartree–Fock equations. The SCF solves them in the Hamiltonian's orthonormal basis. */
export interface Equations {
  readonly hamiltonian: Hamiltonian;
  readonly repulsion: ExactRepulsion | FittedRepulsion;
  readonly resources: Resources;
}

/** Call within a workspace, which then holds the integrals. */
export function equationsOf(molecule: Molecule, model: Model, resources: Resources): Equations {
  advance(resources);
  const hamiltonian = hamiltonianOf(molecule, model);
  const repulsion = model.scfFittingBasis
    ? fittedRepulsion(fitOf(hamiltonian, model.scfFittingBasis))
    : exactRepulsion(hamiltonian, resources.memoryBytes);
  return { hamiltonian, repulsion, resources };
}

/** A density and what follows from it, in the orthonormal basis. */
export interface State {
  /** C, with D = 2 C Cᵀ. Its columns are orthonormal, except in a guess from atoms. */
  readonly occupied: Matrix;
  readonly fock: Matrix;
  readonly energy: number;
  /** FD − DF. */
  readonly error: Matrix;
}

export function evaluate({ hamiltonian, repulsion, resources }: Equations, occupied: Matrix): State {
  advance(resources);
  const { orthonormal, core, nuclearEnergy } = hamiltonian;
  const orbitals = product(orthonormal, occupied);
  const field = repulsion.meanField(orbitals);
  const fock = between(orthonormal, sum(core, field.potential));
  const energy = nuclearEnergy + 2 * dot(orbitals, product(core, orbitals)) + field.energy;
  const half = product(product(fock, occupied), transposed(occupied), 2);
  return { occupied, fock, energy, error: sum(half, copy(transposed(half)), -1) };
}

/** The aufbau principle. */
export function lowestOrbitals(fock: Matrix, count: number): Matrix {
  if (count > fock.rows) throw new RangeError(`${count} electron pairs do not fit in ${fock.rows} orbitals.`);
  return copy(columnsOf(eigensystem(fock).vectors, 0, count));
}
