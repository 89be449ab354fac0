import { compareOneTrimer } from '../peers/trimer.ts';

/** B3LYP beside PySCF, on the same grid. */
export function compareTrimer(runs: number): Promise<void> {
  const model = { method: 'RestrictedKSDFT', basis: 'cc-pVDZ', standard_orientation: 'None' };
  const script = new URL('run_pyscf.py', import.meta.url);
  return compareOneTrimer(
    { name: 'B3LYP/cc-pVDZ', model, keywords: { ks_dft: { functional: 'B3LYP' } }, script },
    runs,
  );
}
