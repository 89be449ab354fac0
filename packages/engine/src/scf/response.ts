/** How converged orbitals answer a perturbation: the coupled-perturbed Hartree–Fock equations. */
import {
  addInto,
  assign,
  between,
  columnsOf,
  copy,
  dot,
  largest,
  type Matrix,
  matrix,
  matrixOf,
  rowsOf,
  scaled,
  transposed,
  withWorkspace,
} from '@nmer/kernels';
import type { ExactRepulsion } from '../repulsion/exact.ts';
import {
  contractWeights,
  fittedCharges,
  type OrbitalIntegrals,
  weigh,
} from '../repulsion/orbital-integrals.ts';
import { advance, type Resources } from '../resources.ts';
import type { Orbitals } from './orbitals.ts';

/** G(P)[p][i] between all orbitals and the occupied ones, for a symmetric P between orbitals. */
export type Response = (density: Matrix) => Matrix;

export function exactResponse(repulsion: ExactRepulsion, { all, occupied }: Orbitals): Response {
  return (density) => between(all, repulsion.potential(between(transposed(all), density)), occupied);
}

export function fittedResponse(integrals: OrbitalIntegrals): Response {
  return (density) =>
    withWorkspace(() =>
      contractWeights(integrals, weigh(integrals, density, -0.5, fittedCharges(integrals, density))),
    );
}

/** The symmetric matrix between all orbitals whose virtual–occupied block is z. */
export function rotationDensity(z: Matrix): Matrix {
  const o = z.columns;
  const density = matrix(o + z.rows, o + z.rows);
  assign(columnsOf(rowsOf(density, o), 0, o), z);
  assign(columnsOf(rowsOf(density, 0, o), o), transposed(z));
  return density;
}

const MAX_ITERATIONS = 200;

export interface Rotation {
  readonly z: Matrix;
  /** The response to `rotationDensity(z)`. */
  readonly potential: Matrix;
}

/** Solves (εa − εi) z[ai] + 2 G(z)[ai] = source[ai] by conjugate gradients, to this largest residual. */
export function solveRotation(
  respond: Response,
  energies: Float64Array,
  source: Matrix,
  threshold: number,
  resources: Resources,
): Rotation {
  const [v, o] = [source.rows, source.columns];
  const byGap = (x: Matrix, power: 1 | -1): Matrix =>
    matrixOf(v, o, (a, i) => {
      const gap = energies[o + a] - energies[i];
      return power === 1 ? x.data[a * o + i] * gap : x.data[a * o + i] / gap;
    });
  const [z, potential, residual] = [matrix(v, o), matrix(o + v, o), copy(source)];
  let direction = matrix(v, o);
  let lastSize = 1;
  for (let iteration = 0; !(largest(residual) < threshold); iteration++) {
    if (iteration === MAX_ITERATIONS) {
      throw new Error(
        'The orbital response of the MP2 gradient did not converge: the Hartree–Fock solution is nearly unstable.',
      );
    }
    advance(resources);
    const preconditioned = byGap(residual, -1);
    const size = dot(residual, preconditioned);
    direction = addInto(scaled(direction, size / lastSize), preconditioned);
    const answer = respond(rotationDensity(direction));
    const image = addInto(byGap(direction, 1), copy(rowsOf(answer, o)), 2);
    const step = size / dot(direction, image);
    addInto(z, direction, step);
    addInto(potential, answer, step);
    addInto(residual, image, -step);
    lastSize = size;
  }
  return { z, potential };
}
