/** The signed, logarithmic scale on which interactions are coloured. */
import type { Unit } from '../quantities.ts';

export const SHADES = 9;
export const SHADES_PER_DECADE = 3;

/** A dimer across a cut bond has a ΔE of about 1 Eh, from its caps. It must not set the scale. */
const BONDED_HARTREES = 0.5;

/** The magnitude, in `unit`, at which the scale ends: a power of ten. */
export function scaleEnd(energies: readonly (number | null)[], unit: Unit): number {
  const sizes = energies.map((energy) => Math.abs(energy ?? 0)).filter((size) => size < BONDED_HARTREES);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0) || 1;
  return 10 ** Math.round(Math.log10(largest * unit.perHartree) + 0.25);
}

/** From −SHADES, most attractive, to SHADES, most repulsive. Zero is for what is too small to colour. */
export function shadeOf(hartrees: number, end: number, unit: Unit): number {
  const decadesBelow = Math.log10(end / Math.abs(hartrees * unit.perHartree));
  const depth = Math.max(0, Math.min(SHADES, Math.ceil(SHADES - SHADES_PER_DECADE * decadesBelow)));
  return depth && Math.sign(hartrees) * depth;
}

/** From 0 to 1. */
export function strengthOf(shade: number): number {
  return (Math.abs(shade) / SHADES) ** 2;
}
