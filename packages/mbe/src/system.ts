import { type DistanceMethod, type DistanceMetric, LEVELS } from '@nmer/schema';

export interface Fragment {
  readonly atoms: readonly number[];
  readonly charge: number;
  readonly unpairedElectrons: number;
}

/** A fragmented geometry. A fragment's id is its place in `fragments`. */
export interface System {
  readonly atomicNumbers: readonly number[];
  /** x, y, z for each atom. */
  readonly positionsAngstrom: Float64Array;
  readonly fragments: readonly Fragment[];
  /** Each begins with its two atoms. Those that join two fragments are cut and capped. */
  readonly bonds: readonly (readonly [number, number, ...unknown[]])[];
}

/** Which n-mers an expansion keeps. */
export interface Rules {
  /** The highest order, 1 to 8. */
  readonly level: number;
  /** In Å, from the dimers' up. A missing one inherits the next lower order's. */
  readonly cutoffs: readonly (number | undefined)[];
  readonly method: DistanceMethod;
  readonly metric: DistanceMetric;
  /** The ids of the fragments that take part; all, when absent. */
  readonly included?: readonly number[];
  /** Keep only the n-mers that hold this fragment. */
  readonly reference?: number;
  /** Whether every cap lies at a bond length to hydrogen, and not on the atom that it replaces. */
  readonly scaledCaps: boolean;
}

export function orderName(order: number): string {
  return LEVELS[order - 1].toLowerCase();
}

export function cutoffOf(rules: Rules, order: number): number {
  return rules.cutoffs.slice(0, order - 1).findLast((cutoff) => cutoff !== undefined) ?? Infinity;
}
