import { addon } from './addon.ts';
import {
  columnsOf,
  copy,
  type Matrix,
  matrix,
  multiplyInto,
  product,
  requireShape,
  rowsOf,
  scaleColumns,
  transposed,
  type View,
  view,
} from './matrix.ts';

export interface Eigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  /** As columns. */
  readonly vectors: Matrix;
}

export function eigensystem(symmetric: Matrix): Eigensystem {
  const size = symmetric.rows;
  requireShape(symmetric, size, size);
  const rows = symmetric.data.slice();
  const unsorted = new Float64Array(size);
  if (!addon().diagonalise(rows, unsorted) || !unsorted.every(Number.isFinite)) {
    throw new RangeError('A matrix to be diagonalised holds numbers that are not finite.');
  }
  const order = Array.from(unsorted.keys()).sort((a, b) => unsorted[a] - unsorted[b]);
  const vectors = matrix(size, size);
  for (let column = 0; column < size; column++) {
    const start = order[column] * size;
    for (let row = 0; row < size; row++) vectors.data[row * size + column] = rows[start + row];
  }
  return { values: unsorted.sort(), vectors };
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
  return invertByHalves(view(copy(symmetric)), view(result), smallest) ? result : undefined;
}

const SMALL_BLOCK = 16;

function invertByHalves(source: View, target: View, smallest: number): boolean {
  if (source.rows <= SMALL_BLOCK) return invertSmall(source, target, smallest);
  const half = 8 * Math.ceil(source.rows / 16);
  const quarters = (whole: View): [View, View, View] => [
    columnsOf(rowsOf(whole, 0, half), 0, half),
    columnsOf(rowsOf(whole, 0, half), half),
    columnsOf(rowsOf(whole, half), half),
  ];
  const [first, coupling, second] = quarters(source);
  const [inverseFirst, inverseCoupling, inverseSecond] = quarters(target);
  if (!invertByHalves(first, inverseFirst, smallest)) return false;
  const factor = product(transposed(inverseFirst), coupling);
  multiplyInto(second, transposed(factor), factor, -1, 1);
  if (!invertByHalves(second, inverseSecond, smallest)) return false;
  multiplyInto(inverseCoupling, inverseFirst, product(factor, inverseSecond), -1);
  return true;
}

/** Gaussian elimination on the upper triangle, with the same column operations on a unit matrix. */
function invertSmall(source: View, target: View, smallest: number): boolean {
  const { values: s, rowStride: stride, rows: size } = source;
  const x = target.values;
  for (let i = 0; i < size; i++) {
    const pivot = s[i * stride + i];
    if (!(pivot > smallest)) return false;
    x[i * stride + i] = 1;
    for (let j = i + 1; j < size; j++) {
      const ratio = s[i * stride + j] / pivot;
      for (let k = j; k < size; k++) s[j * stride + k] -= ratio * s[i * stride + k];
      for (let k = 0; k <= i; k++) x[k * stride + j] -= ratio * x[k * stride + i];
    }
    const norm = 1 / Math.sqrt(pivot);
    for (let k = 0; k <= i; k++) x[k * stride + i] *= norm;
  }
  return true;
}
