import type { Sums } from './accumulator.ts';
import { type Expansion, eachSubset, fragmentsOf, isKept, orderOf } from './expansion.ts';
import { type Places, placesOf } from './molecules.ts';
import { weightOf } from './smoothing.ts';
import { eachIndex, type Steps } from './steps.ts';

/**
 * c(S) = Σ (−1)^(|T|−|S|) w(T) over the kept T ⊇ S, with which Σ_T w(T) ΔX(T) = Σ_S c(S) X(S) for any
 * quantity X. Without smoothing they are integers. Arrays are expanded this way, since each is then read
 * once. The coefficients grow large, so add with an `Accumulator`.
 */
export function* coefficientsOf(expansion: Expansion): Steps<Float64Array> {
  const coefficients = new Float64Array(expansion.count);
  yield* eachIndex(expansion.count, 4096 >> expansion.tables.length, (nmer) => {
    if (!isKept(expansion, nmer)) return;
    const order = orderOf(expansion, nmer);
    const weight = weightOf(expansion, nmer);
    coefficients[nmer] += weight;
    eachSubset(expansion, nmer, (subset, size) => {
      coefficients[subset] += (order - size) % 2 ? -weight : weight;
    });
  });
  return coefficients;
}

/** Adds a multiple of an n-mer's gradient to the system's. */
export function addGradient(
  total: Sums,
  expansion: Expansion,
  nmer: number,
  coefficient: number,
  gradient: Float64Array,
): void {
  addGradientAt(total, placesOf(expansion, fragmentsOf(expansion, nmer)), coefficient, gradient);
}

/** A cap lies at (1 − f) inner + f outer, so by the chain rule those atoms take the shares 1 − f and f of its gradient. */
export function addGradientAt(
  total: Sums,
  { atoms, caps }: Places,
  coefficient: number,
  gradient: Float64Array,
): void {
  let at = 0;
  for (const atom of atoms) {
    for (let axis = 0; axis < 3; axis++) total.addProduct(3 * atom + axis, coefficient, gradient[at++]);
  }
  for (const { inner, outer, fraction } of caps) {
    for (let axis = 0; axis < 3; axis++, at++) {
      total.addProduct(3 * inner + axis, coefficient, (1 - fraction) * gradient[at]);
      total.addProduct(3 * outer + axis, coefficient, fraction * gradient[at]);
    }
  }
}
