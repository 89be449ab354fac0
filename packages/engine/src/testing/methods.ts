import pyscf from '../fixtures/methods.json' with { type: 'json' };
import { moleculeOf } from './solutions.ts';

export const FITTING = 'cc-pVDZ-RIFIT';

/** A molecule with the settings that PySCF solved it under, and PySCF's results. Pairs are all-electron, frozen core. */
export function caseOf(name, reference) {
  const { atomicNumbers, angstroms, unpairedElectrons, [reference]: expected } = pyscf[name];
  return {
    molecule: { ...moleculeOf(atomicNumbers, angstroms), unpairedElectrons },
    settings: { basis: '6-31G*', scfFittingBasis: reference === 'fitted' ? FITTING : undefined },
    expected,
  };
}

export function onBothReferences(names) {
  return names.flatMap((name) => ['exact', 'fitted'].map((reference) => [name, reference]));
}
