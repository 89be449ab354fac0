import { columnsOf, type Eigensystem, type Matrix, product, type View } from '@nmer/kernels';
import { type Hamiltonian, occupiedCount } from '../hamiltonian.ts';

/** Canonical orbitals, as columns over the working functions, by rising energy. */
export interface Orbitals {
  readonly all: Matrix;
  readonly occupied: View;
  readonly virtual: View;
  readonly energies: Float64Array;
}

export function orbitalsOf(
  { orthonormal, molecule }: Hamiltonian,
  { values, vectors }: Eigensystem,
): Orbitals {
  const all = product(orthonormal, vectors);
  const count = occupiedCount(molecule);
  return { all, occupied: columnsOf(all, 0, count), virtual: columnsOf(all, count), energies: values };
}
