/** Orbitals of a molecule's parts, carried into the molecule. */
import {
  assign,
  between,
  canonicalOrthonormaliser,
  columnsOf,
  eigensystem,
  type Matrix,
  matrix,
  product,
  rowsOf,
  transposed,
} from '@nmer/kernels';
import { type Hamiltonian, occupiedCount } from '../hamiltonian.ts';
import type { Start } from '../scf/iterate.ts';

export interface Part {
  /** Over the part's own working functions. */
  readonly orbitals: Matrix;
  readonly atomStarts: readonly number[];
  /** Where each of its atoms is in the molecule; the functions of an atom at −1 are cut off. */
  readonly placement: readonly number[];
}

export function sideBySide(blocks: readonly Matrix[]): Matrix {
  const columns = blocks.reduce((count, block) => count + block.columns, 0);
  const result = matrix(blocks[0].rows, columns);
  let left = 0;
  for (const block of blocks) {
    assign(columnsOf(result, left, left + block.columns), block);
    left += block.columns;
  }
  return result;
}

/** All the parts' orbitals, in the molecule's orthonormal basis. */
export function placeOrbitals({ basis, orthonormal, overlap }: Hamiltonian, parts: readonly Part[]): Matrix {
  const placed = parts.map(({ orbitals, atomStarts, placement }) => {
    const block = matrix(basis.size, orbitals.columns);
    for (const [atom, place] of placement.entries()) {
      if (place < 0) continue;
      const target = rowsOf(block, basis.atomStarts[place], basis.atomStarts[place + 1]);
      assign(target, rowsOf(orbitals, atomStarts[atom], atomStarts[atom + 1]));
    }
    return block;
  });
  return between(orthonormal, overlap, sideBySide(placed));
}

/** The determinant nearest the density 2 C Cᵀ: its most occupied natural orbitals, if it has enough. */
export function nearestDeterminant({ molecule }: Hamiltonian, factor: Matrix): Start {
  const natural = canonicalOrthonormaliser(eigensystem(product(transposed(factor), factor)), 1e-3);
  const surplus = natural.columns - occupiedCount(molecule);
  if (surplus < 0) return { occupied: factor, determinant: false };
  return { occupied: product(factor, columnsOf(natural, surplus)), determinant: true };
}
