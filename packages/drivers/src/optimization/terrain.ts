import type { Constraints } from './constraints.ts';
import type { ChartRecipe } from './coordinates/chart.ts';
import type { OptimizationKeywords, Point, Site } from './problem.ts';

/** What every algorithm works with. */
export interface Terrain<Found extends Point> extends ChartRecipe {
  readonly keywords: OptimizationKeywords;
  readonly constraints: Constraints;
  visit(positions: Float64Array): Promise<Site<Found>>;
}
