import { nmerName } from '@nmer/coordinator';
import { type Expansion, eachIndex, fragmentsOf, moleculeOf, type Steps } from '@nmer/mbe';
import { element, toAngstrom } from '@nmer/schema';

/** Gives each n-mer, with its caps, as one XYZ frame. */
export function printSubfragments(expansion: Expansion, print: (xyz: string) => void): Steps {
  return eachIndex(expansion.count, 64, (nmer) => {
    const { atomicNumbers, positionsBohr, charge } = moleculeOf(expansion, fragmentsOf(expansion, nmer));
    const columns = toAngstrom(positionsBohr).map((length) => length.toFixed(8).padStart(15));
    const atoms = atomicNumbers.map(
      (atomicNumber, atom) =>
        `${element(atomicNumber).symbol.padEnd(2)} ${columns.slice(3 * atom, 3 * atom + 3).join(' ')}\n`,
    );
    print(`${atoms.length}\n${nmerName(expansion, nmer)}, charge ${charge}\n${atoms.join('')}`);
  });
}
