/**
 * Gradients of energies made of fitted integrals. With V = ∂E/∂B, the three-centre integrals enter
 * with the weights V Mᵀ, and the metric with −½ M Bᵀ V Mᵀ.
 */
import {
  addInto,
  between,
  columnsOf,
  copy,
  coulombMetricGradient,
  type Matrix,
  matrix,
  multiplyInto,
  product,
  rowsOf,
  type ShellPairs,
  scaled,
  symmetrised,
  threeCentreGradient,
  transposed,
  withWorkspace,
} from '@nmer/kernels';
import {
  borrowMatrix,
  fittedCharges,
  type OrbitalIntegrals,
  rowOf,
  weigh,
} from '../repulsion/orbital-integrals.ts';

/** The two kinds of energy that one set of fitted integrals may enter. */
export interface FittedTerms {
  /** A, between the orbitals, of the energy tr A G(D). */
  readonly separable?: Matrix;
  /** ∂E/∂Z[ia][Q] of a correlation energy. */
  readonly correlation?: Matrix;
}

export function fittedGradient(
  pairs: ShellPairs,
  integrals: OrbitalIntegrals,
  terms: FittedTerms,
  cutoff: number,
): Matrix {
  const { fit, orbitals, occupied, z } = integrals;
  const [m, count, kept] = [orbitals.columns, fit.orthonormal.rows, fit.orthonormal.columns];
  const separable = terms.separable ?? matrix(m, m);
  return withWorkspace(() => {
    // The Coulomb energy is γ(A) · γ(D); the derivative through γ(D) = 2 Σ_i Z[ii] joins the weights.
    const charges = fittedCharges(integrals, separable);
    const weights = weigh(integrals, separable, -2, scaled(charges, 2));
    if (terms.correlation) addCorrelation(weights, terms.correlation, occupied);
    const ownCharges = matrix(1, z.columns);
    for (let i = 0; i < occupied; i++) addInto(ownCharges, rowOf(z, i * m + i), 2);
    const coefficients = product(columnsOf(ownCharges, 0, kept), transposed(fit.orthonormal));

    const byFunction = borrowMatrix(occupied * m, count);
    multiplyInto(byFunction, columnsOf(weights, 0, kept), transposed(fit.orthonormal));
    const halves = borrowMatrix(orbitals.rows, occupied * count);
    for (let i = 0; i < occupied; i++) {
      multiplyInto(
        columnsOf(halves, i * count, (i + 1) * count),
        orbitals,
        rowsOf(byFunction, i * m, (i + 1) * m),
      );
    }
    const metric = product(transposed(columnsOf(rowsOf(z, 0, occupied * m), 0, kept)), byFunction);
    multiplyInto(metric, transposed(columnsOf(charges, 0, kept)), coefficients, 1, 1);

    const threeCentre = {
      separable: [{ density: between(transposed(orbitals), separable), charges: coefficients }],
      orbital: { orbitals: copy(columnsOf(orbitals, 0, occupied)), halves },
    };
    return addInto(
      threeCentreGradient(pairs, fit.auxiliary, threeCentre, cutoff),
      coulombMetricGradient(fit.auxiliary, symmetrised(product(fit.orthonormal, metric), -0.25)),
    );
  });
}

/** weights[i a] += correlation[i a], where the weights' second index runs over all orbitals. */
function addCorrelation(weights: Matrix, correlation: Matrix, occupied: number): void {
  const [m, v] = [weights.rows / occupied, correlation.rows / occupied];
  for (let i = 0; i < occupied; i++) {
    for (let a = 0; a < v; a++) addInto(rowOf(weights, i * m + occupied + a), rowOf(correlation, i * v + a));
  }
}
