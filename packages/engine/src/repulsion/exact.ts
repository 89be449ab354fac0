import { addInto, dot, fourCentreIntegrals, type Matrix, matrix, sum } from '@nmer/kernels';
import type { Hamiltonian } from '../hamiltonian.ts';
import { densityOf, type MeanField, type Repulsion } from './repulsion.ts';

export interface ExactRepulsion extends Repulsion {
  /** G of any symmetric matrix. */
  potential(density: Matrix): Matrix;
}

/** What an SCF needs beside its integrals: the runtime, and matrices for DIIS and for each thread. */
function reservedBytes(size: number): number {
  return 150e6 + 80 * size * size * Float64Array.BYTES_PER_ELEMENT;
}

/** Four-centre integrals, kept as far as `memoryBytes` allows. */
export function exactRepulsion(
  { pairs, cutoff, basis: { size } }: Hamiltonian,
  memoryBytes: number,
): ExactRepulsion {
  const integrals = fourCentreIntegrals(pairs, cutoff, 0.6 * (memoryBytes - reservedBytes(size)));
  let density = matrix(size, size);
  let field: MeanField = { potential: matrix(size, size), energy: 0 };

  function potential(source: Matrix): Matrix {
    const { coulomb, exchange } = integrals.contract(source, cutoff);
    return addInto(coulomb, exchange, -0.5);
  }

  /**
   * Only the change of density is contracted, and ever more of it is screened away. The energy goes
   * by the trapezoid rule, which is exact here and multiplies what was skipped by a small change.
   */
  function meanField(orbitals: Matrix): MeanField {
    const next = densityOf(orbitals);
    const change = sum(next, density, -1);
    const updated = addInto(potential(change), field.potential);
    field = {
      potential: updated,
      energy: field.energy + 0.5 * (dot(change, field.potential) + dot(change, updated)),
    };
    density = next;
    return field;
  }

  return { meanField, potential };
}
