import { COULOMB, type Particle } from './model.ts';

/**
 * The pair loops read an atom as six numbers in a row. With the charge
 * times √COULOMB, half of σ and 2√ε, a pair's numbers are one product or sum each.
 */
export const SITE = 6;
export const CHARGE = 3;
export const HALF_SIGMA = 4;
export const ROOT_DEPTH = 5;

/** The sites of the atoms in this order. Their first three numbers, the position, are left to fill. */
export function sitesOf(particles: readonly Particle[], order: Int32Array): Float64Array {
  const sites = new Float64Array(SITE * order.length);
  order.forEach((atom, at) => {
    const { charge, sigma, epsilon } = particles[atom];
    sites[SITE * at + CHARGE] = Math.sqrt(COULOMB) * charge;
    sites[SITE * at + HALF_SIGMA] = sigma / 2;
    sites[SITE * at + ROOT_DEPTH] = 2 * Math.sqrt(epsilon);
  });
  return sites;
}
