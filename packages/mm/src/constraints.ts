/**
 * Fixed distances, by SHAKE and RATTLE. Constraints that share atoms form a cluster, such as a water or a
 * methyl group, whose multipliers come from one small linear system:
 *
 *     Σ_l A[kl] λ_l = error_k,   A[kl] = (r_k · r_l) Σ_a s_ak s_al / m_a,   Δx_a = Σ_l s_al λ_l r_l / m_a
 *
 * where r_k runs from the second atom of constraint k to its first, and s_ak is 1 and −1 for those two.
 */
import type { Term } from './model.ts';

export interface Constraint extends Term {
  /** In Å. */
  readonly length: number;
}

/** The relative error of a squared length at which it counts as met. */
const TOLERANCE = 1e-10;
const MOST_ITERATIONS = 100;

function clustersOf(constraints: readonly Constraint[]): Constraint[][] {
  const byAtom = new Map<number, Constraint[]>();
  for (const constraint of constraints) {
    const joined = [...new Set(constraint.atoms.flatMap((atom) => byAtom.get(atom) ?? [])), constraint];
    for (const { atoms } of joined) for (const atom of atoms) byAtom.set(atom, joined);
  }
  return [...new Set(byAtom.values())];
}

export class Constraints {
  readonly count: number;
  /** For each constraint, cluster by cluster: where its atoms' coordinates begin, their 1/m, and length². */
  private readonly ends: Int32Array;
  private readonly mobilities: Float64Array;
  private readonly squares: Float64Array;
  private readonly sizes: Int32Array;
  /** Of the cluster in hand: its r_k, the factors of A, and the errors that become multipliers. */
  private readonly directions: Float64Array;
  private readonly factors: Float64Array;
  private readonly multipliers: Float64Array;

  constructor(constraints: readonly Constraint[], masses: Float64Array) {
    const clusters = clustersOf(constraints);
    const atoms = clusters.flat().flatMap((constraint) => constraint.atoms);
    this.count = constraints.length;
    this.ends = Int32Array.from(atoms, (atom) => 3 * atom);
    this.mobilities = Float64Array.from(atoms, (atom) => 1 / masses[atom]);
    this.squares = Float64Array.from(clusters.flat(), ({ length }) => length * length);
    this.sizes = Int32Array.from(clusters, ({ length }) => length);
    const largest = this.sizes.reduce((a, b) => Math.max(a, b), 0);
    this.directions = new Float64Array(3 * largest);
    this.factors = new Float64Array(largest * largest);
    this.multipliers = new Float64Array(largest);
  }

  /** Restores the distances by moves along the bonds of `reference`. False if the atoms have gone too far. */
  shake(reference: Float64Array, positions: Float64Array): boolean {
    let first = 0;
    for (const size of this.sizes) {
      this.factorise(first, size, reference);
      for (let iteration = 0; !this.measure(first, size, positions); iteration++) {
        if (iteration === MOST_ITERATIONS) return false;
        this.correct(first, size, positions);
      }
      first += size;
    }
    return true;
  }

  /** Removes from the velocities all that would change a fixed distance. */
  rattle(positions: Float64Array, velocities: Float64Array): void {
    const { ends, directions, multipliers } = this;
    let first = 0;
    for (const size of this.sizes) {
      this.factorise(first, size, positions);
      for (let k = 0; k < size; k++) {
        const at = 2 * (first + k);
        multipliers[k] = 0;
        for (let axis = 0; axis < 3; axis++) {
          multipliers[k] -=
            directions[3 * k + axis] * (velocities[ends[at] + axis] - velocities[ends[at + 1] + axis]);
        }
      }
      this.correct(first, size, velocities);
      first += size;
    }
  }

  /** Sets error_k = (length² − r²)/2, and tells whether all are small enough. */
  private measure(first: number, size: number, positions: Float64Array): boolean {
    const { ends, squares, multipliers } = this;
    let met = true;
    for (let k = 0; k < size; k++) {
      const at = 2 * (first + k);
      let error = squares[first + k];
      for (let axis = 0; axis < 3; axis++) {
        const offset = positions[ends[at] + axis] - positions[ends[at + 1] + axis];
        error -= offset * offset;
      }
      multipliers[k] = error / 2;
      met &&= Math.abs(error) < TOLERANCE * squares[first + k];
    }
    return met;
  }

  /** A = L U, without pivoting, as A is positive definite. */
  private factorise(first: number, size: number, positions: Float64Array): void {
    const { ends, mobilities, directions: r, factors } = this;
    for (let k = 0; k < size; k++) {
      const a = ends[2 * (first + k)];
      const b = ends[2 * (first + k) + 1];
      for (let axis = 0; axis < 3; axis++) r[3 * k + axis] = positions[a + axis] - positions[b + axis];
      for (let l = 0; l <= k; l++) {
        const c = ends[2 * (first + l)];
        const d = ends[2 * (first + l) + 1];
        const coupling =
          mobilities[2 * (first + k)] * (+(a === c) - +(a === d)) -
          mobilities[2 * (first + k) + 1] * (+(b === c) - +(b === d));
        factors[k * size + l] =
          coupling * (r[3 * k] * r[3 * l] + r[3 * k + 1] * r[3 * l + 1] + r[3 * k + 2] * r[3 * l + 2]);
        factors[l * size + k] = factors[k * size + l];
      }
    }
    for (let pivot = 0; pivot < size; pivot++) {
      for (let k = pivot + 1; k < size; k++) {
        factors[k * size + pivot] /= factors[pivot * size + pivot];
        for (let l = pivot + 1; l < size; l++)
          factors[k * size + l] -= factors[k * size + pivot] * factors[pivot * size + l];
      }
    }
  }

  /** Solves for the multipliers, and applies them to positions or velocities. */
  private correct(first: number, size: number, values: Float64Array): void {
    const { ends, mobilities, directions, factors, multipliers } = this;
    for (let k = 1; k < size; k++) {
      for (let l = 0; l < k; l++) multipliers[k] -= factors[k * size + l] * multipliers[l];
    }
    for (let k = size - 1; k >= 0; k--) {
      for (let l = k + 1; l < size; l++) multipliers[k] -= factors[k * size + l] * multipliers[l];
      multipliers[k] /= factors[k * size + k];
      const at = 2 * (first + k);
      for (let axis = 0; axis < 3; axis++) {
        const impulse = multipliers[k] * directions[3 * k + axis];
        values[ends[at] + axis] += mobilities[at] * impulse;
        values[ends[at + 1] + axis] -= mobilities[at + 1] * impulse;
      }
    }
  }
}
