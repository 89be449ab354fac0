/** Pulay's direct inversion in the iterative subspace (J. Comput. Chem. 3, 556, 1982). */
import { addInto, dot, eigensystem, type Matrix, matrix, matrixOf } from '@nmer/kernels';

/** Takes the latest value and its error, and gives the mixture of recent values with the least error. */
export type Extrapolate = (value: Matrix, error: Matrix) => Matrix;

interface Entry {
  readonly value: Matrix;
  readonly error: Matrix;
  /** Its error's products with its own and with those of earlier entries, the latest first. */
  readonly products: readonly number[];
}

export function diis(length: number): Extrapolate {
  let entries: Entry[] = [];
  return (value, error) => {
    const kept = entries.slice(0, Math.max(length - 1, 0));
    const products = [dot(error, error), ...kept.map((entry) => dot(entry.error, error))];
    if (products[0] === 0) return value;
    entries = [{ value, error, products }, ...kept];
    const mixture = matrix(value.rows, value.columns);
    for (const [index, weight] of weights(entries).entries()) addInto(mixture, entries[index].value, weight);
    return mixture;
  };
}

/** Errors this nearly dependent count as dependent: the mixture in which they cancel is then the answer. */
const DEPENDENT = 1e-13;

/** w ∝ B⁻¹ 1, with Σ w = 1. B is scaled to a unit diagonal, since errors fall by many orders. */
function weights(entries: readonly Entry[]): number[] {
  const size = entries.length;
  const scales = entries.map(({ products }) => 1 / Math.sqrt(products[0]));
  const { values, vectors } = eigensystem(
    matrixOf(size, size, (i, j) => entries[Math.min(i, j)].products[Math.abs(i - j)] * scales[i] * scales[j]),
  );
  const solution = new Array<number>(size).fill(0);
  for (let k = 0; k < size; k++) {
    let along = 0;
    for (let i = 0; i < size; i++) along += vectors.data[i * size + k] * scales[i];
    along /= Math.max(values[k], DEPENDENT);
    for (let i = 0; i < size; i++) solution[i] += along * vectors.data[i * size + k] * scales[i];
  }
  const total = solution.reduce((sum, weight) => sum + weight);
  return solution.map((weight) => weight / total);
}
