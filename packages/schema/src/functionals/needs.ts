import type { Settings } from '../task.ts';

/** The libraries that a team must have for these settings. */
export function librariesOf({ method, kohnSham, skip }: Settings): ('libxc' | 'dftd3')[] {
  if (skip || method !== 'RestrictedKSDFT') return [];
  return kohnSham?.dispersion ? ['libxc', 'dftd3'] : ['libxc'];
}
