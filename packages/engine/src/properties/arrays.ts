import type { Matrix } from '@nmer/kernels';
import type { Settings, Solved } from '@nmer/schema';
import type { RelaxedMp2 } from '../mp2/relaxation.ts';
import type { Equations } from '../scf/equations.ts';
import type { Start } from '../scf/iterate.ts';
import type { Orbitals } from '../scf/orbitals.ts';

/** A solved molecule, while its integrals are still in the workspace. */
export interface Solution {
  readonly equations: Equations;
  readonly start: Start;
  readonly orbitals: Orbitals;
  /** Absent without MP2, when no array needs it, and when there is nothing to correlate. */
  readonly relaxed?: RelaxedMp2;
  /** Computes the gradient: a row for each atom, then one for each external charge. */
  gradient(): Matrix;
}

export function arraysOf({ arrays: names }: Settings, solution: Solution): Solved['arrays'] {
  const arrays: Solved['arrays'] = {};
  if (names.includes('gradient') || names.includes('external_charge_gradient')) {
    const { data, rows } = solution.gradient();
    const atoms = solution.equations.hamiltonian.molecule.atomicNumbers.length;
    if (names.includes('gradient')) arrays.gradient = { shape: [atoms, 3], data: data.slice(0, 3 * atoms) };
    if (names.includes('external_charge_gradient')) {
      arrays.external_charge_gradient = { shape: [rows - atoms, 3], data: data.slice(3 * atoms) };
    }
  }
  return arrays;
}
