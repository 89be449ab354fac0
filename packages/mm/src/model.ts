import type { LennardJones, Spring, Wave } from './force-field.ts';

export interface Term {
  readonly atoms: readonly number[];
}

export interface Particle extends LennardJones {
  readonly charge: number;
}

/** A pair that interacts by these numbers in place of its particles'. An exclusion has only zeros. */
export interface Exception extends Term, LennardJones {
  readonly chargeProduct: number;
}

/** All terms of one system's energy, in Å, radians, kJ/mol and elementary charges. */
export interface Model {
  readonly particles: readonly Particle[];
  readonly bonds: readonly (Term & Spring)[];
  readonly angles: readonly (Term & Spring)[];
  readonly torsions: readonly (Term & Wave)[];
  /** No pair comes twice. */
  readonly exceptions: readonly Exception[];
}

/** The lengths of a rectangular periodic box, in Å. */
export type Box = readonly number[];

/** e²/4πε₀ in kJ Å/mol. */
export const COULOMB = 1389.35457644382;

/** The rules of Lorentz and Berthelot. */
export function mixed(a: LennardJones, b: LennardJones): LennardJones {
  return { sigma: (a.sigma + b.sigma) / 2, epsilon: Math.sqrt(a.epsilon * b.epsilon) };
}
