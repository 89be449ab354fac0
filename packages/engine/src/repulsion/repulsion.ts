import { type Matrix, type Operand, product, transposed } from '@nmer/kernels';

export interface MeanField {
  /** G(D) = J − K/2. */
  readonly potential: Matrix;
  /** ½ tr D G(D). */
  readonly energy: number;
}

/** The electrons' repulsion in one molecule. It lives in the workspace that it was made in. */
export interface Repulsion {
  /** For the density of these doubly occupied orbitals. */
  meanField(orbitals: Matrix): MeanField;
}

/** D = 2 C Cᵀ. */
export function densityOf(orbitals: Operand): Matrix {
  return product(orbitals, transposed(orbitals), 2);
}
