import { addon } from './addon.ts';
import { requireLibrary, terminated } from './libraries.ts';
import { type Matrix, matrix, requireShape } from './matrix.ts';

export interface Dispersion {
  readonly energy: number;
  readonly gradient: Matrix;
}

/** Two-body D3 with Becke–Johnson damping, with the parameters that simple-dftd3 has for `method`. */
export function d3Dispersion(
  method: string,
  atomicNumbers: readonly number[],
  nucleiBohr: Float64Array,
): Dispersion {
  requireLibrary('dftd3');
  const atoms = atomicNumbers.length;
  requireShape(matrix(1, nucleiBohr.length, nucleiBohr), 1, 3 * atoms);
  const out = new Float64Array(3 * atoms + 1);
  if (!addon().dispersion(terminated(method), nucleiBohr, Int32Array.from(atomicNumbers), out)) {
    throw new RangeError(
      `This machine's simple-dftd3 has no D3(BJ) for ${method} on these atoms. Install a newer one.`,
    );
  }
  return { energy: out[3 * atoms], gradient: matrix(atoms, 3, out.subarray(0, 3 * atoms)) };
}
