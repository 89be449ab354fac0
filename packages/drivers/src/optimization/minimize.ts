import { largestComponent } from '../step.ts';
import { Constraints } from './constraints.ts';
import { Freedom } from './coordinates/freedom.ts';
import { lbfgsStepper } from './lbfgs.ts';
import type { OptimizationKeywords, Point, Site, Stepper, Surface } from './problem.ts';
import type { Terrain } from './terrain.ts';
import { trustRegionStepper } from './trust-region.ts';
import { norm } from './vectors.ts';

export interface Minimization<Found extends Point> {
  readonly atomicNumbers: readonly number[];
  /** In bohr. The constraints keep the values that they have here. */
  readonly start: Float64Array;
  readonly freeAtoms: readonly number[];
  readonly keywords: OptimizationKeywords;
  readonly surface: Surface<Found>;
  /** The start, then each step that is taken. */
  onStep?(site: Site<Found>): void;
  /** Asked on converging. If it changes the surface and says so, the search goes on from there. */
  revise?(point: Found): Promise<boolean>;
}

export interface Minimum<Found extends Point> extends Site<Found> {
  /** `exhausted`: `max_iters` steps were taken. `stalled`: no step lowers the energy. */
  readonly ending: 'converged' | 'exhausted' | 'stalled';
  readonly steps: number;
}

/** A dense Hessian's time grows as the cube of this, so larger systems take L-BFGS. */
export const MOST_DENSE_ATOMS = 300;

/** In Eh/bohr. A gradient this small is rounding, and gives a step no direction. */
const FLAT = 1e-10;

export async function minimize<Found extends Point>(job: Minimization<Found>): Promise<Minimum<Found>> {
  const { keywords } = job;
  const terrain = terrainOf(job);
  const isSmall = ({ gradient }: Site): boolean =>
    largestComponent(gradient) <= keywords.convergence_criteria.gradient_threshold;
  let site = await terrain.visit(job.start);
  let previous: Site<Found> | undefined;
  let stepper: Stepper<Found> | undefined;
  for (let steps = 0; ; steps++) {
    job.onStep?.(site);
    const exhausted = steps >= keywords.max_iters;
    let next: Site<Found> | undefined;
    if (!(isSmall(site) && hasSettled(keywords, site, previous))) {
      if (exhausted) return { ...site, steps, ending: 'exhausted' };
      if (!stepper || steps % (keywords.optimizer_reset_interval ?? Infinity) === 0)
        stepper = stepperOf(terrain, site.point.positions);
      next = await stepper(site);
      // With a small gradient, finding no step is the smallest step of all.
      if (!next && !isSmall(site)) return { ...site, steps, ending: 'stalled' };
    }
    if (next) [previous, site] = [site, next];
    else if (!(await job.revise?.(site.point))) return { ...site, steps, ending: 'converged' };
    else if (exhausted) return { ...site, steps, ending: 'exhausted' };
    else [previous, site] = [undefined, await terrain.visit(site.point.positions)];
  }
}

function terrainOf<Found extends Point>(job: Minimization<Found>): Terrain<Found> {
  const { atomicNumbers, keywords } = job;
  const freedom = new Freedom(job.freeAtoms);
  const constraints = new Constraints(keywords, freedom, job.start);
  const system = keywords.coordinate_system;
  return {
    ...{ atomicNumbers, keywords, freedom, constraints, system },
    guess: keywords.hessian_guess ?? (system === 'Cartesian' ? 'Identity' : 'ScaledIdentity'),
    async visit(positions): Promise<Site<Found>> {
      const point = await job.surface(positions);
      return { point, gradient: constraints.tangentPart(point.positions, freedom.partOf(point.gradient)) };
    },
  };
}

function stepperOf<Found extends Point>(terrain: Terrain<Found>, positions: Float64Array): Stepper<Found> {
  const limited = terrain.keywords.algorithm === 'LBFGS' || terrain.freedom.atoms.length > MOST_DENSE_ATOMS;
  return limited ? lbfgsStepper(terrain) : trustRegionStepper(terrain, positions);
}

/** What convergence needs beside a small gradient. */
function hasSettled(keywords: OptimizationKeywords, { point, gradient }: Site, previous?: Site): boolean {
  const { metric, delta_energy_threshold, step_component_threshold } = keywords.convergence_criteria;
  const negligible = keywords.algorithm === 'LBFGS' ? keywords.lbfgs_keywords.epsilon : FLAT;
  if (metric === 'GradientOnly' || norm(gradient) <= negligible) return true;
  if (!previous) return false;
  const { energy, positions } = previous.point;
  return (
    Math.abs(point.energy - energy) <= delta_energy_threshold ||
    positions.every((value, at) => Math.abs(point.positions[at] - value) <= step_component_threshold)
  );
}
