/**
 * The closed-shell MP2 energy of all electrons, from K[ia][jb] = (ia|jb) = Σ_Q Z[ia][Q] Z[jb][Q]:
 * E_os = Σ K[ia][jb]² / Δ and E_ss = Σ K[ia][jb] (K[ia][jb] − K[ib][ja]) / Δ, with Δ = εi + εj − εa − εb.
 */
import { borrow, matrix, multiplyInto, rowsOf, transposed, withWorkspace } from '@nmer/kernels';
import type { Fit } from '../repulsion/fit.ts';
import { advance, type Resources } from '../resources.ts';
import type { Orbitals } from '../scf/orbitals.ts';

export interface Mp2Energy {
  oppositeSpin: number;
  sameSpin: number;
}

/** Rows of K in one product: enough to share among threads, few enough to stay in the cache. */
const BLOCK_ROWS = 2000;

export function mp2Energy(
  fit: Fit,
  { occupied, virtual, energies }: Orbitals,
  resources: Resources,
): Mp2Energy {
  const [o, v] = [occupied.columns, virtual.columns];
  const total = { oppositeSpin: 0, sameSpin: 0 };
  if (o === 0 || v === 0) return total;
  withWorkspace(() => {
    advance(resources);
    const z = fit.integrals.transform(occupied, virtual);
    const together = Math.min(o, Math.ceil(BLOCK_ROWS / v));
    const buffer = borrow(together * v * v);
    for (let i = 0; i < o; i++) {
      advance(resources);
      for (let first = 0; first <= i; first += together) {
        const end = Math.min(first + together, i + 1);
        const block = matrix((end - first) * v, v, buffer.subarray(0, (end - first) * v * v));
        multiplyInto(block, rowsOf(z, first * v, end * v), transposed(rowsOf(z, i * v, (i + 1) * v)));
        for (let j = first; j < end; j++) {
          const pair = buffer.subarray((j - first) * v * v);
          addPair(total, pair, energies[i] + energies[j], energies.subarray(o), i === j ? 1 : 2);
        }
      }
    }
  });
  return total;
}

/** Adds one occupied pair, whose integrals are the square `k`, `weight` times. */
export function addPair(
  total: Mp2Energy,
  k: Float64Array,
  occupied: number,
  virtual: Float64Array,
  weight: number,
): void {
  const v = virtual.length;
  let oppositeSpin = 0;
  let sameSpin = 0;
  for (let a = 0; a < v; a++) {
    const gap = occupied - virtual[a];
    for (let b = 0; b < a; b++) {
      const direct = k[a * v + b];
      const crossed = k[b * v + a];
      const inverse = 1 / (gap - virtual[b]);
      oppositeSpin += (direct * direct + crossed * crossed) * inverse;
      sameSpin += (direct - crossed) * (direct - crossed) * inverse;
    }
    oppositeSpin += (k[a * v + a] * k[a * v + a]) / (gap - virtual[a]);
  }
  total.oppositeSpin += weight * oppositeSpin;
  total.sameSpin += weight * sameSpin;
}
