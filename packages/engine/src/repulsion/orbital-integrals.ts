/** Fitted integrals between orbitals, for response equations and gradients. */
import {
  addInto,
  borrow,
  columnsOf,
  type Matrix,
  matrix,
  multiplyInto,
  type Operand,
  product,
  rowsOf,
  transposed,
} from '@nmer/kernels';
import type { Fit } from './fit.ts';

export interface OrbitalIntegrals {
  readonly fit: Fit;
  /** The occupied orbitals come first. */
  readonly orbitals: Operand;
  readonly occupied: number;
  /** Z[p q][Q], in workspace. */
  readonly z: Matrix;
}

export function orbitalIntegrals(fit: Fit, orbitals: Operand, occupied: number): OrbitalIntegrals {
  return { fit, orbitals, occupied, z: fit.integrals.transform(orbitals, orbitals) };
}

/** The same numbers with another length of row. */
export function reshaped({ data }: Matrix, rows: number): Matrix {
  return matrix(rows, rows === 0 ? 0 : data.length / rows, data);
}

export function borrowMatrix(rows: number, columns: number): Matrix {
  return matrix(rows, columns, borrow(rows * columns));
}

export function rowOf({ data, columns }: Matrix, row: number): Matrix {
  return matrix(1, columns, data.subarray(row * columns, (row + 1) * columns));
}

/** γ[Q] = Σ_pq P[pq] Z[pq][Q]. */
export function fittedCharges({ z }: OrbitalIntegrals, density: Matrix): Matrix {
  return product(reshaped(density, 1), z);
}

/** W[i q][Q] = exchange · Σ_r P[qr] Z[ir][Q] + δ[iq] coulomb[Q], for occupied i, in workspace. */
export function weigh(
  { z, occupied }: OrbitalIntegrals,
  density: Matrix,
  exchange: number,
  coulomb: Matrix,
): Matrix {
  const m = density.rows;
  const weights = borrowMatrix(occupied * m, z.columns);
  for (let i = 0; i < occupied; i++) {
    multiplyInto(rowsOf(weights, i * m, (i + 1) * m), density, rowsOf(z, i * m, (i + 1) * m), exchange);
    addInto(rowOf(weights, i * m + i), coulomb);
  }
  return weights;
}

/** Σ_qQ Z[pq][Q] W[iq][Q] for every p, where W's q runs over the last of the orbitals. */
export function contractWeights({ z, orbitals, occupied }: OrbitalIntegrals, weights: Matrix): Matrix {
  const [byOrbital, byOccupied] = [reshaped(z, orbitals.columns), reshaped(weights, occupied)];
  return product(columnsOf(byOrbital, byOrbital.columns - byOccupied.columns), transposed(byOccupied));
}
