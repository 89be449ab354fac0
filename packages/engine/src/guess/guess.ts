/** The ways to start an SCF. Those that need a smaller SCF first call back into the ladder. */
import { basisCatalogue } from '@nmer/basis';
import {
  between,
  columnsOf,
  copy,
  type Matrix,
  overlapAndKinetic,
  rowsOf,
  withWorkspace,
} from '@nmer/kernels';
import type { Guess, Molecule, Monomer, ScfSettings, Task } from '@nmer/schema';
import { basisOf } from '../basis/basis.ts';
import { cache } from '../cache.ts';
import type { Model } from '../hamiltonian.ts';
import type { Resources } from '../resources.ts';
import { type Equations, equationsOf } from '../scf/equations.ts';
import type { Start } from '../scf/iterate.ts';
import { climb, type Starts } from '../scf/ladder.ts';
import { orbitalsOf } from '../scf/orbitals.ts';
import { occupiedCounts, type Spins } from '../spins.ts';
import { atomicDensities } from './atoms.ts';
import { fillLevels, nearestDeterminant, relaxDensity } from './determinant.ts';
import { historyGuess } from './history.ts';
import { placeOrbitals } from './placement.ts';
import { ROUGH_SCF } from './rough.ts';

const MINIMAL_BASIS = 'STO-3G';

export function startsOf(equations: Equations, guess: Guess, task: Task): Starts {
  const { model, molecule } = equations.hamiltonian;
  const fromAtoms = !task.orbitals && task.monomers.length === 0 && guess.kind === 'atoms';
  const projects =
    model.scf.projectionFallback &&
    model.basis !== MINIMAL_BASIS &&
    molecule.atomicNumbers.every(
      (atomicNumber) => !basisCatalogue.elementFault(MINIMAL_BASIS, atomicNumber, 'orbital'),
    );
  return {
    first: firstGuess(equations, guess, task),
    another: () => plainGuess(equations, { kind: fromAtoms ? 'core' : 'atoms' }),
    projected: projects ? (): Start => projectedGuess(equations, MINIMAL_BASIS, ROUGH_SCF) : undefined,
  };
}

function firstGuess(equations: Equations, guess: Guess, { orbitals, monomers }: Task): Start {
  if (orbitals) return historyGuess(equations, orbitals);
  return monomers.length > 0 ? monomersGuess(equations, guess, monomers) : plainGuess(equations, guess);
}

function plainGuess(equations: Equations, guess: Guess): Start {
  const { hamiltonian, resources } = equations;
  switch (guess.kind) {
    case 'atoms': {
      const factor = atomicDensities(hamiltonian, resources);
      return relaxDensity(
        equations,
        occupiedCounts(hamiltonian.molecule, hamiltonian.model.unrestricted).map(() => factor),
      );
    }
    case 'core':
      return fillLevels(equations, [between(hamiltonian.orthonormal, hamiltonian.core)]);
    case 'projection':
      return projectedGuess(equations, guess.basis, guess.scf);
  }
}

interface Rough {
  readonly occupied: Spins<Matrix>;
  readonly atomStarts: readonly number[];
}

/** The occupied orbitals of a Hartree–Fock SCF that need not converge, since it is only a guess. */
function solveForGuess(molecule: Molecule, model: Model, guess: Guess, resources: Resources): Rough {
  return withWorkspace(() => {
    const equations = equationsOf(molecule, model, resources);
    const { orbitals } = climb(equations, { first: plainGuess(equations, guess) }, model.scf);
    const occupied = orbitalsOf(equations.hamiltonian, orbitals).map((spin) => copy(spin.occupied));
    return { occupied, atomStarts: equations.hamiltonian.basis.atomStarts };
  });
}

/** The orbitals of an exact SCF in a smaller basis, projected into this one. */
function projectedGuess(equations: Equations, name: string, scf: ScfSettings): Start {
  const { molecule, model, basis, orthonormal } = equations.hamiltonian;
  const { cartesian, externalCharges, unrestricted, spinMixingDegrees } = model;
  const small: Model = { basis: name, cartesian, externalCharges, unrestricted, spinMixingDegrees, scf };
  const { occupied } = solveForGuess(molecule, small, { kind: 'atoms' }, equations.resources);
  const { overlap } = overlapAndKinetic([...basis.shells, ...basisOf(molecule, name, cartesian).shells]);
  const across = columnsOf(rowsOf(overlap, 0, basis.size), basis.size);
  return nearestDeterminant(
    equations,
    occupied.map((orbitals) => between(orthonormal, across, orbitals)),
  );
}

const knownMonomers = cache<Rough>(500);

/** The monomers' own orbitals, each from an SCF on its own in vacuum. */
function monomersGuess(equations: Equations, guess: Guess, monomers: readonly Monomer[]): Start {
  const { hamiltonian, resources } = equations;
  const { basis, cartesian, scfFittingBasis, unrestricted, spinMixingDegrees } = hamiltonian.model;
  const model: Model = { basis, cartesian, scfFittingBasis, unrestricted, spinMixingDegrees, scf: ROUGH_SCF };
  const method = JSON.stringify([model, guess]);
  const parts = monomers.map(({ molecule, placement }) => {
    const { charge, unpairedElectrons, atomicNumbers, positionsBohr } = molecule;
    const key = `${method} ${charge} ${unpairedElectrons} ${atomicNumbers} ${positionsBohr}`;
    return { ...knownMonomers(key, () => solveForGuess(molecule, model, guess, resources)), placement };
  });
  const factors = parts[0].occupied.map((_, spin) =>
    placeOrbitals(
      hamiltonian,
      parts.map((part) => ({ ...part, orbitals: part.occupied[spin] })),
    ),
  );
  return nearestDeterminant(equations, factors);
}
