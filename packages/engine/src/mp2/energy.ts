/**
 * The MP2 energy, from K[ia][jb] = (ia|jb) = Σ_Q Z[ia][Q] Z[jb][Q] and Δ = εi + εj − εa − εb:
 * E_os = Σ K[ia][jb]² / Δ between α and β, and E_ss = ½ Σ K[ia][jb] (K[ia][jb] − K[ib][ja]) / Δ within each.
 */
import { borrow, type Matrix, matrix, rowsOf, transposed, withWorkspace } from '@nmer/kernels';
import type { Backend } from '../backend.ts';
import type { Fit } from '../repulsion/fit.ts';
import { advance, type Resources } from '../resources.ts';
import type { Orbitals } from '../scf/orbitals.ts';
import type { Spins } from '../spins.ts';

export interface Mp2Energy {
  oppositeSpin: number;
  sameSpin: number;
}

/** One spin's excitations. */
interface Excitations {
  readonly z: Matrix;
  readonly backend: Backend;
  readonly occupied: Float64Array;
  readonly virtual: Float64Array;
}

export function mp2Energy(fit: Fit, orbitals: Spins<Orbitals>, resources: Resources): Mp2Energy {
  return withWorkspace(() => {
    advance(resources);
    const spins = orbitals.map(({ occupied, virtual, energies }) => ({
      z: fit.integrals.transform(occupied, virtual),
      backend: fit.backend,
      occupied: energies.subarray(0, occupied.columns),
      virtual: energies.subarray(occupied.columns),
    }));
    return fit.backend
      .holding(
        spins.map(({ z }) => z),
        () => sumPairs(spins, resources),
      );
  });
}

function sumPairs(spins: readonly Excitations[], resources: Resources): Mp2Energy {
  const total = { oppositeSpin: 0, sameSpin: 0 };
  for (const spin of spins) {
    forEachPair(spin, spin, resources, (k, energy, weight) =>
      addPair(total, k, energy, spin.virtual, weight),
    );
  }
  if (spins.length === 1) return total;

  const [alpha, beta] = spins;
  let oppositeSpin = 0;
  forEachPair(alpha, beta, resources, (k, energy) => {
    oppositeSpin += mixedPair(k, energy, beta.virtual, alpha.virtual);
  });
  return { oppositeSpin, sameSpin: total.sameSpin / 2 };
}

/** Rows of K in one product: enough to share among threads, few enough to stay in the cache. */
const BLOCK_ROWS = 2000;

/** Visits K[b][a] and εi + εj for each i and j; within one spin, only j ≤ i, with a weight to match. */
function forEachPair(
  left: Excitations,
  right: Excitations,
  resources: Resources,
  visit: (k: Float64Array, energy: number, weight: number) => void,
): void {
  const [columns, rows] = [left.virtual.length, right.virtual.length];
  if (rows === 0 || columns === 0) return;
  const together = Math.min(right.occupied.length, Math.ceil(BLOCK_ROWS / rows));
  const buffer = borrow(together * rows * columns);
  for (const [i, energy] of left.occupied.entries()) {
    advance(resources);
    const partners = left === right ? i + 1 : right.occupied.length;
    for (let first = 0; first < partners; first += together) {
      const count = Math.min(together, partners - first);
      const block = matrix(count * rows, columns, buffer.subarray(0, count * rows * columns));
      const own = transposed(rowsOf(left.z, i * columns, (i + 1) * columns));
      left.backend.multiplyInto(block, rowsOf(right.z, first * rows, (first + count) * rows), own);
      for (let j = first; j < first + count; j++) {
        visit(
          buffer.subarray((j - first) * rows * columns),
          energy + right.occupied[j],
          left === right && j < i ? 2 : 1,
        );
      }
    }
  }
}

/** Adds a pair of doubly occupied orbitals, whose integrals are the square `k`, `weight` times. */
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

function mixedPair(k: Float64Array, occupied: number, rows: Float64Array, columns: Float64Array): number {
  let sum = 0;
  for (let b = 0; b < rows.length; b++) {
    for (let a = 0; a < columns.length; a++)
      sum += k[b * columns.length + a] ** 2 / (occupied - rows[b] - columns[a]);
  }
  return sum;
}
