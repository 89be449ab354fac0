import { excludedPartners, type PairEnergies } from './exceptions.ts';
import type { Model } from './model.ts';
import { CHARGE, HALF_SIGMA, ROOT_DEPTH, SITE, sitesOf } from './sites.ts';

/** Coulomb and Lennard-Jones energies of every pair that is no exception, without a box or a cutoff. */
export class AllPairs {
  private readonly sites: Float64Array;
  private readonly excluded: Int32Array[];
  /** For each atom, the latest atom that excludes it. */
  private readonly marks: Int32Array;

  constructor(model: Model) {
    this.sites = sitesOf(model.particles, Int32Array.from(model.particles.keys()));
    this.excluded = excludedPartners(model);
    this.marks = new Int32Array(model.particles.length).fill(-1);
  }

  energies(positions: Float64Array, gradient: Float64Array): PairEnergies {
    const energies = { coulomb: 0, lennardJones: 0 };
    for (let atom = 0; atom < this.marks.length; atom++) {
      for (const other of this.excluded[atom]) this.marks[other] = atom;
      this.addRow(atom, positions, gradient, energies);
    }
    return energies;
  }

  private addRow(
    atom: number,
    positions: Float64Array,
    gradient: Float64Array,
    energies: PairEnergies,
  ): void {
    const { sites, marks } = this;
    const [i, own] = [3 * atom, SITE * atom];
    for (let other = 0; other < atom; other++) {
      if (marks[other] === atom) continue;
      const j = 3 * other;
      const x = positions[i] - positions[j];
      const y = positions[i + 1] - positions[j + 1];
      const z = positions[i + 2] - positions[j + 2];
      const inverseSquare = 1 / (x * x + y * y + z * z);
      const coulomb = sites[own + CHARGE] * sites[SITE * other + CHARGE] * Math.sqrt(inverseSquare);
      const sigma = sites[own + HALF_SIGMA] + sites[SITE * other + HALF_SIGMA];
      const ratio = sigma * sigma * inverseSquare;
      const sixth = ratio * ratio * ratio;
      const attraction = sites[own + ROOT_DEPTH] * sites[SITE * other + ROOT_DEPTH] * sixth;
      energies.coulomb += coulomb;
      energies.lennardJones += attraction * (sixth - 1);
      const push = (coulomb + attraction * (12 * sixth - 6)) * inverseSquare;
      gradient[i] -= push * x;
      gradient[i + 1] -= push * y;
      gradient[i + 2] -= push * z;
      gradient[j] += push * x;
      gradient[j + 1] += push * y;
      gradient[j + 2] += push * z;
    }
  }
}
