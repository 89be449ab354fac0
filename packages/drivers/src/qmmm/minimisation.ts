/** L-BFGS on the surface where the constraints hold: gradients are projected onto it, and trials brought back to it. */
import type { Constraints } from '@nmer/mm';
import { type Correction, inverseTimes } from '../optimization/lbfgs.ts';
import { type Probe, searchLine } from '../optimization/line-search.ts';
import { inner, norm, plus, times } from '../optimization/vectors.ts';
import { largestComponent } from '../step.ts';

/** In Å, kJ/mol and kJ/mol/Å. */
export interface Place {
  readonly positions: Float64Array;
  readonly energy: number;
  readonly gradient: Float64Array;
}

export interface Descent {
  /** Meets the constraints. */
  readonly start: Float64Array;
  /** With equal masses. */
  readonly constraints: Constraints;
  /** On the root mean square of the gradient's components. */
  readonly tolerance: number;
  readonly mostIterations: number;
  placeAt(positions: Float64Array): Promise<Place>;
}

const RULES = {
  linesearch: 'BacktrackingArmijo',
  n_corrections: 8,
  epsilon: 0,
  max_linesearch: 20,
  gtol: 0.9,
} as const;

/** In Å, for any coordinate in one step. */
const LONGEST_MOVE = 0.3;

/** The inverse of a bond's curvature, for the first step. */
const FIRST_COMPLIANCE = 2e-4;

/** Pairs that cross a cutoff put steps in the energy, about this many kJ/mol for each coordinate. */
const ROUGHNESS = 1e-4;

/** So many iterations without a new least force mean that the steps of the cutoff have been reached. */
const PATIENCE = 1000;

export async function minimise(descent: Descent): Promise<{ positions: Float64Array; force: number }> {
  let here = await tangentPlace(descent, descent.start);
  let corrections: Correction[] = [];
  const forceOf = ({ gradient }: Place): number => norm(gradient) / Math.sqrt(gradient.length);
  let least = { force: forceOf(here), iteration: 0 };
  for (
    let iteration = 0;
    iteration < descent.mostIterations && forceOf(here) > descent.tolerance;
    iteration++
  ) {
    const next = await stepFrom(descent, here, corrections);
    if (!next && corrections.length === 0) break;
    if (next) {
      const [step, change] = [
        plus(next.positions, here.positions, -1),
        plus(next.gradient, here.gradient, -1),
      ];
      if (inner(step, change) > 0)
        corrections = [{ step, change }, ...corrections].slice(0, RULES.n_corrections);
      here = next;
    } else corrections = [];
    if (forceOf(here) < least.force) least = { force: forceOf(here), iteration };
    if (iteration > least.iteration + PATIENCE) break;
  }
  return { positions: here.positions, force: forceOf(here) };
}

async function tangentPlace({ placeAt, constraints }: Descent, positions: Float64Array): Promise<Place> {
  const place = await placeAt(positions);
  constraints.rattle(positions, place.gradient);
  return place;
}

async function stepFrom(
  descent: Descent,
  from: Place,
  corrections: readonly Correction[],
): Promise<Place | undefined> {
  const direction = times(
    inverseTimes(corrections, (vector) => times(vector, FIRST_COMPLIANCE), from.gradient),
    -1,
  );
  descent.constraints.rattle(from.positions, direction);
  const slope = inner(direction, from.gradient);
  if (!(slope < 0)) return undefined;
  const probe = async (length: number): Promise<(Probe & { place: Place }) | undefined> => {
    const trial = plus(from.positions, direction, length);
    if (!descent.constraints.shake(from.positions, trial)) return undefined;
    const place = await tangentPlace(descent, trial);
    const end = inner(direction, place.gradient);
    const [measured, integrated] = [place.energy - from.energy, (length * (slope + end)) / 2];
    const isSlight = Math.max(Math.abs(measured), Math.abs(integrated)) < ROUGHNESS * trial.length;
    return { place, length, slope: end, value: isSlight ? integrated : measured };
  };
  return (await searchLine({ slope, probe, longest: LONGEST_MOVE / largestComponent(direction) }, RULES))
    ?.place;
}
