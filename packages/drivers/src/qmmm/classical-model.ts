import type { Exception, Model, Term } from '@nmer/mm';

/**
 * What the force field keeps beside a quantum region: each bonded term with a classical atom, and
 * Lennard-Jones across the regions. Quantum atoms carry the `references` charges, whose Coulomb energy with
 * classical atoms is counted in full, even across bonds, so that the embedding can take it back exactly.
 */
export function classicalModel(
  full: Model,
  quantumAtoms: readonly number[],
  references: readonly number[],
): Model {
  const charges = new Map(quantumAtoms.map((atom, at) => [atom, references[at]]));
  const particles = full.particles.map((particle, atom) => ({
    ...particle,
    charge: charges.get(atom) ?? particle.charge,
  }));
  const isKept = ({ atoms }: Term): boolean => atoms.some((atom) => !charges.has(atom));
  const unscaled = (exception: Exception): Exception => {
    const [first, second] = exception.atoms;
    if (!charges.has(first) && !charges.has(second)) return exception;
    return { ...exception, chargeProduct: particles[first].charge * particles[second].charge };
  };
  const within = quantumAtoms.flatMap((first, at) =>
    quantumAtoms
      .slice(0, at)
      .map((second) => ({ atoms: [second, first], chargeProduct: 0, sigma: 0, epsilon: 0 })),
  );
  return {
    particles,
    bonds: full.bonds.filter(isKept),
    angles: full.angles.filter(isKept),
    torsions: full.torsions.filter(isKept),
    exceptions: [...full.exceptions.filter(isKept).map(unscaled), ...within],
  };
}
