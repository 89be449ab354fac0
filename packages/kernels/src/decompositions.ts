import { addon } from './addon.ts';
import { columnsOf, copy, type Matrix, matrix, requireShape, scaleColumns } from './matrix.ts';

export interface Eigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  /** As columns. */
  readonly vectors: Matrix;
}

export function eigensystem(symmetric: Matrix): Eigensystem {
  const size = symmetric.rows;
  requireShape(symmetric, size, size);
  const [values, vectors] = [new Float64Array(size), copy(symmetric)];
  if (!addon().diagonalise(vectors.data, values))
    throw new RangeError('A matrix to be diagonalised holds numbers that are not finite.');
  return { values, vectors };
}

/** X with Xᵀ S X = 1: the eigenvectors whose eigenvalues exceed `smallest`, scaled. */
export function canonicalOrthonormaliser({ values, vectors }: Eigensystem, smallest: number): Matrix {
  const dropped = values.findLastIndex((value) => value <= smallest) + 1;
  const factors = values.subarray(dropped).map((value) => 1 / Math.sqrt(value));
  return scaleColumns(copy(columnsOf(vectors, dropped)), factors);
}

/**
 * The upper triangular X with Xᵀ S X = 1, or nothing if what some function adds to those before it
 * has a squared norm of at most `smallest`.
 */
export function inverseCholesky(symmetric: Matrix, smallest: number): Matrix | undefined {
  requireShape(symmetric, symmetric.rows, symmetric.rows);
  const result = matrix(symmetric.rows, symmetric.rows);
  return addon().inverseCholesky(result.rows, copy(symmetric).data, result.data, smallest)
    ? result
    : undefined;
}
