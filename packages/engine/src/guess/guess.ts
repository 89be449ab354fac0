/** The ways to start an SCF. Those that need a smaller SCF first call back into the ladder. */
import { basisCatalogue } from '@nmer/basis';
import { between, columnsOf, overlapAndKinetic, rowsOf, withWorkspace } from '@nmer/kernels';
import type { Guess, Molecule, ScfSettings, Task } from '@nmer/schema';
import { basisOf } from '../basis/basis.ts';
import type { Model } from '../hamiltonian.ts';
import type { Resources } from '../resources.ts';
import { type Equations, equationsOf } from '../scf/equations.ts';
import type { Start } from '../scf/iterate.ts';
import { climb, type Starts } from '../scf/ladder.ts';
import { type Orbitals, orbitalsOf } from '../scf/orbitals.ts';
import { occupiedCounts, type Spins } from '../spins.ts';
import { atomicDensities } from './atoms.ts';
import { fillLevels, nearestDeterminant, relaxDensity } from './determinant.ts';
import { historyGuess } from './history.ts';
import { fromMonomers, type SolveRoughly } from './monomers.ts';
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
  const solveMonomer: SolveRoughly = (monomer, own, keep) =>
    solveRoughly(monomer, own, guess, equations.resources, keep);
  const monomers =
    task.monomers.length > 0 ? fromMonomers(equations, task.monomers, guess, solveMonomer) : undefined;
  return {
    first: task.orbitals
      ? historyGuess(equations, task.orbitals)
      : (monomers?.start() ?? plainGuess(equations, guess)),
    compliances: monomers?.compliances,
    another: () => plainGuess(equations, { kind: fromAtoms ? 'core' : 'atoms' }),
    projected: projects ? (): Start => projectedGuess(equations, MINIMAL_BASIS, ROUGH_SCF) : undefined,
  };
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

/** What `keep` takes from an SCF that need not converge, since it is only a guess. */
function solveRoughly<Kept>(
  molecule: Molecule,
  model: Model,
  guess: Guess,
  resources: Resources,
  keep: (equations: Equations, orbitals: Spins<Orbitals>) => Kept,
): Kept {
  return withWorkspace(() => {
    const equations = equationsOf(molecule, model, resources);
    const { orbitals } = climb(equations, { first: plainGuess(equations, guess) }, model.scf);
    return keep(equations, orbitalsOf(equations.hamiltonian, orbitals));
  });
}

/** The orbitals of an exact SCF in a smaller basis, projected into this one. */
function projectedGuess(equations: Equations, name: string, scf: ScfSettings): Start {
  const { molecule, model, basis, orthonormal } = equations.hamiltonian;
  const { cartesian, externalCharges, unrestricted, spinMixingDegrees } = model;
  const small: Model = { basis: name, cartesian, externalCharges, unrestricted, spinMixingDegrees, scf };
  const spins = solveRoughly(
    molecule,
    small,
    { kind: 'atoms' },
    equations.resources,
    (_, orbitals) => orbitals,
  );
  const { overlap } = overlapAndKinetic([...basis.shells, ...basisOf(molecule, name, cartesian).shells]);
  const across = columnsOf(rowsOf(overlap, 0, basis.size), basis.size);
  return nearestDeterminant(
    equations,
    spins.map(({ occupied }) => between(orthonormal, across, occupied)),
  );
}
