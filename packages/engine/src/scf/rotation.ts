/**
 * The step for a good guess, which diagonalises only once. In the eigenvectors of the first Fock matrix
 * the occupied space is the span of [1; κ], and self-consistency is R = (F [1; κ])_v − κ (F [1; κ])_o = 0.
 * A step takes the preconditioned R from κ, and DIIS extrapolates κ, which is much smaller than F.
 */
import {
  addInto,
  columnsOf,
  copy,
  type Eigensystem,
  eigensystem,
  identity,
  inverseCholesky,
  largest,
  type Matrix,
  matrix,
  multiplyInto,
  product,
  rowsOf,
  transposed,
} from '@nmer/kernels';
import { diis } from './diis.ts';
import { fillsLowestLevels, type SpinState, type State, type Step } from './equations.ts';
import { type Compliance, preconditioner } from './preconditioner.ts';

const LARGEST_STARTING_ERROR = 0.1;
const SMALLEST_GAP = 0.1;
const LARGEST_TURN = 0.3;

/** Nothing, if the first state is too far from the answer for its orbitals to serve throughout. */
export function rotationStep(
  first: State,
  diisLength: number,
  monomers: readonly Compliance[],
): Step | undefined {
  if (first.error > LARGEST_STARTING_ERROR) return undefined;
  const references = first.spins.map((spin) => eigensystem(spin.fock()));
  const serves = ({ values, vectors }: Eigensystem, spin: number): boolean => {
    const { occupied } = first.spins[spin];
    const gap = values[occupied.columns] - values[occupied.columns - 1];
    return gap > SMALLEST_GAP && fillsLowestLevels(occupied, vectors);
  };
  if (!references.every(serves)) return undefined;

  const extrapolate = diis(diisLength);
  const preconditioners = references.map(({ values, vectors }, spin) =>
    preconditioner(vectors, values, first.spins[spin].occupied.columns, monomers),
  );
  return ({ spins }) => {
    const positions = spins.map((state, spin) => locate(state, references[spin].vectors));
    const steps = positions.map(({ residual }, spin) => preconditioners[spin](residual));
    const proposals = positions.map(({ rotation }, spin) =>
      addInto(rotation, steps[spin], -Math.min(1, LARGEST_TURN / largest(steps[spin]))),
    );
    return extrapolate(proposals, steps).map((rotation, spin) =>
      orbitalsAt(rotation, references[spin].vectors),
    );
  };
}

function orthonormaliser(overlap: Matrix): Matrix {
  const factor = inverseCholesky(overlap, 0);
  if (!factor) throw new RangeError('The orbitals have become dependent.');
  return factor;
}

/** A state's κ and R. */
function locate({ occupied, image }: SpinState, vectors: Matrix): { rotation: Matrix; residual: Matrix } {
  const o = occupied.columns;
  const turned = product(transposed(vectors), occupied);
  const top = rowsOf(turned, 0, o);
  const factor = orthonormaliser(product(transposed(top), top));
  const inverse = product(factor, transposed(product(top, factor)));
  const rotation = product(rowsOf(turned, o), inverse);
  const turnedImage = product(transposed(vectors), product(image, inverse));
  const residual = matrix(rotation.rows, o, turnedImage.data.subarray(o * o));
  multiplyInto(residual, rotation, rowsOf(turnedImage, 0, o), -1, 1);
  return { rotation, residual };
}

function orbitalsAt(rotation: Matrix, reference: Matrix): Matrix {
  const o = rotation.columns;
  const spanning = copy(columnsOf(reference, 0, o));
  multiplyInto(spanning, columnsOf(reference, o), rotation, 1, 1);
  return product(spanning, orthonormaliser(addInto(identity(o), product(transposed(rotation), rotation))));
}
