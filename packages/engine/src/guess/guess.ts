/** The ways to start an SCF. Those that need a smaller SCF first call back into the ladder. */
import { basisCatalogue } from '@nmer/basis';
import {
  between,
  columnsOf,
  copy,
  overlapAndKinetic,
  product,
  rowsOf,
  transposed,
  withWorkspace,
} from '@nmer/kernels';
import type { Guess, Molecule, Monomer, ScfSettings } from '@nmer/schema';
import { basisOf } from '../basis/basis.ts';
import { cache } from '../cache.ts';
import { type Hamiltonian, type Model, occupiedCount } from '../hamiltonian.ts';
import type { Resources } from '../resources.ts';
import { type Equations, equationsOf, lowestOrbitals } from '../scf/equations.ts';
import type { Start } from '../scf/iterate.ts';
import { climb, type Starts } from '../scf/ladder.ts';
import { orbitalsOf } from '../scf/orbitals.ts';
import { atomsGuess } from './atoms.ts';
import { nearestDeterminant, type Part, placeOrbitals } from './placement.ts';
import { ROUGH_SCF } from './rough.ts';

const MINIMAL_BASIS = 'STO-3G';

export function startsOf(equations: Equations, guess: Guess, monomers: readonly Monomer[]): Starts {
  const { model, molecule } = equations.hamiltonian;
  const fromAtoms = monomers.length === 0 && guess.kind === 'atoms';
  const projects =
    model.scf.projectionFallback &&
    model.basis !== MINIMAL_BASIS &&
    molecule.atomicNumbers.every(
      (atomicNumber) => !basisCatalogue.elementFault(MINIMAL_BASIS, atomicNumber, 'orbital'),
    );
  return {
    first: monomers.length > 0 ? monomersGuess(equations, guess, monomers) : plainGuess(equations, guess),
    another: () => plainGuess(equations, { kind: fromAtoms ? 'core' : 'atoms' }),
    projected: projects ? (): Start => projectedGuess(equations, MINIMAL_BASIS, ROUGH_SCF) : undefined,
  };
}

function plainGuess(equations: Equations, guess: Guess): Start {
  switch (guess.kind) {
    case 'atoms':
      return atomsGuess(equations.hamiltonian, equations.resources);
    case 'core':
      return coreGuess(equations.hamiltonian);
    case 'projection':
      return projectedGuess(equations, guess.basis, guess.scf);
  }
}

function coreGuess({ orthonormal, core, molecule }: Hamiltonian): Start {
  return { occupied: lowestOrbitals(between(orthonormal, core), occupiedCount(molecule)), determinant: true };
}

/** The occupied orbitals of an SCF that need not converge, since it is only a guess. */
function solveForGuess(
  molecule: Molecule,
  model: Model,
  guess: Guess,
  resources: Resources,
): Omit<Part, 'placement'> {
  return withWorkspace(() => {
    const equations = equationsOf(molecule, model, resources);
    const { orbitals } = climb(equations, { first: plainGuess(equations, guess) }, model.scf);
    const { hamiltonian } = equations;
    return {
      orbitals: copy(orbitalsOf(hamiltonian, orbitals).occupied),
      atomStarts: hamiltonian.basis.atomStarts,
    };
  });
}

/** The orbitals of an exact SCF in a smaller basis, projected into this one. */
function projectedGuess({ hamiltonian, resources }: Equations, name: string, scf: ScfSettings): Start {
  const { molecule, model, basis, orthonormal } = hamiltonian;
  const { cartesian, externalCharges } = model;
  const { orbitals } = solveForGuess(
    molecule,
    { basis: name, cartesian, externalCharges, scf },
    { kind: 'atoms' },
    resources,
  );
  const { overlap } = overlapAndKinetic([...basis.shells, ...basisOf(molecule, name, cartesian).shells]);
  const across = columnsOf(rowsOf(overlap, 0, basis.size), basis.size);
  return nearestDeterminant(hamiltonian, product(transposed(orthonormal), product(across, orbitals)));
}

const knownMonomers = cache<Omit<Part, 'placement'>>(500);

/** The monomers' own orbitals, each from an SCF on its own in vacuum. */
function monomersGuess(
  { hamiltonian, resources }: Equations,
  guess: Guess,
  monomers: readonly Monomer[],
): Start {
  const { basis, cartesian, scfFittingBasis } = hamiltonian.model;
  const model: Model = { basis, cartesian, scfFittingBasis, scf: ROUGH_SCF };
  const method = JSON.stringify([basis, cartesian, scfFittingBasis, guess]);
  const parts = monomers.map(({ molecule, placement }) => {
    const key = `${method} ${molecule.charge} ${molecule.atomicNumbers} ${molecule.positionsBohr}`;
    return { ...knownMonomers(key, () => solveForGuess(molecule, model, guess, resources)), placement };
  });
  return nearestDeterminant(hamiltonian, placeOrbitals(hamiltonian, parts));
}
