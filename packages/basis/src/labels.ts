import { basisShells } from './shells.ts';

const LETTERS = 'spdfg';

function cartesianComponents(l: number): string[] {
  const components: string[] = [];
  for (let x = l; x >= 0; x--) {
    for (let y = l - x; y >= 0; y--) components.push('x'.repeat(x) + 'y'.repeat(y) + 'z'.repeat(l - x - y));
  }
  return components;
}

function sphericalComponents(l: number): string[] {
  if (l < 2) return cartesianComponents(l);
  return Array.from({ length: 2 * l + 1 }, (_, at) => (at > l ? `+${at - l}` : String(at - l)));
}

/**
 * The names of an element's functions, in their order in a matrix: `1s`, `2px`, `3dxy`, or a spherical
 * `3d-2`. The first number counts the contractions of one l, from l + 1.
 */
export function functionLabels(name: string, atomicNumber: number, cartesian: boolean): string[] {
  const counts: number[] = [];
  return basisShells(name, atomicNumber).flatMap(({ l, contractions }) =>
    contractions.flatMap(() => {
      counts[l] = (counts[l] ?? l) + 1;
      const components = cartesian ? cartesianComponents(l) : sphericalComponents(l);
      return components.map((component) => `${counts[l]}${LETTERS[l]}${component}`);
    }),
  );
}
