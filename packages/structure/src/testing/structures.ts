import { readFileSync } from 'node:fs';
import { basisCatalogue } from '@nmer/basis';
import { prepareInput } from '../load.ts';

/** Gly-Ser-Lys-Thr-Gly as a zwitterion, and an acetate. */
export const COMPLEX = readFileSync(new URL('../../../../examples/complex.pdb', import.meta.url), 'utf8');

/** By their SMILES. */
export const MOLECULES = new Map(
  readFileSync(new URL('../fixtures/molecules.xyz', import.meta.url), 'utf8')
    .split(/^(?=\d+$)/m)
    .slice(1)
    .map((frame) => [frame.split('\n')[1], frame]),
);

export function prepare(text, choices = {}) {
  const options = { method: 'HF', basis: 'STO-3G', ...choices };
  const { input, warnings } = prepareInput(Buffer.from(text), options, { basis: basisCatalogue });
  const said = warnings.map(({ message }) => message).join('\n');
  return { ...input.topologies[0], input, frag: input.keywords.frag, said };
}

export function xyz(atoms, comment = '') {
  return `${atoms.length}\n${comment}\n${atoms.map((atom) => atom.join(' ')).join('\n')}\n`;
}

export const water = (x, y, z) => [
  ['O', x, y, z],
  ['H', x + 0.96, y, z],
  ['H', x - 0.24, y + 0.93, z],
];

/** A PDB record. `name` is columns 13 to 17, and `residue` columns 18 to 27. */
export function record(name, residue, position, rest = '') {
  return `HETATM    1 ${name.padEnd(5)}${residue.padEnd(13)}${position.map((x) => x.toFixed(3).padStart(8)).join('')}${rest}\n`;
}

export const withoutLines = (text, pattern) =>
  text
    .split('\n')
    .filter((line) => !pattern.test(line))
    .join('\n');
