import { addInto, dot, fourCentreIntegrals, type Matrix, matrix, sum } from '@nmer/kernels';
import type { Hamiltonian } from '../hamiltonian.ts';
import { densityOf, occupancyOf, type Spins } from '../spins.ts';
import { type MeanField, potentialsOf, type Repulsion } from './repulsion.ts';

export interface ExactRepulsion extends Repulsion {
  /** The restricted G of any symmetric matrix. */
  potential(density: Matrix): Matrix;
}

/**
 * A product that is left out altogether loses its attraction and its repulsion, which nearly cancel.
 * Repulsions left out on their own add up, to 4e-9 Eh in a water trimer if this were 1 and 3e-11 as it is.
 */
export const TERM_CUTOFF_RATIO = 0.01;

/** What an SCF needs beside its integrals: the runtime, and matrices for DIIS and for each thread. */
function reservedBytes(size: number): number {
  return 150e6 + 80 * size * size * Float64Array.BYTES_PER_ELEMENT;
}

/** Four-centre integrals, kept as far as `memoryBytes` allows. */
export function exactRepulsion(
  { pairs, cutoff, model, basis: { size } }: Hamiltonian,
  memoryBytes: number,
): ExactRepulsion {
  const integrals = fourCentreIntegrals(
    pairs,
    TERM_CUTOFF_RATIO * cutoff,
    0.6 * (memoryBytes - reservedBytes(size)),
  );
  let last: (MeanField & { readonly densities: Spins<Matrix> }) | undefined;

  function potentials(densities: Spins<Matrix>, screening = cutoff): Spins<Matrix> {
    return potentialsOf(
      densities.map((density) => integrals.contract(density, screening)),
      model.exactExchange,
    );
  }

  /**
   * Only the change of density is contracted, and ever more of it is screened away. The energy goes
   * by the trapezoid rule, which is exact here and multiplies what was skipped by a small change.
   */
  function meanField(orbitals: Spins<Matrix>): MeanField {
    const densities = orbitals.map((own) => densityOf(own, occupancyOf(orbitals)));
    const nothing = (): Spins<Matrix> => orbitals.map(() => matrix(size, size));
    const before = last ?? { densities: nothing(), potentials: nothing(), energy: 0 };
    const changes = densities.map((density, spin) => sum(density, before.densities[spin], -1));
    const updated = potentials(changes, last ? cutoff : TERM_CUTOFF_RATIO * cutoff).map((change, spin) =>
      addInto(change, before.potentials[spin]),
    );
    const gains = changes.map(
      (change, spin) => dot(change, before.potentials[spin]) + dot(change, updated[spin]),
    );
    last = {
      densities,
      potentials: updated,
      energy: gains.reduce((total, gain) => total + gain / 2, before.energy),
    };
    return last;
  }

  return { meanField, potential: (density) => potentials([density])[0] };
}
