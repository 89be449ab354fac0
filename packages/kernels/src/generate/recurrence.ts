/** Coulomb integrals over Hermite Gaussians: R^m_(t+1)uv = X R^(m+1)_tuv + t R^(m+1)_(t−1)uv. */
import type { Powers } from '../shells.ts';
import { hermitePowers, MAX_MOMENTUM } from './classes.ts';
import { literal, type Routine } from './text.ts';

export interface Recurrence {
  /** Statements so far. The caller adds its own in between, so that values are used while fresh. */
  readonly lines: string[];
  /** The name of R_tuv, after writing whatever it still needs. */
  value(powers: Powers): string;
}

export function recurrence(): Recurrence {
  const lines = ['vec r0 = seed[0], r1 = seed[1], r2 = seed[2];'];
  const written = new Set<string>();

  function value(powers: Powers, order: number): string {
    const name = `r${powers.join('_')}_m${order}`;
    if (!written.has(name)) {
      const expression = lower(powers, order);
      lines.push(`vec ${name} = ${expression};`);
      written.add(name);
    }
    return name;
  }

  function lower(powers: Powers, order: number): string {
    // The smallest power gives the fewest terms.
    const smallest = Math.min(...powers.filter((power) => power > 0));
    const axis = powers.indexOf(smallest);
    if (axis < 0) return `seed[SEED_ORDERS + ${order}]`;
    const below = (steps: number): string =>
      value(powers.with(axis, smallest - steps) as unknown as Powers, order + 1);
    if (smallest === 1) return `r${axis} * ${below(1)}`;
    return `r${axis} * ${below(1)} + ${smallest === 2 ? '' : `${literal(smallest - 1)} * `}${below(2)}`;
  }

  return { lines, value: (powers) => value(powers, 0) };
}

/** Odd, so that the cube's rows spread over the cache's sets. */
export const CUBE_EDGE = (MAX_MOMENTUM + 1) | 1;

/** In a cube the offset of R_(p+q) is the sum of two offsets, so one ket routine serves every bra. */
export function cubeOffset([t, u, v]: Powers): number {
  return (t * CUBE_EDGE + u) * CUBE_EDGE + v;
}

export function cubeRoutine(momentum: number): Routine {
  const { lines, value } = recurrence();
  for (const powers of hermitePowers(momentum)) {
    const name = value(powers);
    lines.push(`cube[${cubeOffset(powers)}] = ${name};`);
  }
  return { head: `void cube_${momentum}(const vec *restrict seed, vec *restrict cube)`, body: lines };
}
