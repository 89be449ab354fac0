/**
 * What the MP2 amplitudes t = K/Δ and u[ia][jb] = 2 t[ia][jb] − t[ib][ja] give a gradient
 * (Weigend and Häser, Theor. Chem. Acc. 97, 331, 1997). They are made for one i at a time and not kept.
 */
import {
  columnsOf,
  type Matrix,
  matrix,
  multiplyInto,
  rowsOf,
  transposed,
  withWorkspace,
} from '@nmer/kernels';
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

export function mp2Derivatives(
  integrals: OrbitalIntegrals,
  energies: Float64Array,
  resources: Resources,
): Mp2Derivatives {
  const [o, m, width] = [integrals.occupied, energies.length, integrals.z.columns];
  const v = m - o;
  const energy = { oppositeSpin: 0, sameSpin: 0 };
  const density = matrix(m, m);
  const weights = borrowMatrix(o * v, width);
  withWorkspace(() => {
    const [z, t, u] = [borrowMatrix(o * v, width), borrowMatrix(o * v, v), borrowMatrix(o * v, v)];
    for (let i = 0; i < o; i++)
      z.data.set(integrals.z.data.subarray((i * m + o) * width, (i + 1) * m * width), i * v * width);
    for (let i = 0; i < o; i++) {
      advance(resources);
      multiplyInto(t, z, transposed(rowsOf(z, i * v, (i + 1) * v)));
      for (let j = 0; j < o; j++) {
        const [pair, gap] = [t.data.subarray(j * v * v), energies[i] + energies[j]];
        if (j <= i) addPair(energy, pair, gap, energies.subarray(o), i === j ? 1 : 2);
        toAmplitudes(pair, u.data.subarray(j * v * v), gap, energies.subarray(o));
      }
      multiplyInto(rowsOf(weights, i * v, (i + 1) * v), transposed(u), z, 4);
      multiplyInto(columnsOf(rowsOf(density, o), o), transposed(u), t, 2, 1);
      multiplyInto(columnsOf(rowsOf(density, 0, o), 0, o), reshaped(u, o), transposed(reshaped(t, o)), -2, 1);
    }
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
