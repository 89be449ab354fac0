/**
 * What the MP2 amplitudes t = K/Δ and u[ia][jb] = 2 t[ia][jb] − t[ib][ja] give a gradient
 * (Weigend and Häser, Theor. Chem. Acc. 97, 331, 1997). They are made for one i at a time and not kept.
 */
import { columnsOf, type Matrix, matrix, rowsOf, transposed, withWorkspace } from '@nmer/kernels';
import { borrowMatrix, type OrbitalIntegrals, reshaped } from '../repulsion/orbital-integrals.ts';
import { advance, type Resources } from '../resources.ts';
import { addPair, type Mp2Energy } from './energy.ts';

export interface Mp2Derivatives {
  readonly energy: Mp2Energy;
  /** ∂E/∂F[pq], the unrelaxed density: P[ij] = −2 Σ u[ka][ib] t[ka][jb] and P[ab] = 2 Σ u[ia][jc] t[ib][jc]. */
  readonly density: Matrix;
  /** ∂E/∂Z[ia][Q] = 4 Σ_jb u[ia][jb] Z[jb][Q], in workspace. */
  readonly weights: Matrix;
}

/** The lowest `frozen` orbitals have no amplitudes. */
export function mp2Derivatives(
  integrals: OrbitalIntegrals,
  levels: Float64Array,
  frozen: number,
  resources: Resources,
): Mp2Derivatives {
  const [o, m, width] = [integrals.occupied - frozen, levels.length, integrals.z.columns];
  const v = m - integrals.occupied;
  const energies = levels.subarray(frozen);
  const { multiplyInto, holding } = integrals.fit.backend;
  const energy = { oppositeSpin: 0, sameSpin: 0 };
  const density = matrix(m, m);
  const weights = borrowMatrix(integrals.occupied * v, width);
  weights.data.fill(0, 0, frozen * v * width);
  const [ownDensity, ownWeights] = [columnsOf(rowsOf(density, frozen), frozen), rowsOf(weights, frozen * v)];
  withWorkspace(() => {
    const [z, t, u] = [borrowMatrix(o * v, width), borrowMatrix(o * v, v), borrowMatrix(o * v, v)];
    for (let i = 0; i < o; i++) {
      const end = (frozen + i + 1) * m * width;
      z.data.set(integrals.z.data.subarray(end - v * width, end), i * v * width);
    }
    holding([z], () => {
      for (let i = 0; i < o; i++) {
        advance(resources);
        multiplyInto(t, z, transposed(rowsOf(z, i * v, (i + 1) * v)));
        for (let j = 0; j < o; j++) {
          const [pair, gap] = [t.data.subarray(j * v * v), energies[i] + energies[j]];
          if (j <= i) addPair(energy, pair, gap, energies.subarray(o), i === j ? 1 : 2);
          toAmplitudes(pair, u.data.subarray(j * v * v), gap, energies.subarray(o));
        }
        multiplyInto(rowsOf(ownWeights, i * v, (i + 1) * v), transposed(u), z, 4);
        multiplyInto(columnsOf(rowsOf(ownDensity, o), o), transposed(u), t, 2, 1);
        multiplyInto(
          columnsOf(rowsOf(ownDensity, 0, o), 0, o),
          reshaped(u, o),
          transposed(reshaped(t, o)),
          -2,
          1,
        );
      }
    });
  });
  return { energy, density, weights };
}

/** Turns one pair's integrals into t, in place, and writes u. */
function toAmplitudes(t: Float64Array, u: Float64Array, occupied: number, virtual: Float64Array): void {
  const v = virtual.length;
  for (let a = 0; a < v; a++) {
    for (let b = 0; b <= a; b++) {
      const inverse = 1 / (occupied - virtual[a] - virtual[b]);
      const direct = t[a * v + b] * inverse;
      const crossed = t[b * v + a] * inverse;
      t[a * v + b] = direct;
      t[b * v + a] = crossed;
      u[a * v + b] = 2 * direct - crossed;
      u[b * v + a] = 2 * crossed - direct;
    }
  }
}
