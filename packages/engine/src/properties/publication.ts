/** From the working functions to those that users know, which are the columns of T. */
import {
  between,
  inverseCholesky,
  type Matrix,
  product,
  scaleColumns,
  symmetrised,
  transposed,
} from '@nmer/kernels';
import { type Basis, publishedFunctions } from '../basis/basis.ts';

export interface Publication {
  /** Tᵀ M T. */
  operator(working: Matrix): Matrix;
  /** T⁺ D T⁺ᵀ, with T⁺ = (TᵀT)⁻¹ Tᵀ: exact, as orbitals lie in the span of T. */
  density(working: Matrix): Matrix;
  /** T⁺ C, each orbital's sign chosen so that its first large coefficient is positive. */
  orbitals(working: Matrix): Matrix;
}

export function publicationOf(basis: Basis): Publication {
  const functions = publishedFunctions(basis);
  const root = inverseCholesky(product(transposed(functions), functions), 0);
  if (!root) throw new RangeError('The basis set holds one function twice.');
  const duals = product(functions, product(root, transposed(root)));
  return {
    operator: (working) => symmetrised(between(functions, working)),
    density: (working) => symmetrised(between(duals, working)),
    orbitals: (working) => withFixedSigns(product(transposed(duals), working)),
  };
}

/** Symmetry often makes two coefficients equally large, so the largest alone would leave the sign to rounding. */
const LARGE_SHARE = 0.9;

function withFixedSigns(orbitals: Matrix): Matrix {
  const { rows, columns, data } = orbitals;
  const signs = Array.from({ length: columns }, (_, column) => {
    const coefficients = Array.from({ length: rows }, (_, row) => data[row * columns + column]);
    const large = LARGE_SHARE * Math.max(...coefficients.map(Math.abs));
    return Math.sign(coefficients.find((value) => Math.abs(value) >= large) ?? 1);
  });
  return scaleColumns(orbitals, signs);
}
