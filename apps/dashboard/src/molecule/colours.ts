import type { Molecule, Partner } from '@nmer/client/views';
import { shadeOf, strengthOf } from '../plots/shades.ts';
import type { Unit } from '../quantities.ts';

export type Colour = readonly [red: number, green: number, blue: number];

const rgb = (hex: number): Colour => [hex >> 16, (hex >> 8) & 255, hex & 255];

const FRAGMENTS = [
  0x4f8cc2, 0xe0913f, 0x47a58a, 0xcc6b6b, 0x9580c4, 0xc9b24a, 0x5ab4c9, 0xcf82ac, 0x8fae58, 0xa5826a,
  0x7283cf,
].map(rgb);
const ELEMENTS: Readonly<Record<string, number>> = {
  H: 0xd9d7d2,
  C: 0x70757c,
  N: 0x4a76c9,
  O: 0xd65a4e,
  F: 0x8cc66d,
  P: 0xe08e39,
  S: 0xdcc043,
  Cl: 0x56b068,
  Br: 0xa0503c,
  I: 0x8a55a8,
};
const OTHER_ELEMENT = 0xb08fc0;
const [NEUTRAL, ATTRACTIVE, REPULSIVE, CHOSEN] = [0xcfcdc8, 0x3c82c4, 0xc8503a, 0xe8b931].map(rgb);

export function mix(from: Colour, to: Colour, share: number): Colour {
  const [red, green, blue] = from.map((part, at) => Math.round(part + share * (to[at] - part)));
  return [red, green, blue];
}

function spread({ symbols, fragments }: Molecule, colourOf: (fragment: number) => Colour): Colour[] {
  const colours = new Array<Colour>(symbols.length).fill(NEUTRAL);
  fragments.forEach((atoms, fragment) => {
    const colour = colourOf(fragment);
    for (const atom of atoms) colours[atom] = colour;
  });
  return colours;
}

export function byElement({ symbols }: Molecule): Colour[] {
  return symbols.map((symbol) => rgb(ELEMENTS[symbol] ?? OTHER_ELEMENT));
}

export function byFragment(molecule: Molecule): Colour[] {
  if (molecule.fragments.length === 1) return byElement(molecule);
  return spread(molecule, (fragment) => FRAGMENTS[fragment % FRAGMENTS.length]);
}

/** On the pair map's scale, which ends at `end`. */
export function byInteraction(
  molecule: Molecule,
  chosen: number,
  partners: readonly Partner[],
  end: number,
  unit: Unit,
): Colour[] {
  const shades = new Map(
    partners.map(({ fragment, deltaEnergy }) => [fragment, shadeOf(deltaEnergy, end, unit)]),
  );
  return spread(molecule, (fragment) => {
    const shade = shades.get(fragment) ?? 0;
    return fragment === chosen ? CHOSEN : mix(NEUTRAL, shade < 0 ? ATTRACTIVE : REPULSIVE, strengthOf(shade));
  });
}
