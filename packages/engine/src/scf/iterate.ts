import {
  addInto,
  columnsOf,
  dot,
  type Eigensystem,
  eigensystem,
  largest,
  type Matrix,
  product,
  scaled,
  sum,
  transposed,
} from '@nmer/kernels';
import type { ScfSettings } from '@nmer/schema';
import { occupiedCount } from '../hamiltonian.ts';
import { densityOf } from '../repulsion/repulsion.ts';
import { diis } from './diis.ts';
import { type Equations, evaluate, lowestOrbitals, type State } from './equations.ts';

/** Orbitals in the orthonormal basis that start an SCF. */
export interface Start {
  readonly occupied: Matrix;
  /** Whether they are the orbitals of a determinant, rather than a factor of some looser density. */
  readonly determinant: boolean;
}

export interface Strategy {
  readonly diisLength: number;
  /** The share of the last Fock matrix that is kept, in place of DIIS, while the error is large. */
  readonly damping?: number;
  /** Raises the virtual levels, in Eh, so that the orbitals turn less in each step. */
  readonly levelShift?: number;
}

export interface Attempt {
  /** The last state if it converged, or else the one of lowest energy. */
  readonly state: State;
  /** The best estimate of the self-consistent Fock matrix's eigenvectors; absent if it did not converge. */
  readonly orbitals?: Eigensystem;
}

const DAMPED_ABOVE_ERROR = 0.01;

export function iterate(
  equations: Equations,
  start: Start,
  settings: ScfSettings,
  { diisLength, damping = 0, levelShift = 0 }: Strategy,
  record: (energy: number, error: number) => void,
): Attempt {
  const count = occupiedCount(equations.hamiltonian.molecule);
  const extrapolate = diis(diisLength);
  let occupied = start.determinant
    ? start.occupied
    : lowestOrbitals(evaluate(equations, start.occupied).fock, count);
  let previous: State | undefined;
  let lowest: State | undefined;
  let fock: Matrix | undefined;

  for (let iteration = 1; ; iteration++) {
    const state = evaluate(equations, occupied);
    const error = distance(settings.metric, state, previous);
    record(state.energy, error);
    if (!lowest || state.energy < lowest.energy) lowest = state;

    fock =
      fock && damping > 0 && largest(state.error) > DAMPED_ABOVE_ERROR
        ? addInto(scaled(fock, damping), state.fock, 1 - damping)
        : extrapolate(state.fock, state.error);
    if (error < settings.threshold) {
      const orbitals = eigensystem(fock);
      if (fillsLowestLevels(occupied, orbitals)) return { state, orbitals };
    }
    if (iteration >= settings.maxIterations) return { state: lowest };
    occupied = lowestOrbitals(levelShift > 0 ? sum(fock, densityOf(occupied), -levelShift / 2) : fock, count);
    previous = state;
  }
}

function distance(metric: ScfSettings['metric'], state: State, previous?: State): number {
  // With nothing to compare, only a vanishing commutator shows convergence.
  if (metric === 'DIIS' || !previous) return largest(state.error);
  if (metric === 'Energy') return Math.abs(state.energy - previous.energy);
  return largest(sum(densityOf(state.occupied), densityOf(previous.occupied), -1));
}

/** A stationary density can leave a lower level empty; it is then an excited state, not the answer. */
function fillsLowestLevels(occupied: Matrix, { vectors }: Eigensystem): boolean {
  const overlaps = product(transposed(columnsOf(vectors, 0, occupied.columns)), occupied);
  return dot(overlaps, overlaps) > occupied.columns - 0.5;
}
