import { distanceBetween } from '../neighbours.ts';

/** The distance between the nearest atoms of two sets. */
export function gapBetween(
  geometry: readonly number[],
  first: readonly number[],
  second: readonly number[],
): number {
  let gap = Number.POSITIVE_INFINITY;
  for (const a of first) for (const b of second) gap = Math.min(gap, distanceBetween(geometry, a, b));
  return gap;
}

/** The reference, then the other fragments that have an atom within `radius` of one of its own. */
export function shellAround(
  geometry: readonly number[],
  fragments: readonly (readonly number[])[],
  reference: number,
  radius?: number,
): number[] {
  const isNear = (index: number): boolean =>
    radius === undefined || gapBetween(geometry, fragments[reference], fragments[index]) <= radius;
  return [reference, ...[...fragments.keys()].filter((index) => index !== reference && isNear(index))];
}
