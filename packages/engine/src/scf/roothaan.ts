/** The step that works from anywhere: occupy the lowest orbitals of an extrapolated Fock matrix. */
import { addInto, type Matrix, scaled, sum } from '@nmer/kernels';
import { densityOf, type Spins } from '../spins.ts';
import { diis } from './diis.ts';
import { lowestOrbitals, type Step } from './equations.ts';

export interface Strategy {
  readonly diisLength: number;
  /** The share of the last Fock matrix that is kept, in place of DIIS, while the error is large. */
  readonly damping?: number;
  /** Raises the virtual levels, in Eh, so that the orbitals turn less in each step. */
  readonly levelShift?: number;
}

const DAMPED_ABOVE_ERROR = 0.01;

export function roothaanStep({ diisLength, damping = 0, levelShift = 0 }: Strategy): Step {
  const extrapolate = diis(diisLength);
  let focks: Spins<Matrix> | undefined;
  return ({ spins, error }) => {
    const latest = spins.map((spin) => spin.fock());
    const errors = spins.map((spin) => spin.commutator);
    focks =
      focks && damping > 0 && error > DAMPED_ABOVE_ERROR
        ? focks.map((fock, spin) => addInto(scaled(fock, damping), latest[spin], 1 - damping))
        : extrapolate(latest, errors);
    return focks.map((fock, spin) => {
      const { occupied } = spins[spin];
      return lowestOrbitals(
        levelShift > 0 ? sum(fock, densityOf(occupied, -levelShift)) : fock,
        occupied.columns,
      );
    });
  };
}
