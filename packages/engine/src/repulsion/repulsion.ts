import { addInto, type CoulombExchange, type Matrix, sum } from '@nmer/kernels';
import { occupancyOf, type Spins } from '../spins.ts';

export interface MeanField {
  /** G, the repulsion's part of the Fock matrix. */
  readonly potentials: Spins<Matrix>;
  readonly energy: number;
}

/** For these occupied orbitals, over the working functions. */
export type FieldOf = (orbitals: Spins<Matrix>) => MeanField;

/** The electrons' repulsion in one molecule. It lives in the workspace that it was made in. */
export interface Repulsion {
  readonly meanField: FieldOf;
  /** The same in single precision, where that is faster. */
  readonly roughField?: FieldOf;
}

/** Gσ = Σ_τ J(Dτ) − exactExchange · K(Dσ) / occupancy. It overwrites the first Coulomb matrix. */
export function potentialsOf(parts: Spins<CoulombExchange>, exactExchange = 1): Spins<Matrix> {
  const total = parts.map(({ coulomb }) => coulomb).reduce((first, second) => addInto(first, second));
  const combine = parts.length === 1 ? addInto : sum;
  return parts.map(({ exchange }) => combine(total, exchange, -exactExchange / occupancyOf(parts)));
}
