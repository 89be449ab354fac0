import { element } from '@nmer/schema';
import { forEachPairWithin } from './neighbours.ts';

/** Two non-metal atoms are bonded within this multiple of the sum of their covalent radii. */
export const BOND_TOLERANCE = 1.15;

/** The covalent bonds among `atoms` (by default all), each with its lower atom first. Metals have none. */
export function perceiveBonds(
  atomicNumbers: readonly number[],
  geometryAngstrom: ArrayLike<number>,
  atoms: readonly number[] = [...atomicNumbers.keys()],
  tolerance: number = BOND_TOLERANCE,
): [number, number][] {
  const radiusOf = (atom: number): number => element(atomicNumbers[atom]).covalentRadiusAngstrom;
  const nonMetals = atoms.filter((atom) => !element(atomicNumbers[atom]).metal);
  const widest = nonMetals.reduce((radius, atom) => Math.max(radius, radiusOf(atom)), 0);
  const bonds: [number, number][] = [];
  forEachPairWithin(geometryAngstrom, nonMetals, tolerance * 2 * widest, (first, second, distance) => {
    if (distance <= tolerance * (radiusOf(first) + radiusOf(second))) bonds.push([first, second]);
    return undefined;
  });
  return bonds;
}
