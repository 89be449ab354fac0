import { addSlopes, type Coordinate, dihedral } from './coordinates.ts';
import type { Model } from './model.ts';

const slopes = new Float64Array(12);

/** Σ k (q − rest)² / 2. Like every term, it adds its gradient to the one given. */
export function springEnergy(
  springs: Model['bonds'],
  coordinate: Coordinate,
  positions: Float64Array,
  gradient: Float64Array,
): number {
  let energy = 0;
  for (const { atoms, rest, k } of springs) {
    const strain = coordinate(positions, atoms, slopes) - rest;
    energy += (k * strain * strain) / 2;
    addSlopes(gradient, atoms, slopes, k * strain);
  }
  return energy;
}

/** Σ k (1 + cos(n φ − phase)). The waves of one torsion follow each other, and share its angle. */
export function torsionEnergy(
  torsions: Model['torsions'],
  positions: Float64Array,
  gradient: Float64Array,
): number {
  let energy = 0;
  for (let at = 0; at < torsions.length; ) {
    const { atoms } = torsions[at];
    const phi = dihedral(positions, atoms, slopes);
    let derivative = 0;
    for (; at < torsions.length && torsions[at].atoms === atoms; at++) {
      const { periodicity, phase, k } = torsions[at];
      energy += k * (1 + Math.cos(periodicity * phi - phase));
      derivative -= k * periodicity * Math.sin(periodicity * phi - phase);
    }
    addSlopes(gradient, atoms, slopes, derivative);
  }
  return energy;
}
