/** The resolution of the identity: (μν|λσ) ≈ Σ_Q B[μν][Q] B[λσ][Q], fitted in the Coulomb metric. */
import {
  between,
  canonicalOrthonormaliser,
  coulombMetric,
  dot,
  eigensystem,
  type FittedIntegrals,
  inverseCholesky,
  type Matrix,
  matrix,
  product,
  type SingleShells,
  scaled,
  singleShells,
} from '@nmer/kernels';
import { type Backend, CPU } from '../backend.ts';
import { basisOf, subspace } from '../basis/basis.ts';
import type { Hamiltonian } from '../hamiltonian.ts';
import { densityOf, occupancyOf, type Spins } from '../spins.ts';
import { type MeanField, potentialsOf, type Repulsion } from './repulsion.ts';

export interface Fit {
  readonly auxiliary: SingleShells;
  /** M, with Mᵀ (P|Q) M = 1 and B = (μν|P) M. */
  readonly orthonormal: Matrix;
  readonly integrals: FittedIntegrals;
  /** It made the integrals, and does the large products of whatever is made from them. */
  readonly backend: Backend;
}

/** An auxiliary function that adds a squared Coulomb norm below this to the others adds only noise. */
const DEPENDENT = 1e-11;

/** The metric's small eigenvalues magnify what is left out of (μν|P). */
const CUTOFF_RATIO = 0.01;

export function fitOf(
  { molecule, model, pairs, cutoff }: Hamiltonian,
  name: string,
  backend: Backend = CPU,
): Fit {
  const basis = basisOf(molecule, name, model.cartesian, 'auxiliary');
  const auxiliary = singleShells(basis.shells);
  const space = subspace(basis);
  const metric = space ? between(space, coulombMetric(auxiliary)) : coulombMetric(auxiliary);
  const within =
    inverseCholesky(metric, DEPENDENT) ?? canonicalOrthonormaliser(eigensystem(metric), DEPENDENT);
  const orthonormal = space ? product(space, within) : within;
  return {
    auxiliary,
    orthonormal,
    integrals: backend.fitIntegrals(pairs, auxiliary, orthonormal, CUTOFF_RATIO * cutoff),
    backend,
  };
}

export interface FittedRepulsion extends Repulsion {
  readonly fit: Fit;
}

export function fittedRepulsion(fit: Fit, exactExchange = 1): FittedRepulsion {
  function fieldBy(contract: FittedIntegrals['contract'], orbitals: Spins<Matrix>): MeanField {
    const factors = orbitals.map((own) => scaled(own, Math.sqrt(occupancyOf(orbitals))));
    const densities = factors.map((factor) => densityOf(factor, 1));
    const potentials = potentialsOf(
      factors.map((factor, spin) =>
        contract(densities[spin], exactExchange === 0 ? matrix(factor.rows, 0) : factor),
      ),
      exactExchange,
    );
    return {
      potentials,
      energy: densities.reduce((sum, density, spin) => sum + dot(density, potentials[spin]) / 2, 0),
    };
  }
  const { integrals } = fit;
  const { contractRoughly } = integrals;
  return {
    fit,
    meanField: (orbitals): MeanField => fieldBy(integrals.contract.bind(integrals), orbitals),
    roughField: contractRoughly && ((orbitals): MeanField => fieldBy(contractRoughly, orbitals)),
  };
}
