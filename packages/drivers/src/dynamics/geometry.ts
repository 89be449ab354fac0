import { type Calculation, calculationOf, type Recipe } from '@nmer/coordinator';
import { expand, type Steps } from '@nmer/mbe';
import type { Mechanics } from './stage.ts';

/** A step's atoms, of which some must be present. */
export interface Geometry {
  readonly positions: Float64Array;
  readonly present: Uint8Array;
}

/** One step of a trajectory as a calculation of its own. */
export function* calculationAt(
  { expansion: { system, rules, ids } }: Mechanics,
  recipe: Recipe,
  { positions, present }: Geometry,
): Steps<Calculation> {
  const included = [...ids].filter((id) => present[system.fragments[id].atoms[0]]);
  return yield* calculationOf(
    yield* expand({ ...system, positionsAngstrom: positions }, { ...rules, included }),
    recipe,
  );
}
