/** Early iterations only steer, so single precision serves them. Whatever is reported has full precision. */
import { largest, type Precision } from '@nmer/kernels';
import type { ScfSettings } from '@nmer/schema';
import type { Hamiltonian } from '../hamiltonian.ts';

/**
 * About what single precision adds to a commutator and to the energy. The potential is of the core
 * Hamiltonian's size, and the orthonormal basis magnifies its errors. This holds to a factor of three
 * from STO-3G to aug-cc-pVTZ, and from oxygen to selenium.
 */
export function roughNoise({ core, orthonormal }: Hamiltonian): number {
  return 2e-8 * largest(core) * largest(orthonormal);
}

export interface Progress {
  /** The largest element of a commutator. */
  readonly error: number;
  /** How far the error and the energy may be off: zero at full precision. */
  readonly noise: number;
}

/** An error stands out from the noise if it is this many times as large. */
const CLEAR = 5;

/** The first step of a good guess leaves about this share of the error. */
const FIRST_GAIN = 0.05;

/** The other metrics are differences between iterations, which noise would spoil. */
export function firstPrecision({ metric }: ScfSettings): Precision {
  return metric === 'DIIS' ? 'rough' : 'full';
}

/** Rough as long as the error falls and is expected to stand out, and full from then on. */
export function nextPrecision({ threshold }: ScfSettings, latest: Progress, previous?: Progress): Precision {
  const floor = CLEAR * Math.max(latest.noise, threshold);
  const gain = previous ? latest.error / previous.error : FIRST_GAIN;
  const stalled = gain > 1 && latest.error < CLEAR * CLEAR * floor;
  return latest.noise > 0 && !stalled && Math.min(gain, 1) * latest.error > floor ? 'rough' : 'full';
}

/** Such a state may be better than it looks, or worse: it can neither steer nor end the SCF. */
export function drowned({ threshold }: ScfSettings, { error, noise }: Progress): boolean {
  return noise > 0 && error < Math.max(2 * noise, threshold);
}

/** No lower than the true energy, so that a rough state never passes for the lowest by luck. */
export function energyAtMost({ energy, noise }: Progress & { readonly energy: number }): number {
  return energy + CLEAR * noise;
}
